#include "cli/resume.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"

/* The note holds a line for each flag that the last start was given, each after a newline. */
static const char flags_note[] = "flags";

typedef struct {
    const char *seen;
    FILE *given;
    bool has_met_new;
} Sifter;

/* Notes a flag down, and returns its value if it is to be applied. */
static const char *sift(Sifter *sifter, const char *flag, const char *value)
{
    if (!value)
        return NULL;
    char *line = NULL;
    if (asprintf(&line, "\n%s %s\n", flag, value) < 0)
        line = NULL;
    sifter->has_met_new |= !line || !sifter->seen || !strstr(sifter->seen, line);
    free(line);
    fprintf(sifter->given, "%s %s\n", flag, value);
    return sifter->has_met_new ? value : NULL;
}

/* In the order in which they are applied, since each may undo those before it. */
static SynthOptions sift_options(Sifter *sifter, SynthOptions options, const char *state_file)
{
    fputc('\n', sifter->given);
    options.setup = sift(sifter, "--setup", options.setup) ? options.setup : state_file;
    options.patch = sift(sifter, "--patch", options.patch);
    options.scale = sift(sifter, "--scl", options.scale);
    options.key_map = sift(sifter, "--kbm", options.key_map);
    const WordList sets = options.sets;
    for (size_t i = 0; i < sets.count; i++) {
        if (!sift(sifter, "--set", sets.words[i])) {
            options.sets.words++;
            options.sets.count--;
        }
    }
    return options;
}

static State *open_state(const SynthOptions *options, const char *path)
{
    BankFolders banks = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < options->banks.count; i++)
        ok = bank_folders_add(&banks, options->banks.words[i]);
    if (!ok)
        report(NULL, "padloom", 0, "out of memory");
    State *state = ok ? state_open(path, &banks) : NULL;
    bank_folders_clear(&banks);
    return state;
}

static PadloomSynth *new_synth(const SynthOptions *options)
{
    return synth_options_new_synth(options, PADLOOM_LIVE, (uint64_t)clock_now_ns());
}

static PadloomSynth *new_synth_from(State *state, SynthOptions options)
{
    char *given = NULL;
    size_t size = 0;
    Sifter sifter = {.seen = state_note(state, flags_note), .given = open_memstream(&given, &size)};
    if (sifter.given)
        options = sift_options(&sifter, options, state_setup_file(state));
    bool ok = sifter.given && fclose(sifter.given) == 0 && state_set_note(state, flags_note, given);
    free(given);
    if (!ok)
        report(NULL, "padloom", 0, "out of memory");
    return ok ? new_synth(&options) : NULL;
}

PadloomSynth *resume_synth(const SynthOptions *options, const char *path, State **state)
{
    *state = NULL;
    if (!path)
        return new_synth(options);
    *state = open_state(options, path);
    PadloomSynth *synth = *state ? new_synth_from(*state, *options) : NULL;
    if (synth)
        state_follow(*state, synth);
    return synth;
}
