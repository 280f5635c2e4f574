/* The voices: who gets one, and who gives one up when the limit is reached. Audio thread. */
#pragma once

#include "engine/voice/stealing.h"

typedef struct {
    Voice storage[POOL_VOICES];
    Voice *voices[POOL_VOICES]; /* those in use, then the free ones */
    int in_use;
    int counted; /* in use and not fading */
    int places;  /* the highest limit so far, and FADING_PLACES; the storage beyond has never been used */
    Stealing stealing;
} VoicePool;

void pool_init(VoicePool *pool);

/* Gives a layer a new voice for a note, stealing if `limit` voices are counted already. NULL when all
 * there is to steal is that very note. */
Voice *pool_open_voice(VoicePool *pool, Layer *layer, const Note *note, int limit, uint64_t seed,
                       const Timing *timing);
void pool_close_voice(VoicePool *pool, Voice *voice);
void pool_fade_voice(VoicePool *pool, Voice *voice, float fade_s, const Timing *timing);
void pool_cut_voice(VoicePool *pool, Voice *voice, const Timing *timing);

/* Formant filters are too large to keep ready unused, or for more places than the limit calls for. */
typedef struct FormantSlab {
    struct FormantSlab *earlier;
    int first_place, end_place;
    FormantBank banks[];
} FormantSlab;

void pool_equip_formants(VoicePool *pool, FormantSlab *slab);

/* Steals until at most `limit` voices are counted, sparing the note with serial `spared`. */
bool pool_make_room(VoicePool *pool, int limit, uint64_t spared, const Timing *timing);

/* Fades out this many of the counted voices, the quietest first. */
void pool_shed(VoicePool *pool, int count, const Timing *timing);
