/* One layer of one note: its modulation, turned into ramps for the kernel. Audio thread.
 *
 * A voice moves in spans. A span ends with the tick, or sooner at a corner of the amplitude envelope; at
 * its start the modulators step to its end, and the ramps are aimed at their values there. */
#pragma once

#include "engine/midi/channel.h"
#include "engine/mix/part.h"
#include "engine/modulation/modulators.h"
#include "engine/sources/pad.h"
#include "engine/time/timing.h"
#include "engine/voice/planner.h"
#include "filters/motion.h"

/* In the order in which voices are given up for new ones. */
typedef enum {
    VOICE_FADING, /* stolen or silenced; no longer counts towards the limit */
    VOICE_RELEASING,
    VOICE_PEDAL_HELD,
    VOICE_KEY_DOWN,
} VoiceState;

#define QUICK_FADE_S 0.005F

/* What moves a voice's sound, apart from its LFOs, at the end of its span. While none of that changes, as in
 * a sustain, the voice rests: it is spared the work of finding this again. */
typedef struct {
    Quad octaves;
    float gains[2];
    uint64_t plan_serial; /* of the plan under which it rests; else 0 */
    enum {
        REST_BEGUN,
        REST_SETTLING, /* no LFO moves it either, and its ramps are making their last move */
        REST_STILL,    /* they have stopped */
    } stage;
} Rest;

typedef struct Voice {
    PadSource source;
    Rest rest;
    Quad factors; /* at the end of the span: its gain before the envelope, its cutoff over the setting, its
                     speed */
    SourceBlock *block; /* for the other sources; NULL if none was left */
    StereoGain amplifier;
    Envelope envelopes[MODULATION_TARGETS];
    Lfo lfos[MODULATION_TARGETS];
    Note note;
    Random random;
    uint64_t start_frame, span_end_frame, release_frame;
    int span_frames;
    float key_pitch; /* with portamento */
    float sounding_pitch;
    float parent_pitch; /* of an oscillator */
    float random_pan;
    Expression expression; /* the note's, smoothed */
    float punch_s;         /* 0 once it is over */
    float velocity_octaves;
    float fade, fade_out_s;
    float fade_in_s, faded_in; /* of the source; the time is 0 once that is over */
    CutoffMotion cutoff;
    float gain_ceiling; /* on what volume and expression give */
    VoiceState state;
    bool has_started; /* false while it waits for its table */
    bool is_unaimed;  /* its ramps have no starting values yet */
    bool is_released;
    bool is_fading;
    bool ends_silent;   /* the span does */
    bool starts_silent; /* the tick does */

    /* A note that began late, after waiting for a patch or a table, is still heard for its length. Its state
     * changes at once, but its release or fade is owed until it has sounded for this many frames. */
    bool owes_release, owes_fade;
    uint32_t release_after, fade_after;
    uint64_t heard_frame; /* from which its present note has sounded */

    ModulatorValues modulated;
    Layer *layer;
    struct Voice *next, *previous; /* in the layer */
    int pool_index;

    /* Last, as they are large and seldom touched. */
    Filter filter;
    Modulators modulators;
} Voice;

/* After any change to a voice that its plan does not show. */
static inline void voice_wake(Voice *voice)
{
    voice->rest.plan_serial = 0;
    for (int target = 0; target < MODULATION_TARGETS; target++)
        voice->envelopes[target].serial = 0;
}

static inline bool voice_is_fading_out(const Voice *voice)
{
    return voice->is_fading || voice->envelopes[ON_AMP].state == ENVELOPE_ENDED;
}

static inline float voice_level(const Voice *voice)
{
    return fabsf(voice->amplifier.gain[0] + voice->amplifier.gain[1]);
}

static inline bool voice_can_share(const Voice *voice, const Plan *plan)
{
    return plan->is_shared && plan->channel == voice->note.channel &&
           plan_can_be_shared(plan, &voice->expression);
}

static inline RouteInputs voice_inputs(const Voice *voice)
{
    return instrument_inputs(voice->layer->instrument, voice->note.channel, &voice->note, &voice->expression,
                             voice->modulated.values);
}

/* It lasts until the next call for this layer. */
static inline const Plan *voice_plan(const Voice *voice, const Timing *timing)
{
    const Plan *plan = &voice->layer->plan;
    if (plan->epoch != timing->epoch || !voice_can_share(voice, plan))
        plan_make(voice->layer, &voice->note, &voice->expression, voice->modulated.values, timing);
    return plan;
}
