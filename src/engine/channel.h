/* The controllers of one MIDI channel. Audio thread. */
#pragma once

#include "dsp/fastmath.h"
#include "engine/controls.h"

enum { MIDI_CHANNELS = 16, MIDI_KEYS = 128, MIDI_MAX = 127, MIDI_CENTRE = 64 };

#define PER_MIDI_MAX (1.0F / MIDI_MAX)

/* The portamento controllers rest here, so that the patch decides until one is sent. */
enum { CONTROLLER_UNSENT = -1 };

/* Controllers are on MIDI's scale of 0..127, with fractions. Bend runs from -127 to 127. */
enum {
    CC_WHEEL = 1,
    CC_PORTAMENTO_TIME = 5,
    CC_VOLUME = 7,
    CC_PAN = 10,
    CC_EXPRESSION = 11,
    CC_SUSTAIN = 64,
    CC_PORTAMENTO = 65,
    CC_RESONANCE = 71,
    CC_CUTOFF = 74,
    CC_BANDWIDTH = 75,
    CC_BODY_CENTRE = 77,
    CC_BODY_WIDTH = 78,
    CC_PORTAMENTO_CONTROL = 84,
    CC_ALL_SOUND_OFF = 120,
    CC_RESET = 121,
    CC_ALL_NOTES_OFF = 123,
    CONTROL_BEND = 128,
    CONTROL_PRESSURE,
    CHANNEL_CONTROLS,
};

typedef struct {
    Controls controls;
    int voices;
} Channel;

void channel_init(Channel *channel);

/* Reset All Controllers: volume and pan stay, as the MIDI standard asks. */
void channel_reset(Channel *channel);

static inline void channel_set(Channel *channel, int control, float value)
{
    controls_set(&channel->controls, control, value, channel->voices > 0);
}

static inline bool channel_is_on(const Channel *channel, int control)
{
    return channel->controls.target[control] >= MIDI_CENTRE;
}

/* A controller that rests at 64, as -1..1. */
static inline float midi_centred(float value)
{
    return max_of(-1, (value - MIDI_CENTRE) * (1.0F / (MIDI_MAX - MIDI_CENTRE)));
}
