#include "service/state/state.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/worker.h"
#include "control/edits/edits.h"
#include "control/remote/remote.h"
#include "control/remote/saves.h"
#include "formats/ini.h"
#include "service/state/baseline_notes.h"
#include "service/state/song_notes.h"
#include "service/state/store.h"
#include "tools/options.h"

static const char setup_note[] = "setup";

struct PadloomState {
    Reporter reporter;
    StateStore store;
    StateNotes notes;
    PadloomSynth *synth;
    SynthObserver observer;
    FileContents saved; /* what the file holds */
    bool has_changed;   /* since the last poll */
    double settled_s;   /* INFINITY, as is the next, with nothing to save */
    double deadline_s;
    bool is_failing;
    unsigned save_count; /* the synth's, at the last poll */

    /* While it runs, the writer owns the store and these. */
    Worker writer;
    FileContents writing;
    int error;
    atomic_bool is_written;
};

PadloomState *padloom_state_open(const char *file, const PadloomStateOptions *options)
{
    PadloomStateOptions given = {0};
    options_copy(&given, sizeof given, options);
    Reporter reporter = {given.handler, given.user};
    BankFolders banks = {0};
    bool has_banks = true;
    for (size_t i = 0; has_banks && i < given.bank_count; i++)
        has_banks = bank_folders_add(&banks, given.banks[i]);
    PadloomState *state = has_banks ? calloc(1, sizeof *state) : NULL;
    if (!state)
        report(&reporter, file, 0, "out of memory");
    StateReading reading;
    bool is_open =
        state && state_store_open(&state->store, file, given.is_read_only, &banks, &reading, &reporter);
    bank_folders_clear(&banks);
    if (!is_open) {
        padloom_state_close(state);
        return NULL;
    }
    state->reporter = reporter;
    state->notes = reading.notes;
    if (state->store.source == state->store.path)
        state->saved = reading.text;
    else
        free(reading.text.bytes);
    return state;
}

const char *padloom_state_setup_file(const PadloomState *state)
{
    return state ? state->store.source : NULL;
}

static void note_load(void *user, int part)
{
    (void)part;
    ((PadloomState *)user)->has_changed = true;
}

static void note_change(void *user, ParamAddress address)
{
    note_load(user, address.part);
}

void padloom_state_follow(PadloomState *state, PadloomSynth *synth, bool is_restored)
{
    const char *name = padloom_state_note(state, setup_note);
    if (state && is_restored)
        remote_note_setup_name(synth, name ? name : "");
    if (state && is_restored)
        song_notes_restore(synth, &state->notes);
    if (!state || state->store.is_frozen)
        return;
    state->synth = synth;
    synth->library.is_kept = true;
    baseline_notes_restore(&state->notes, state->store.source, synth, is_restored);
    state->observer = (SynthObserver){note_change, note_load, .user = state};
    remote_observe(synth, &state->observer);
    padloom_state_hurry(state);
}

static void write_text(void *user)
{
    PadloomState *state = user;
    state->error = state_store_write(&state->store, &state->writing);
    atomic_store(&state->is_written, true);
}

static bool is_same_text(const FileContents *a, const FileContents *b)
{
    return a->bytes && b->bytes && a->size == b->size && memcmp(a->bytes, b->bytes, a->size) == 0;
}

/* The name that the setup is saved under, where its setup/name says otherwise. */
static bool note_setup_name(PadloomState *state)
{
    char name[NAME_MAX + 1];
    remote_suggest_name(state->synth, WHOLE_SETUP, name);
    const SetupOrigin *origin = &state->synth->setup_origin;
    bool is_needed = *name && strcmp(name, origin->name) == 0 && strcmp(name, origin->title) != 0;
    return (!is_needed && !padloom_state_note(state, setup_note)) ||
           state_notes_put(&state->notes, setup_note, is_needed ? name : "");
}

/* The edits matter more than the way back from them, where a file cannot hold both. */
static bool make_text(PadloomState *state)
{
    Setup setup = edited_setup(state->synth);
    if (!note_setup_name(state) || !baseline_notes_write(&state->notes, state->synth) ||
        !state_text_write(&setup, &state->notes, &state->writing))
        return false;
    if (state->writing.size <= INI_MAX_BYTES)
        return true;
    free(state->writing.bytes);
    baseline_notes_drop(&state->notes);
    return state_text_write(&setup, &state->notes, &state->writing);
}

static void begin_save(PadloomState *state)
{
    state->settled_s = state->deadline_s = INFINITY;
    state->error = 0;
    if (!song_notes_take(state->synth, &state->notes) || !make_text(state)) {
        state->error = ENOMEM;
    } else if (is_same_text(&state->saved, &state->writing)) {
        free(state->writing.bytes);
        state->writing = (FileContents){0};
        return;
    } else if (worker_start(&state->writer, "padloom-state", PRIORITY_NORMAL, write_text, state)) {
        return;
    } else {
        state->error = EAGAIN;
    }
    atomic_store(&state->is_written, true);
}

/* Waits for the save that was begun, if any. False if it failed. */
static bool end_save(PadloomState *state)
{
    worker_stop(&state->writer);
    if (!atomic_exchange(&state->is_written, false))
        return true;
    bool has_failed = state->error != 0;
    if (has_failed && !state->is_failing)
        report_warning(&state->reporter, state->store.path, 0,
                       "cannot save the state: %s. What was saved before is kept.", strerror(state->error));
    else if (!has_failed && state->is_failing)
        report_notice(&state->reporter, state->store.path, 0, "the state is being saved again");
    state->is_failing = has_failed;
    free(has_failed ? state->writing.bytes : state->saved.bytes);
    if (!has_failed)
        state->saved = state->writing;
    state->writing = (FileContents){0};
    return !has_failed;
}

void state_poll(PadloomState *state, double now_s)
{
    if (!state || !state->synth)
        return;
    state->has_changed |= state->save_count != state->synth->edits.save_count;
    state->save_count = state->synth->edits.save_count;
    if (state->has_changed)
        state->settled_s = now_s + STATE_SETTLE_S;
    bool must_retry = atomic_load(&state->is_written) && !end_save(state);
    if (state->has_changed || must_retry)
        state->deadline_s = fmin(state->deadline_s, now_s + STATE_LONGEST_WAIT_S);
    state->has_changed = false;
    if (!state->writer.started && now_s >= fmin(state->settled_s, state->deadline_s))
        begin_save(state);
}

bool state_is_saving(const PadloomState *state)
{
    return state && state->synth && !state->is_failing;
}

void padloom_state_hurry(PadloomState *state)
{
    if (state)
        state->deadline_s = -INFINITY;
}

const char *padloom_state_note(const PadloomState *state, const char *name)
{
    return state ? state_notes_find(&state->notes, name) : NULL;
}

bool padloom_state_set_note(PadloomState *state, const char *name, const char *value)
{
    padloom_state_hurry(state);
    bool is_word = *name && !name[strspn(name, "abcdefghijklmnopqrstuvwxyz")];
    return state && is_word && state_notes_put(&state->notes, name, value);
}

void padloom_state_close(PadloomState *state)
{
    if (!state)
        return;
    if (state->synth) {
        end_save(state);
        begin_save(state);
        end_save(state);
        remote_stop_observing(state->synth, &state->observer);
    }
    state_store_close(&state->store);
    state_notes_clear(&state->notes);
    free(state->saved.bytes);
    free(state);
}
