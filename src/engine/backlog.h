/* Keeps what is played in order while the control thread loads a patch. Audio thread.
 *
 * A program change is a request to the control thread. Until the answer comes, whatever needs the part's new
 * patch waits here, and so does whatever follows that on the same channel or part. Other parts play on. */
#pragma once

#include <stdalign.h>
#include <stdatomic.h>

#include "params/params.h"

/* After this long a disk has hung, and the sound carries on with the patch that there is. */
#define LONGEST_WAIT_S 5.0F

/* One event, from MIDI or from the control thread. */
typedef struct {
    enum { INPUT_MIDI, INPUT_EDIT, INPUT_PANIC } kind;
    uint32_t size; /* of a MIDI message */
    uint64_t frame;
    ParamAddress address;
    float number;
} Input;

enum { BACKLOG_BYTES = 1 << 18 };

typedef struct {
    uint64_t last_request, last_answer; /* requests are numbered, and answered in order */
    uint64_t awaited[MAX_PARTS];        /* the request that each part waits for */
    uint32_t waiting_parts;             /* a bit for each */
    uint64_t give_up_frame;
    bool has_given_up;   /* nothing waits until the control thread is heard from again */
    atomic_bool is_busy; /* a part waits; for the control thread to read */

    uint32_t claims; /* the parts and channels that the waiting events touch */
    size_t used_bytes;
    alignas(Input) uint8_t bytes[BACKLOG_BYTES]; /* each Input is followed by its MIDI message */
} Backlog;

struct Engine;

/* Acts on an event now, or keeps it for its turn. */
void backlog_take(struct Engine *engine, Input input, const uint8_t *bytes);

/* Makes a part wait for the answer to the next request. */
void backlog_hold_part(struct Engine *engine, int part);

/* Every request up to this one has been carried out. */
void backlog_answer(struct Engine *engine, uint64_t request);

/* Plays all that waits, on the patches that there are. */
void backlog_give_up(struct Engine *engine);

static inline bool backlog_holds_part(const Backlog *backlog, int part)
{
    return backlog->waiting_parts >> part & 1;
}
