#include "cli/resume.h"

#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "base/clock.h"
#include "base/file.h"
#include "base/file_path.h"

/* Nothing that a flag can load is longer. */
enum { LARGEST_FILE_BYTES = 16 << 20 /* packed or unpacked */ };

/* The note holds a line for each flag that the last start was given, each after a newline. A line with the
 * fingerprint of its file follows. */
static const char flags_note[] = "flags";

typedef struct {
    const char *seen;
    FILE *given;
    PadloomMode mode;
    bool heeds_edits;
    bool has_met_new, has_met_edit, has_skipped;
} Sifter;

/* Of a file's contents; 0 for what is no plain file, as a name is. */
static unsigned long fingerprint(const char *value)
{
    char path[PATH_MAX];
    if (file_path_resolve(value, NULL, path))
        return 0;
    struct stat status;
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) && status.st_size <= LARGEST_FILE_BYTES
                     ? fopen(path, "re")
                     : NULL;
    if (!file)
        return 0;
    unsigned long sum = 0;
    unsigned char bytes[BUFSIZ];
    for (size_t size = 0; (size = fread(bytes, 1, sizeof bytes, file)) > 0;)
        sum = crc32(sum, bytes, (unsigned)size);
    fclose(file);
    return sum;
}

/* Notes a flag down, and returns its value if it is to be applied. A file that has gone is not an edit. */
static const char *sift(Sifter *sifter, const char *flag, const char *value)
{
    if (!value)
        return NULL;
    char *line = NULL;
    if (asprintf(&line, "\n%s %s\n", flag, value) < 0)
        line = NULL;
    const char *seen = line && sifter->seen ? strstr(sifter->seen, line) : NULL;
    unsigned long before = seen ? strtoul(seen + strlen(line), NULL, 16) : 0;
    unsigned long now = strcmp(flag, "--set") == 0 ? 0 : fingerprint(value);
    free(line);
    bool is_edited = sifter->heeds_edits && seen && now != 0 && now != before;
    sifter->has_met_edit |= is_edited;
    sifter->has_met_new |= !seen || is_edited;
    sifter->has_skipped |= !sifter->has_met_new;
    fprintf(sifter->given, "%s %s\n%lx\n", flag, value, sifter->has_met_new ? now : before);
    return sifter->has_met_new ? value : NULL;
}

/* In the order in which they are applied, since each may undo those before it. */
static SynthOptions sift_options(Sifter *sifter, SynthOptions options, const char *state_file)
{
    fputc('\n', sifter->given);
    options.setup = sift(sifter, "--setup", options.setup) ? options.setup : state_file;
    options.is_setup_a_state = state_file && options.setup == state_file;
    options.patch = sift(sifter, "--patch", options.patch);
    options.scale = sift(sifter, "--scl", options.scale);
    options.key_map = sift(sifter, "--kbm", options.key_map);
    options.setlist = sift(sifter, "--setlist", options.setlist);
    const WordList sets = options.sets;
    for (size_t i = 0; i < sets.count; i++) {
        if (!sift(sifter, "--set", sets.words[i])) {
            options.sets.words++;
            options.sets.count--;
        }
    }
    return options;
}

/* Version 0.1.0 kept the state for `~/x` in a folder named `~`. It may be on another disk than the home. */
static void fetch_stray_state(const char *stray, const char *path)
{
    FileContents text;
    if (!file_path_is_file(stray) || access(path, F_OK) == 0 ||
        !file_read(stray, LARGEST_FILE_BYTES, &text, NULL))
        return;
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s", path);
    FileSave save;
    if (file_make_folder(dirname(folder), NULL) && file_save_begin(&save, path, NULL)) {
        fchmod(fileno(save.stream), S_IRUSR | S_IWUSR);
        fwrite(text.bytes, 1, text.size, save.stream);
        if (file_save_commit(&save)) {
            unlink(stray);
            report(NULL, stray, 0, "this state has been moved to %s", path);
        }
    }
    free(text.bytes);
}

static PadloomSynth *new_synth(const SynthOptions *options, PadloomMode mode)
{
    return synth_options_new_synth(options, mode, (uint64_t)clock_now_ns());
}

static PadloomSynth *new_sifted_synth(PadloomState *state, SynthOptions options, Sifter *sifter)
{
    char *given = NULL;
    size_t size = 0;
    sifter->seen = padloom_state_note(state, flags_note);
    sifter->given = open_memstream(&given, &size);
    if (sifter->given)
        options = sift_options(sifter, options, padloom_state_setup_file(state));
    bool has_memory = sifter->given && fclose(sifter->given) == 0;
    PadloomSynth *synth = has_memory ? new_synth(&options, sifter->mode) : NULL;
    if (!has_memory || (synth && !padloom_state_set_note(state, flags_note, given)))
        report(NULL, "padloom", 0, "out of memory");
    free(given);
    if (synth)
        padloom_state_follow(state, synth, options.is_setup_a_state);
    if (synth && options.is_setup_a_state)
        report_notice(&options.reporter, NULL, 0, "Continuing from the saved state.%s",
                      sifter->has_skipped ? " It overrides the flags that you have used before." : "");
    return synth;
}

/* A slip in an edited file must not keep a module that played yesterday from starting. */
static PadloomSynth *new_synth_from(PadloomState *state, const SynthOptions *options, PadloomMode mode)
{
    Sifter sifter = {.mode = mode, .heeds_edits = true};
    PadloomSynth *synth = new_sifted_synth(state, *options, &sifter);
    return synth || !sifter.has_met_edit ? synth : new_sifted_synth(state, *options, &(Sifter){.mode = mode});
}

/* An offline synth builds no table until it is played. */
static PadloomSynth *resume(const SynthOptions *options, const char *path, bool is_trial,
                            PadloomState **state)
{
    PadloomMode mode = is_trial ? PADLOOM_OFFLINE : PADLOOM_LIVE;
    *state = NULL;
    if (!path)
        return new_synth(options, mode);
    if (!is_trial)
        fetch_stray_state(options->stray_state, path);
    PadloomStateOptions opening = {.size = sizeof opening,
                                   .banks = options->banks.words,
                                   .bank_count = options->banks.count,
                                   .handler = options->reporter.handler,
                                   .user = options->reporter.user,
                                   .is_read_only = is_trial};
    *state = padloom_state_open(path, &opening);
    return *state ? new_synth_from(*state, options, mode) : NULL;
}

PadloomSynth *resume_synth(const SynthOptions *options, const char *path, PadloomState **state)
{
    return resume(options, path, false, state);
}

PadloomSynth *resume_trial(const SynthOptions *options, const char *path, PadloomState **state)
{
    return resume(options, path, true, state);
}
