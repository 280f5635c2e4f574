/* All that a layer's settings and a channel's controllers ask of a voice, worked out once for the voices
 * that share it. Audio thread.
 *
 * Amplitude, filter and pitch lie side by side in a quad, in octaves. */
#pragma once

#include "dsp/quad.h"
#include "engine/modulation/envelope.h"
#include "engine/time/timing.h"
#include "engine/voice/note.h"
#include "filters/filter.h"

/* What each envelope and each LFO acts on. */
typedef enum { ON_AMP, ON_FILTER, ON_PITCH, MODULATION_TARGETS } ModulationTarget;

typedef struct {
    const Channel *channel;
    bool is_shared; /* it may serve further voices of that channel, in this epoch and tick */
    bool feels_pressure;
    uint32_t epoch;
    const float *params;
    float
        own_share; /* of the controllers that act once on a note: 1 for a layer, and 0 for its oscillators */
    float bend_share;

    Quad base, per_key, per_envelope;
    Quad lfo_depths;
    Quad plain_lfo_hz;                       /* 0 for an LFO that is idle or not plain */
    uint32_t tick_turns[MODULATION_TARGETS]; /* of those LFOs, in a whole tick */
    unsigned general_lfos;                   /* a bit for each that runs and is not plain */
    EnvelopeShape shapes[MODULATION_TARGETS];
    float envelope_step_s;
    int resting_points[MODULATION_TARGETS];
    float resting_levels[MODULATION_TARGETS];

    float gain, pan, sides[2];
    bool is_tremolo_in_gain;
    float q, ceiling_hz;
    int filter_stages; /* as filter_plain_stages() gives them */
    SvfResponse response;
} Plan;

static inline bool plan_can_be_shared(const Plan *plan, const Expression *expression)
{
    return (expression->pressure == 0 || !plan->feels_pressure) && expression->timbre == 0;
}
