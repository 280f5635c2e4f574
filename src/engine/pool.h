/* The voices: who gets one, and who gives one up when the limit is reached. Audio thread. */
#pragma once

#include "engine/voice.h"

/* Stolen voices fade out beside their successors, in places beyond the limit. */
enum { POOL_VOICES = MAX_VOICES + 256 };

typedef struct {
    Voice storage[POOL_VOICES];
    Voice *voices[POOL_VOICES]; /* those in use, then the free ones */
    int in_use;
    int counted; /* in use and not fading */
} VoicePool;

void pool_init(VoicePool *pool);

/* Gives a layer a new voice for a note, stealing if `limit` voices are counted already. NULL when all
 * there is to steal is that very note. */
Voice *pool_open_voice(VoicePool *pool, Layer *layer, const Note *note, int limit, uint64_t seed,
                       const Timing *timing);
void pool_close_voice(VoicePool *pool, Voice *voice);
void pool_fade_voice(VoicePool *pool, Voice *voice, float fade_s, const Timing *timing);

/* Gives every voice its formant filter, which is too large to keep ready unused. `banks` holds POOL_VOICES.
 */
void pool_equip_formants(VoicePool *pool, FormantBank *banks);

/* Steals until at most `limit` voices are counted, sparing the note with serial `spared`. A note's layers
 * go together: released notes first and the quietest of them, then the oldest held by the pedal, then the
 * oldest held by a key, and the lowest of those last. */
bool pool_make_room(VoicePool *pool, int limit, uint64_t spared, const Timing *timing);

/* Fades out this many of the counted voices, the quietest first. */
void pool_shed(VoicePool *pool, int count, const Timing *timing);
