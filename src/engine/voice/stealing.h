/* Which voices are given up for new ones. Audio thread. */
#pragma once

#include "engine/voice/voice.h"

/* Stolen voices fade out beside their successors, in places beyond the limit. */
enum { FADING_PLACES = 256, POOL_VOICES = MAX_VOICES + FADING_PLACES };

typedef struct {
    Voice *victims[POOL_VOICES];
    /* Room to work in. */
    Voice *by_note[POOL_VOICES], *leaders[POOL_VOICES];
    int note_starts[POOL_VOICES]; /* in `by_note`, for each leader's place in the pool */
} Stealing;

/* Chooses at least `wanted` victims if there are that many, sparing the note with serial `spared`, and
 * returns their count. A note's layers go together: released notes first and the quietest of them, then the
 * oldest held by the pedal, then the oldest held by a key, and the lowest of those last. It takes linear time
 * for one victim, and n log n for more. */
int stealing_choose(Voice *const *voices, int count, int wanted, uint64_t spared, Stealing *stealing);
