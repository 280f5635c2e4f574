/* A part's step sequencer and arpeggiator. sequencer.c decides when a step falls, and step.c what it plays.
 * Audio thread. */
#pragma once

#include "engine/time/chord.h"

struct Engine;
struct Part;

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

/* Does what is due at the present frame, and sets the engine's `step_frame`. */
void sequencers_run(struct Engine *engine);

/* Returns false where the key is to be played as usual. */
bool sequencer_take_key(struct Engine *engine, struct Part *part, const Note *note);

/* Call it when a key or a pedal has been lifted. */
void sequencer_let_go(struct Engine *engine, struct Part *part);

/* `place` may lie between steps. */
double sequencer_beat_of(const Sequencer *sequencer, double place);

void step_play(struct Engine *engine, struct Part *part, SeqStep step);

/* Adds the keys that have come since to the step just played, if that was a chord. */
void step_join(struct Engine *engine, struct Part *part, SeqStep step);

/* Releases the notes that end by `frame`, and returns the frame at which the next does. */
uint64_t step_end_notes(struct Engine *engine, Sequencer *sequencer, uint64_t frame);
