/* What a part's step sequencer and arpeggiator remembers. Audio thread. */
#pragma once

#include "engine/time/chord.h"

enum { MAX_STEP_NOTES = 2 * MAX_CHORD_KEYS };

typedef struct {
    uint64_t serial;
    double end_beat;
    int key;
} StepNote;

/* A step's place on the grid, and in the lists. */
typedef struct {
    int64_t place, index;
} SeqStep;

typedef struct {
    int mode; /* as last acted on */
    bool is_active;
    bool is_paused; /* a stop found no key down */
    bool is_held;   /* its steps have been waiting for a patch */
    Chord chord;
    double origin_beat, step_beats, swing; /* the grid */
    SeqStep next;

    /* The latest step, which keys that come a little late may still join. */
    uint64_t late_end_frame, struck_serial;
    int joining_octave; /* -1 unless it was a chord */

    int note_count;
    StepNote notes[MAX_STEP_NOTES]; /* oldest first */
} Sequencer;

/* Swing stretches the first step of each pair and squeezes the second, gates and all. `place` may lie between
 * steps. */
static inline double sequencer_beat_of(const Sequencer *sequencer, double place)
{
    double pair = 2 * floor(place / 2);
    double within = place - pair;
    double first = 2 * sequencer->swing;
    double swung = within < 1 ? first * within : first + (2 - first) * (within - 1);
    return sequencer->origin_beat + (pair + swung) * sequencer->step_beats;
}
