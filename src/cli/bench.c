/* padloom bench: what a voice costs on this machine. */
#include <stdio.h>
#include <stdlib.h>

#include "base/clock.h"
#include "cli/commands.h"
#include "cli/options.h"
#include "control/synth.h"

enum {
    FIRST_KEY = 36,
    KEYS_PER_CHANNEL = 60,
    VELOCITY = 100,
    BLOCKS = 2000,
    MAX_KEYS = 16 * KEYS_PER_CHANNEL
};

static int by_value(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void measure(PadloomSynth *synth, int keys, uint32_t block_frames, bool is_json, double start_s)
{
    static float left[PADLOOM_MAX_BLOCK_FRAMES], right[PADLOOM_MAX_BLOCK_FRAMES];
    static uint8_t messages[MAX_KEYS][3];
    static PadloomMidiEvent events[MAX_KEYS];
    static double block_s[BLOCKS];
    padloom_set_number(synth, "master/polyphony", MAX_VOICES);
    padloom_wait_for_tables(synth);
    double load_ms = 1e3 * (clock_now_s() - start_s);
    padloom_process(synth, NULL, 0, left, right, PADLOOM_MAX_BLOCK_FRAMES);

    for (int i = 0; i < keys; i++) {
        memcpy(messages[i],
               (uint8_t[]){0x90 | i / KEYS_PER_CHANNEL, FIRST_KEY + i % KEYS_PER_CHANNEL, VELOCITY}, 3);
        events[i] = (PadloomMidiEvent){0, 3, messages[i]};
    }
    for (int block = 0; block < BLOCKS; block++) {
        start_s = clock_now_s();
        padloom_process(synth, events, block == 0 ? keys : 0, left, right, block_frames);
        block_s[block] = clock_now_s() - start_s;
    }
    double note_on_us = 1e6 * block_s[0];
    qsort(block_s, BLOCKS, sizeof *block_s, by_value);
    double median_us = 1e6 * block_s[BLOCKS / 2];
    printf(
        is_json
            ? "{\"kernel\": \"%s\", \"load_ms\": %.1f, \"ns_per_key_frame\": %.3f, \"note_on_block_us\": "
              "%.1f, "
              "\"median_block_us\": %.2f}\n"
            : "kernel                  %s\ntables for the keyboard %.1f ms\nper key and frame       %.2f ns\n"
              "block with the note-ons %.1f us\nmedian block            %.2f us\n",
        synth->rig->engine->renderer.kernel->name, load_ms, 1e3 * median_us / block_frames / keys, note_on_us,
        median_us);
}

static int run(int argc, char **argv)
{
    SynthOptions options = {0};
    uint64_t keys = KEYS_PER_CHANNEL;
    bool is_json = false;
    Arguments arguments = arguments_begin(argc, argv);
    while (arguments_remain(&arguments))
        if (!synth_options_take(&options, &arguments) &&
            !arguments_take_flag(&arguments, "--json", &is_json) &&
            !arguments_take_integer(&arguments, "--keys", 1, MAX_KEYS, &keys))
            arguments_reject(&arguments);
    double start_s = clock_now_s();
    PadloomSynth *synth = arguments.failed ? NULL : synth_options_new_synth(&options, PADLOOM_LIVE, 1);
    if (synth)
        measure(synth, (int)keys, options.block_frames ? options.block_frames : 128, is_json, start_s);
    int status = arguments.failed ? EXIT_USAGE : !synth;
    padloom_free(synth);
    synth_options_destroy(&options);
    return status;
}

const Command bench_command = {
    "bench", "Measure the engine on this machine",
    "Usage: padloom bench [OPTION]...\n\n"
    "Holds keys on a patch, with no device, and times the engine.\n\n" SYNTH_OPTIONS_USAGE
    "  --keys N           keys to hold (default: 60)\n"
    "  --rate HZ          22050 to 192000 (default: 48000)\n"
    "  --block FRAMES     1 to 8192 (default: 128)\n"
    "  --json             as one JSON object\n",
    run};
