/* A song made ready on the control thread, so that the audio thread can change to it on any frame. */
#pragma once

#include "engine/midi/binding_list.h"

/* Playing it takes its mix and its instruments, and leaves in it the lists and bindings that it replaces. */
typedef struct Cue {
    int song;
    float master[MASTER_PARAM_COUNT];
    NumberList *master_lists[MASTER_PARAM_COUNT];
    bool is_kept[MASTER_PARAM_COUNT]; /* the player's value stays, however it has moved meanwhile */
    struct CuedPart {
        struct Instrument *instrument; /* NULL for a part that is not in use */
        float numbers[PART_PARAM_COUNT];
        NumberList *lists[PART_PARAM_COUNT];
    } parts[MAX_PARTS];
    struct Mix *mix;
    Bindings *bindings;
} Cue;

/* Whether an edit makes the cues unfit to play until they are made anew. A value that glides can be put right
 * just after the step, so that a hand on a fader does not make the step late. */
static inline bool cues_are_spoiled_by(ParamAddress address)
{
    return !(param_spec(address)->flags & (SMOOTH | CARRIED | READ_ONLY)) &&
           (address.part > 0 || !param_scopes[address.scope].in_patch);
}

enum { CUE_NEXT, CUE_PREVIOUS, CUES };

/* The engine's place in the set list. Songs count from 1. */
typedef struct {
    int song, count;
} SongPlace;

/* The controller that last moved setlist/next or setlist/previous. It outlasts the bindings, which each song
 * replaces. */
typedef struct {
    ControllerId controller;
    float position;
    bool has_let_go;
} SongButton;

typedef struct {
    SongPlace place;
    Cue *cues[CUES];
    bool is_ready[CUES];               /* made since the last change of song */
    uint32_t cues_played;              /* of the engine's own accord */
    bool was_kept[MASTER_PARAM_COUNT]; /* by the last cue */
    SongButton buttons[CUES];
} Songs;

static inline void songs_spoil_cues(Songs *songs)
{
    songs->is_ready[CUE_NEXT] = songs->is_ready[CUE_PREVIOUS] = false;
}
