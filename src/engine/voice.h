/* One layer of one note: its modulation, turned into ramps for the kernel. Audio thread.
 *
 * A voice moves in spans. A span ends with the tick, or sooner at a corner of the amplitude envelope; at
 * its start the modulators step to its end, and the ramps are aimed at their values there. */
#pragma once

#include "engine/channel.h"
#include "engine/envelope.h"
#include "engine/pad_source.h"
#include "engine/part.h"
#include "engine/timing.h"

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
    StereoGain amplifier;
    Envelope envelopes[MODULATION_TARGETS];
    Lfo lfos[MODULATION_TARGETS];
    Note note;
    Random random;
    uint64_t start_frame, span_end_frame, release_frame;
    int span_frames;
    float key_pitch; /* with portamento */
    float sounding_pitch;
    float random_pan;
    Expression expression; /* the note's, smoothed */
    float punch_s;         /* 0 once it is over */
    float velocity_octaves;
    float fade, fade_out_s;
    VoiceState state;
    bool has_started; /* false while it waits for its table */
    bool is_released;
    bool ends_silent; /* the span does */
    bool is_resting;  /* it is silent for this whole tick, and is not rendered */
    Layer *layer;
    struct Voice *next, *previous; /* in the layer */
    int pool_index;
    Filter filter; /* last: most of it is seldom touched */
} Voice;

/* Prepares a voice and asks for its table. */
void voice_open(Voice *voice, Layer *layer, const Note *note, uint64_t seed, const Timing *timing);
void voice_close(Voice *voice);

/* Starts the sound at the present frame, if the table is there. */
void voice_try_start(Voice *voice, const Timing *timing);

/* Begins the span that starts at `frame`. */
void voice_step(Voice *voice, uint64_t frame, const Timing *timing);

/* These act from the present frame. A slur moves the voice to another key with no new attack. */
void voice_slur(Voice *voice, const Note *note, const Timing *timing);
void voice_release(Voice *voice, const Timing *timing);
void voice_fade_out(Voice *voice, float fade_s, const Timing *timing);

/* Whether it will never be heard again. Ask at the end of a span. */
bool voice_is_over(const Voice *voice);
