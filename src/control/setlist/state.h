/* What a synth holds of its set list. Control thread. */
#pragma once

#include "base/file.h"
#include "base/worker.h"
#include "control/setlist/layering.h"
#include "control/setlist/list_file.h"
#include "control/sync/sync.h"

/* Writes the list's file after each edit. */
typedef struct {
    Worker worker;
    atomic_bool has_ended;
    bool is_due;
    /* The worker's, while it runs. */
    char *path;
    FileContents text;
    Fault fault;
} SetlistWriter;

/* All zeros is none. */
typedef struct {
    Setlist list;
    int song;         /* from 1; 0 before the first */
    int version;      /* rises with every change to the list */
    int rename_count; /* of songs' sounds, which leaves the version as it is */
    Setup base;
    SongLayer layer;  /* of the song whose sound is playing */
    double changed_s; /* when the base last changed under the cues; else 0 */
    SetlistWriter writer;
} SetlistState;

/* Tells the engine which steps there are, if that is news. */
void setlist_tell_place(const SetlistState *state, EngineSync *sync);

/* These note an edit to the playing setup, and a load into a part or of WHOLE_SETUP. */
void setlist_note_change(SetlistState *state, EngineSync *sync, ParamAddress address);
void setlist_note_load(SetlistState *state, EngineSync *sync, int part);

/* Starts a write that is due, and reports one that has failed. With `waits`, returns once the file is whole.
 */
void setlist_tend_file(SetlistState *state, bool waits, const Reporter *reporter);

void setlist_state_destroy(SetlistState *state, const Reporter *reporter);
