#include <stdio.h>
#include <stdlib.h>

#include "base/utf8.h"
#include "cli/commands.h"
#include "cli/options.h"
#include "devices/alsa/library.h"
#include "devices/alsa/midi.h"
#include "devices/jack/listing.h"
#include "devices/manager.h"

/* Devices and other programs choose their own names, so these are made safe for a terminal. */
static void print_line(Text *line)
{
    utf8_make_printable(line->chars);
    puts(line->chars);
}

static void print_jack_server(uint32_t rate_hz, uint32_t block_frames)
{
    printf("JACK: running at %u Hz, %u frames a block\n  --audio jack --midi jack\n", rate_hz, block_frames);
}

static void print_jack_port(const char *kind, const char *name)
{
    Text line = {0};
    text_append(&line, "  %-9s %s", kind, name);
    print_line(&line);
}

static void list_jack(void)
{
    Text why = {0};
    if (!jack_listing_visit((JackVisitor){print_jack_server, print_jack_port}, &why))
        printf("JACK: %s\n", why.chars);
}

static void print_alsa_device(void *count, const char *name, const char *description)
{
    Text line = {0};
    text_append(&line, "  --audio alsa:%-30s %s", name, description);
    print_line(&line);
    ++*(int *)count;
}

static void list_alsa_devices(void)
{
    int count = 0;
    puts("ALSA audio:");
    alsa_visit_devices(print_alsa_device, &count);
    if (count == 0)
        puts("  no devices");
}

static void print_source(void *user, const AlsaMidiSource *source)
{
    (void)user;
    Text line = {0};
    text_append(&line, "  %-9s %3d:%-3d %s", source->is_hardware ? "keyboard" : "software", source->client,
                source->port, source->name);
    print_line(&line);
}

static void list_alsa_midi(void)
{
    Text why = {0};
    AlsaMidi *sequencer = alsa_midi_open("padloom", &why);
    if (!sequencer) {
        printf("ALSA MIDI: %s\n", why.chars);
        return;
    }
    puts("ALSA MIDI:\n  --midi alsa");
    alsa_midi_visit_sources(sequencer, print_source, NULL);
    alsa_midi_close(sequencer);
}

static int run(int argc, char **argv)
{
    bool probe = false;
    Arguments arguments = arguments_begin(argc, argv);
    while (arguments_remain(&arguments))
        if (!arguments_take_flag(&arguments, "--probe", &probe))
            arguments_reject(&arguments);
    if (arguments.failed)
        return EXIT_USAGE;
    if (probe)
        return devices_probe() ? EXIT_SUCCESS : EXIT_FAILURE;

    list_jack();
    putchar('\n');
    list_alsa_devices();
    putchar('\n');
    list_alsa_midi();
    return EXIT_SUCCESS;
}

const Command devices_command = {
    .name = "devices",
    .summary = "List sound outputs and MIDI keyboards",
    .usage =
        "Usage: padloom devices [--probe]\n\n"
        "Lists what JACK and ALSA offer, with the flags of 'padloom play' that choose each.\n\n"
        "  --probe            print nothing; exit with 0 if '--audio auto' would find an output, else 1\n",
    .run = run,
};
