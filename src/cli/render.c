/* padloom render: a MIDI file to a sound file. */
#include <signal.h>
#include <stdlib.h>

#include "base/file_path.h"
#include "cli/commands.h"
#include "cli/options.h"
#include "cli/progress.h"
#include "padloom/tools.h"

static volatile sig_atomic_t interruption;

static void note_interruption(int signal_number)
{
    interruption = signal_number;
}

static bool follow_progress(void *progress, double share)
{
    progress_show(progress, share);
    bool is_interrupted = interruption != 0;
    if (share >= 1 || is_interrupted)
        progress_end(progress);
    return !is_interrupted;
}

static bool render(const SynthOptions *options, uint64_t seed, double tail_s, const char *input,
                   const char *output)
{
    PadloomSong *song = padloom_song_load(input, NULL, NULL);
    PadloomSynth *synth = song ? synth_options_new_synth(options, PADLOOM_OFFLINE, seed) : NULL;
    bool ok = false;
    if (synth) {
        signal(SIGINT, note_interruption);
        signal(SIGTERM, note_interruption);
        signal(SIGXFSZ, SIG_IGN);
        Progress progress = progress_begin();
        PadloomRenderOptions how = {.size = sizeof how,
                                    .block_frames = options->block_frames,
                                    .has_fixed_tail = tail_s >= 0,
                                    .tail_s = tail_s >= 0 ? tail_s : 0,
                                    .progress = follow_progress,
                                    .user = &progress};
        ok = padloom_render_song(synth, song, output, &how);
        progress_end(&progress);
    }
    padloom_free(synth);
    padloom_song_free(song);
    return ok;
}

static int run(int argc, char **argv)
{
    SynthOptions options = {0};
    const char *input = NULL;
    const char *output = NULL;
    uint64_t seed = 1;
    double tail_s = -1;
    Arguments arguments = arguments_begin(argc, argv);
    while (arguments_remain(&arguments))
        if (!synth_options_take(&options, &arguments) && !arguments_take_text(&arguments, "-o", &output) &&
            !arguments_take_text(&arguments, "--output", &output) &&
            !arguments_take_integer(&arguments, "--seed", 0, UINT64_MAX, &seed) &&
            !arguments_take_number(&arguments, "--tail", 0, PADLOOM_MAX_TAIL_S, &tail_s) &&
            (input || !arguments_take_operand(&arguments, &input)))
            arguments_reject(&arguments);
    if (!input || !output)
        arguments_fail(&arguments, "%s", input ? "name the sound file with -o" : "name a MIDI file");
    else if (file_path_is_same_file(input, output))
        arguments_fail(&arguments, "the output would replace the input");
    int status = arguments.failed ? EXIT_USAGE : !render(&options, seed, tail_s, input, output);
    synth_options_destroy(&options);
    return status;
}

const Command render_command = {
    "render", "Render a MIDI file to WAV or FLAC",
    "Usage: padloom render [OPTION]... IN.mid -o OUT.wav\n\n"
    "Renders a MIDI file to stereo 32-bit float WAV, or to 24-bit FLAC if OUT ends in "
    ".flac.\n\n" SYNTH_OPTIONS_USAGE
    "  --seed N           the random seed; the same seed gives the same file (default: 1)\n"
    "  --rate HZ          22050 to 192000 (default: 48000)\n"
    "  --block FRAMES     1 to 8192; it does not change the result\n"
    "  --tail SECONDS     stop this long after the MIDI file ends (default: when the sound has died away)\n",
    run};
