/* All that a layer's settings and a channel's controllers ask of a voice, worked out once for the voices
 * that share it, and kept until one of those things moves. Audio thread.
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

/* The dearer parts of a plan, which are made again only if a route reaches them. */
enum {
    PLAN_ENVELOPE = 1, /* the first of three */
    PLAN_LFOS = 8,
    PLAN_FILTER = 16,
    PLAN_AMPLIFIER = 32,
    PLAN_PITCH = 64,
    WHOLE_PLAN = 127,
};

/* The parts that depend on one of a layer's parameters. */
static inline unsigned plan_parts_reached_by(int item)
{
    if (item >= P_AMP_ENV_ATTACK && item <= P_PITCH_ENV_DEPTH)
        return PLAN_ENVELOPE << ((item >= P_FILTER_ENV_ATTACK) + (item >= P_PITCH_ENV_ATTACK));
    if (item >= P_AMP_LFO_RATE && item <= P_PITCH_LFO_WHEEL)
        return PLAN_LFOS;
    if (item >= P_PITCH_COARSE && item <= P_PITCH_BEND)
        return PLAN_PITCH;
    if (item >= P_FILTER_TYPE && item <= P_FILTER_KEY_TRACK && item != P_FILTER_CUTOFF)
        return PLAN_FILTER;
    return item == P_AMP_PAN ? PLAN_AMPLIFIER : 0;
}

typedef struct {
    const Channel *channel;
    bool is_current;     /* in this epoch, it holds but for what differs from note to note or tick to tick */
    bool is_shared;      /* it holds whole, for further voices of the channel */
    bool must_route_all; /* as the routed values may be those of a note that a finger sets apart */
    bool feels_pressure;
    uint32_t epoch;
    uint64_t serial; /* rises from 1 whenever a voice may get another plan than it had */
    const float *params;
    float
        own_share; /* of the controllers that act once on a note: 1 for a layer, and 0 for its oscillators */
    float bend_share;

    float pitch;
    Quad base, per_key, per_envelope;
    Quad lfo_depths;
    Quad plain_lfo_hz;                       /* 0 for an LFO that is idle or not plain */
    uint32_t tick_turns[MODULATION_TARGETS]; /* of those LFOs, in a whole tick */
    bool has_running_lfo;
    unsigned general_lfos; /* a bit for each that runs and is not plain */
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

static inline void plan_outdate(Plan *plan)
{
    plan->is_current = plan->is_shared = false;
}

static inline bool plan_can_be_shared(const Plan *plan, const Expression *expression)
{
    return (expression->pressure == 0 || !plan->feels_pressure) && expression->timbre == 0;
}
