/* Reading a command's arguments, and the options that all commands with a synth share. Main thread.
 *
 *     Arguments arguments = arguments_begin(argc, argv);
 *     while (arguments_remain(&arguments))
 *         if (!synth_options_take(&options, &arguments) && !arguments_take_text(&arguments, "-o", &output))
 *             arguments_reject(&arguments);
 *     if (arguments.failed)
 *         return EXIT_USAGE;
 *
 * Each `take` returns whether the next word was its own, even if the value was bad: a bad value is
 * reported and sets `failed`. Values come as `--name VALUE` or `--name=VALUE`. `--` ends the options. */
#pragma once

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/report.h"
#include "padloom/padloom.h"

typedef struct {
    char **words; /* The first is the command's name. */
    int count;
    int next;
    bool options_ended;
    bool failed;
    const char *file; /* Where the words came from, for messages; NULL for the command line. */
    int line;
    const char *as_typed; /* The last value taken, with any `~`. */
} Arguments;

Arguments arguments_begin(int argc, char **argv);

/* False at the end, and after a failure. */
bool arguments_remain(Arguments *arguments);

bool arguments_take_flag(Arguments *arguments, const char *name, bool *value);

/* A value that starts from a home folder has its `~` expanded, as no shell does after an equals sign. */
bool arguments_take_text(Arguments *arguments, const char *name, const char **value);

/* Decimal digits and nothing else, within low..high. */
bool arguments_take_integer(Arguments *arguments, const char *name, uint64_t low, uint64_t high,
                            uint64_t *value);

/* A decimal number within low..high. */
bool arguments_take_number(Arguments *arguments, const char *name, double low, double high, double *value);

/* A word that is not an option. */
bool arguments_take_operand(Arguments *arguments, const char **value);

/* Fails on the next word, which nothing took. */
void arguments_reject(Arguments *arguments);

/* Reports bad usage and sets `failed`. Only the first failure is reported. */
void arguments_fail(Arguments *arguments, const char *format, ...) __attribute__((format(printf, 2, 3)));

enum { DEFAULT_RATE_HZ = 48000 };

typedef struct {
    const char **words;
    size_t count, capacity;
} WordList;

/* Start it zeroed. What was not given stays NULL or 0. */
typedef struct {
    const char *patch;
    const char *setup;
    const char *setlist;
    const char *scale, *key_map;
    WordList banks;
    WordList sets; /* Each is PATH=VALUE. */
    uint32_t rate_hz;
    uint32_t block_frames;
    bool is_setup_a_state;
    Reporter reporter;          /* for the synth's messages */
    char stray_state[PATH_MAX]; /* Where --state leads if its `~` is taken for a folder's name. */
} SynthOptions;

/* The lines for the options below in a command's usage text. */
#define SYNTH_OPTIONS_USAGE                                                                      \
    "  --patch P          a patch file or a name, for part 1 (default: default)\n"               \
    "  --setup FILE       a setup, a .xmz session or a name, loaded before the patch\n"          \
    "  --setlist FILE     a set list file or a name; it starts on the first song\n"              \
    "  --bank DIR         a folder of patches, for names and program changes; may be repeated\n" \
    "  --scl FILE         a scale: .scl, .ascl, .tun or .xsz\n"                                  \
    "  --kbm FILE         a Scala keyboard map\n"                                                \
    "  --set PATH=VALUE   set a parameter after loading; may be repeated\n"

/* Takes one of those, --rate or --block. */
bool synth_options_take(SynthOptions *options, Arguments *arguments);

/* Makes a synth at --rate (or DEFAULT_RATE_HZ) and applies the setup, the patch, the set list and each --set
 * in turn. With neither patch nor setup it loads the factory patch "default". Returns NULL after saying why.
 */
PadloomSynth *synth_options_new_synth(const SynthOptions *options, PadloomMode mode, uint64_t seed);

/* The two halves of that. */
PadloomSynth *synth_options_new_empty(const SynthOptions *options, PadloomMode mode, uint64_t seed);
bool synth_options_apply(const SynthOptions *options, PadloomSynth *synth);

void synth_options_destroy(SynthOptions *options);
