#include "service/state/song_notes.h"

#include <stdlib.h>

#include "control/setlist/stepping.h"
#include "control/settings/save.h"

static const char list_note[] = "setlist", song_note[] = "song", base_note[] = "songbase";

bool song_notes_take(const PadloomSynth *synth, StateNotes *notes)
{
    const SetlistState *state = &synth->setlist;
    if (!state->list.path)
        return !state_notes_find(notes, list_note) || state->version == 0 ||
               (state_notes_put(notes, list_note, "") && state_notes_put(notes, base_note, ""));
    char song[16];
    snprintf(song, sizeof song, "%d", state->song);
    FileContents base = {0};
    FILE *out = open_memstream(&base.bytes, &base.size);
    bool ok = out && setup_write(out, &state->base);
    ok = out && fclose(out) == 0 && ok && state_notes_put(notes, list_note, state->list.path) &&
         state_notes_put(notes, song_note, song) && state_notes_put(notes, base_note, base.bytes);
    free(base.bytes);
    return ok;
}

void song_notes_restore(PadloomSynth *synth, const StateNotes *notes)
{
    const char *path = state_notes_find(notes, list_note), *song = state_notes_find(notes, song_note);
    SetupPlace text = {.path = "the state's set list", .factory_text = state_notes_find(notes, base_note)};
    if (synth->setlist.list.path || !path || !*path || !song || !text.factory_text)
        return;
    Setlist list;
    Setup base = {0};
    if (setlist_read(path, &synth->banks, &list, &synth->reporter) &&
        setup_read(&synth->banks, &text, &base, &synth->reporter))
        setlist_resume(synth, &list, (int)strtol(song, NULL, 10), &base);
    setlist_clear(&list);
}
