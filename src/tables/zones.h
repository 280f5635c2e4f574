/* Pitch zones. Their centres lie on a grid of semitones, six octaves to either side of A4. Any thread. */
#pragma once

#include "dsp/fastmath.h"

enum { ZONE_OCTAVES = 6, REFERENCE_ZONE = 12 * ZONE_OCTAVES, ZONE_COUNT = 2 * REFERENCE_ZONE + 1 };

/* The pitches whose tables are built before they are played. */
typedef struct {
    float low, high;
} PitchRange;

#define NO_PITCHES ((PitchRange){1, -1})

/* Pitches are in octaves above A4. */
static inline float zone_pitch(int zone)
{
    return (float)(zone - REFERENCE_ZONE) / SEMITONES_PER_OCTAVE;
}

static inline double zone_hz(int zone)
{
    return REFERENCE_HZ * exp2((double)zone_pitch(zone));
}

static inline int zone_nearest(float pitch, int zones_per_octave)
{
    float above_lowest = clamp(pitch, -ZONE_OCTAVES, ZONE_OCTAVES) + ZONE_OCTAVES;
    int step = (int)(above_lowest * (float)zones_per_octave + 0.5F);
    return (12 * step + zones_per_octave / 2) / zones_per_octave;
}

/* How far from its centre a table may be played. The extra semitone keeps vibrato within one table. */
static inline float zone_reach(float zones_per_octave)
{
    return 0.5F / zones_per_octave + 1 / SEMITONES_PER_OCTAVE;
}
