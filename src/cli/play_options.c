#include "cli/play_options.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "devices/renderer.h"
#include "padloom/service.h"

static const char *const midi_names[] = {
    [MIDI_AUTO] = "auto", [MIDI_JACK] = "jack", [MIDI_ALSA] = "alsa", [MIDI_NONE] = "none"};

static int find_name(const char *const *names, size_t count, const char *name)
{
    for (size_t i = 0; i < count; i++)
        if (strcmp(names[i], name) == 0)
            return (int)i;
    return -1;
}

static bool take_audio(DeviceOptions *options, Arguments *arguments)
{
    const char *value = NULL;
    if (!arguments_take_text(arguments, "--audio", &value))
        return false;
    if (!options_set_output(options, value))
        arguments_fail(arguments, "--audio takes auto, jack, alsa, alsa:DEVICE or null, not '%s'", value);
    return true;
}

static bool take_midi(DeviceOptions *options, Arguments *arguments)
{
    const char *value = NULL;
    if (!arguments_take_text(arguments, "--midi", &value))
        return false;
    int choice = find_name(midi_names, COUNT_OF(midi_names), value);
    if (choice < 0)
        arguments_fail(arguments, "--midi takes auto, jack, alsa or none, not '%s'", value);
    else
        options->midi = (MidiChoice)choice;
    return true;
}

static bool take_address(const char *flag, const char **setting, Arguments *arguments)
{
    if (!arguments_take_text(arguments, flag, setting))
        return false;
    if (!arguments->failed && !padloom_is_osc_address(*setting))
        arguments_fail(arguments, "%s takes PORT, ADDRESS:PORT, [IPV6]:PORT or off, not '%s'", flag,
                       *setting);
    return true;
}

static bool take_outputs(DeviceOptions *options, Arguments *arguments)
{
    uint64_t count = 0;
    if (!arguments_take_integer(arguments, "--part-outputs", 1, MOST_PART_OUTPUTS, &count))
        return arguments_take_text(arguments, "--record", &options->record_file) ||
               arguments_take_text(arguments, "--record-dir", &options->record_folder);
    options->part_outputs = (int)count;
    return true;
}

static bool take_state(PlayOptions *options, Arguments *arguments)
{
    if (!arguments_take_text(arguments, "--state", &options->state_file))
        return false;
    const char *file = arguments->file, *slash = file ? strrchr(file, '/') : NULL;
    *options->synth.stray_state = '\0';
    if (options->state_file != arguments->as_typed)
        snprintf(options->synth.stray_state, PATH_MAX, "%.*s%s", slash ? (int)(slash + 1 - file) : 0,
                 slash ? file : "", arguments->as_typed);
    return true;
}

static void take_option(void *user, Arguments *arguments)
{
    PlayOptions *options = user;
    if (!synth_options_take(&options->synth, arguments) && !take_audio(&options->devices, arguments) &&
        !take_midi(&options->devices, arguments) && !take_address("--osc", &options->osc, arguments) &&
        !take_address("--oscquery", &options->oscquery, arguments) &&
        !take_address("--web", &options->web, arguments) && !take_outputs(&options->devices, arguments) &&
        !arguments_take_flag(arguments, "--no-connect", &options->devices.no_connect) &&
        !arguments_take_flag(arguments, "--window", &options->has_window) &&
        !take_state(options, arguments) && !arguments_take_text(arguments, "--config", &options->config_file))
        arguments_reject(arguments);
}

static Arguments take_flags(PlayOptions *options, int argc, char **argv)
{
    Arguments arguments = arguments_begin(argc, argv);
    while (arguments_remain(&arguments))
        take_option(options, &arguments);
    return arguments;
}

int play_options_read(PlayOptions *options, int argc, char **argv)
{
    Arguments arguments = take_flags(options, argc, argv);
    const char *file = options->config_file;
    if (file && !arguments.failed) {
        play_options_destroy(options);
        if (!config_read(&options->config, file, &play_command, take_option, options))
            return EXIT_FAILURE;
        arguments = take_flags(options, argc, argv);
    }
    DeviceOptions *devices = &options->devices;
    if (devices->part_outputs && devices->audio != AUDIO_AUTO && devices->audio != AUDIO_JACK)
        arguments_fail(&arguments, "--part-outputs needs --audio jack, not %s",
                       options_output_name(devices).chars);
    devices->rate_hz = options->synth.rate_hz;
    devices->block_frames = options->synth.block_frames;
    return arguments.failed ? EXIT_USAGE : EXIT_SUCCESS;
}

void play_options_destroy(PlayOptions *options)
{
    synth_options_destroy(&options->synth);
    config_destroy(&options->config);
    *options = (PlayOptions){0};
}
