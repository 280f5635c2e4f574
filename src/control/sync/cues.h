/* Makes whole setups ready for the engine to change to. Control thread. */
#pragma once

#include "control/sync/sync.h"

typedef struct CueRecord {
    Cue cue;     /* first, so that a cue leads back to its record */
    Setup setup; /* that it was made from */
    int version; /* of the set list */
    int step;    /* from the song that was playing */
    PartRecord parts[MAX_PARTS];
    EffectRecord effects[INSERT_EFFECTS + SEND_EFFECTS];
} CueRecord;

/* Takes the setup over. NULL when memory runs out. Send the cue at once, with one of the next two. */
CueRecord *cue_new(EngineSync *sync, Setup *setup, int song);

/* Has its tables built, as far as the budget allows. NULL withdraws the one that was there. */
void cue_offer(EngineSync *sync, int index, CueRecord *record);
void cue_play(EngineSync *sync, CueRecord *record);

/* After the engine has played it of its own accord. */
void cue_follow(EngineSync *sync, CueRecord *record);

void cues_withdraw(EngineSync *sync);

/* Once the engine has handed it back. Accepts NULL. */
void cue_free(EngineSync *sync, Cue *cue);
