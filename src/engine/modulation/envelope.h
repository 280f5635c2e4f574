/* Envelopes: straight stages between points, waiting at a sustain point while the key is held.
 * Attack, decay, sustain and release are four such points. Audio thread. */
#pragma once

#include "params/params.h"

#define ENVELOPE_NEVER_S 1e4F

/* How the synth's offsets move an envelope. */
typedef struct {
    float attack, decay, release; /* factors for the times */
    float least_growing_s;        /* a shorter stage is lengthened by as much as one of this length */
    float sustain;                /* a share of the way to 0 or 1 */
} EnvelopeOffsets;

/* A view of an envelope's parameters, read afresh at each step so that edits reach held notes. */
typedef struct {
    const float *params;      /* indexed by ENV_... */
    const NumberList *points; /* replaces the four stages, unless empty */
    bool is_amplitude;        /* stages are never so short as to click */
    bool is_db;
    bool may_stay;                  /* a release of 0 means none, as the note ends by another envelope */
    const EnvelopeOffsets *offsets; /* NULL for none */

    /* Above 0, stages take whole steps of this length, however short. An amplitude then begins one step in.
     * What is not a gain stands for a value that is held through each step, and so runs half a step late. */
    float step_s;
    bool is_gain;

    /* Unless it is 0, all of the above stays as it is for as long as this does. */
    uint32_t serial;
} EnvelopeShape;

typedef enum { ENVELOPE_MOVING, ENVELOPE_WAITING, ENVELOPE_ENDED } EnvelopeState;

typedef struct {
    float value;
    float previous; /* the value one step ago */
    float from;     /* the value at which this stage began */
    float time_scale;
    float db_goal, db_octaves; /* the goal of a dB stage, and its distance */
    double progress;
    float stated_s, stage_s, goal; /* of this stage, in the shape that had `serial` */
    uint32_t serial;
    uint8_t point; /* the one being approached, or held */
    uint8_t state;
    bool is_released;
} Envelope;

/* `pitch` is the note's, in octaves above A4. */
void envelope_start(Envelope *envelope, const EnvelopeShape *shape, float pitch);
void envelope_advance(Envelope *envelope, const EnvelopeShape *shape, float step_s);

/* Key-up, which came `late_s` before the end of the last step, a share `late_share` of it. */
void envelope_release(Envelope *envelope, const EnvelopeShape *shape, float late_s, float late_share);

/* The point at which an envelope may wait undisturbed, or -1; and its level. */
int envelope_resting_point(const EnvelopeShape *shape, float *level);

/* The time to the next corner; very long when there is none. */
float envelope_time_left_s(Envelope *envelope, const EnvelopeShape *shape);

/* How far a stepped envelope may be advanced at once, if a straight line is to follow it. */
float envelope_moving_span_s(Envelope *envelope, const EnvelopeShape *shape);

static inline float envelope_span_s(Envelope *envelope, const EnvelopeShape *shape)
{
    return envelope->state == ENVELOPE_MOVING && shape->step_s > 0 ? envelope_moving_span_s(envelope, shape)
                                                                   : ENVELOPE_NEVER_S;
}

static inline EnvelopeShape envelope_shape(const float *params, NumberList *const *lists, int first)
{
    bool is_amplitude = first == P_AMP_ENV_ATTACK;
    return (EnvelopeShape){.params = params + first,
                           .points = lists[first + ENV_POINTS],
                           .is_amplitude = is_amplitude,
                           .is_db = is_amplitude && params[P_AMP_ENV_CURVE] == AMP_CURVE_DB,
                           .is_gain = is_amplitude};
}
