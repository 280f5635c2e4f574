/* One layer of one note: its modulation, turned into ramps for the kernel. Audio thread.
 *
 * A voice moves in spans. A span ends with the tick, or sooner at a corner of the amplitude envelope; at
 * its start the modulators step to its end, and the ramps are aimed at their values there. */
#pragma once

#include "engine/midi/channel.h"
#include "engine/modulation/envelope.h"
#include "engine/sources/pad.h"
#include "engine/mix/part.h"
#include "engine/time/timing.h"

/* In the order in which voices are given up for new ones. */
typedef enum {
    VOICE_FADING, /* stolen or silenced; no longer counts towards the limit */
    VOICE_RELEASING,
    VOICE_PEDAL_HELD,
    VOICE_KEY_DOWN,
} VoiceState;

#define QUICK_FADE_S 0.005F

typedef struct Voice {
    PadSource source;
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

    Layer *layer;
    struct Voice *next, *previous; /* in the layer */
    int pool_index;
    Filter filter; /* last: most of it is seldom touched */
} Voice;

/* Prepares a voice and asks for its table. */
void voice_open(Voice *voice, Layer *layer, const Note *note, uint64_t seed, const Timing *timing);
void voice_close(Voice *voice);

/* An oscillator's voice has no source of its own, and follows its parent's spans. Following aims its filter
 * and amplifier, and returns its gain before the envelope, its cutoff over the setting, and its speed. */
void voice_open_within(Voice *voice, Layer *oscillator, Voice *parent, const Timing *timing);
Quad voice_follow(Voice *voice, const Voice *parent, const Timing *timing);

/* If the table is there, makes the voice's first span due at the present frame. */
void voice_try_start(Voice *voice, const Timing *timing);

/* Begins the span that starts at `frame`, for some voices of one layer. */
enum { VOICES_STEPPED_TOGETHER = 32 };
void voices_step(Voice *const *voices, int count, uint64_t frame, const Timing *timing);

/* Aims the ramps at the span's end again, `frames` away. */
void voice_aim(Voice *voice, int frames, const Timing *timing);

/* The filter's LFO at the end of the span, from -1 to 1, whatever its depth. */
float voice_filter_lfo(const Voice *voice, const Plan *plan, const Timing *timing);

/* Sets `key_pitch` and `sounding_pitch`. */
void voice_find_pitch(Voice *voice, const Timing *timing);

/* These act from the present frame, unless the note began late. A slur moves the voice to another key with no
 * new attack, which a note that has not been heard yet cannot do. */
bool voice_can_slur(const Voice *voice, const Timing *timing);
void voice_slur(Voice *voice, const Note *note, const Timing *timing);
void voice_release(Voice *voice, const Timing *timing);
void voice_fade_out(Voice *voice, float fade_s, const Timing *timing);

/* Fades out quickly, whatever is owed. */
void voice_cut(Voice *voice, const Timing *timing);

/* Begins the release or fade that is owed, if its time has come. */
void voice_end_when_due(Voice *voice, const Timing *timing);

/* Whether it will never be heard again. Ask at the end of a span. */
bool voice_is_over(const Voice *voice, const Timing *timing);

static inline bool voice_is_fading_out(const Voice *voice)
{
    return voice->is_fading || voice->envelopes[ON_AMP].state == ENVELOPE_ENDED;
}

static inline bool voice_can_share(const Voice *voice, const Plan *plan)
{
    return plan->is_shared && plan->channel == voice->note.channel && plan_can_be_shared(&voice->expression);
}

/* It lasts until the next call for this layer. */
static inline const Plan *voice_plan(const Voice *voice, const Timing *timing)
{
    const Plan *plan = &voice->layer->plan;
    if (plan->epoch != timing->epoch || !voice_can_share(voice, plan))
        plan_make(voice->layer, &voice->note, &voice->expression, timing);
    return plan;
}
