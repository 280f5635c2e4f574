/* Keeps what is played in order while the control thread loads a patch. Audio thread.
 *
 * A program change is a request to the control thread. Until the answer comes, whatever needs the part's new
 * patch waits here, and so does whatever follows that on the same channel or part. Other parts play on. */
#pragma once

#include "engine/state.h"

/* One event, from MIDI or from the control thread. */
typedef struct {
    enum {
        INPUT_MIDI,
        INPUT_EDIT,
        INPUT_AUTOMATION, /* an edit that counts only if it changes the value */
        INPUT_PANIC
    } kind;
    uint32_t size; /* of a MIDI message */
    uint64_t frame;
    ParamAddress address;
    float number;
} Input;

/* Acts on an event now, or keeps it for its turn. */
void backlog_take(Engine *engine, Input input, const uint8_t *bytes);

/* Every request up to this one has been carried out. */
void backlog_answer(Engine *engine, uint64_t request);

/* Plays all that waits, on the patches that there are. */
void backlog_give_up(Engine *engine);
