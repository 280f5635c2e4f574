/* The controllers of one MIDI channel. Audio thread. */
#pragma once

#include "dsp/fastmath.h"
#include "engine/modulation/controls.h"

enum { MIDI_CHANNELS = 16, MIDI_KEYS = 128, MIDI_MAX = 127, MIDI_CENTRE = 64, GENERAL_MIDI_VOLUME = 100 };

#define PER_MIDI_MAX (1.0F / MIDI_MAX)

/* The portamento controllers rest here, so that the patch decides until one is sent. */
enum { CONTROLLER_UNSENT = -1 };

/* Controllers are on MIDI's scale of 0..127, with fractions. Bend runs from -127 to 127. */
enum {
    CC_BANK = 0,
    CC_WHEEL = 1,
    CC_PORTAMENTO_TIME = 5,
    CC_DATA = 6,
    CC_VOLUME = 7,
    CC_PAN = 10,
    CC_EXPRESSION = 11,
    CC_BANK_FINE = 32,
    CC_DATA_FINE = 38,
    CC_SUSTAIN = 64,
    CC_PORTAMENTO = 65,
    CC_SOSTENUTO = 66,
    CC_SOFT = 67,
    CC_RESONANCE = 71,
    CC_CUTOFF = 74,
    CC_BANDWIDTH = 75,
    CC_MODULATION_AMOUNT = 76,
    CC_BODY_CENTRE = 77,
    CC_BODY_WIDTH = 78,
    CC_PORTAMENTO_CONTROL = 84,
    CC_VELOCITY_PREFIX = 88,
    CC_REVERB_SEND = 91,
    CC_CHORUS_SEND = 93,
    CC_INCREMENT = 96,
    CC_DECREMENT = 97,
    CC_NRPN_FINE = 98,
    CC_NRPN = 99,
    CC_RPN_FINE = 100,
    CC_RPN = 101,
    CC_ALL_SOUND_OFF = 120,
    CC_RESET = 121,
    CC_ALL_NOTES_OFF = 123,
    CC_OMNI_OFF = 124,
    CC_OMNI_ON = 125,
    CC_MONO = 126,
    CC_POLY = 127,
    CONTROL_BEND = 128,
    CONTROL_PRESSURE,
    CONTROL_FINE_TUNING,   /* cents */
    CONTROL_COARSE_TUNING, /* semitones */
    CHANNEL_CONTROLS,
};

enum { FINE_OFFSET = 32 }; /* from a controller to its fine half */
enum { NULL_PARAMETER = 16383 };
enum { KEYS_IN_WORD = 64, KEY_WORDS = MIDI_KEYS / KEYS_IN_WORD };

/* The state of RPN and NRPN entry. */
typedef struct {
    uint8_t numbers[2][2]; /* RPN then NRPN; coarse then fine */
    uint8_t coarse, fine;
    bool is_nrpn, has_coarse, has_fine, is_fine_first;
} DataEntry;

typedef struct {
    Controls controls;
    int index;
    int voices;
    float bend_range, wheel_cents; /* from RPN 0 and 5; CONTROLLER_UNSENT until then */
    float octave_cents[12];        /* from a scale/octave tuning message */
    DataEntry entry;
    int nrpn_layer, nrpn_oscillator;
    uint8_t coarse[32]; /* of each 14-bit pair */
    uint8_t bank[2];
    uint64_t keys_down[KEY_WORDS]; /* a bit for each */
    bool is_gs, is_rhythm;         /* a GS reset has come; a GS message has made it a rhythm part */
    bool is_mono;
    uint16_t strings; /* a bit for each channel that a Mono message on this one has made mono */
    bool is_stale[2]; /* bend and pressure were left by a sender that has gone */
} Channel;

float channel_resting_value(int control);

/* As at power-on. A channel starts zeroed, apart from its index. */
void channel_restart(Channel *channel);

/* Reset All Controllers: volume, pan, the sound and effect controllers and the RPNs stay, as RP-015 asks. */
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

/* A controller's position from 0 to 1, with its centre value at exactly one half. */
static inline float midi_position(int coarse, int fine, bool has_fine)
{
    if (coarse == MIDI_CENTRE && (!has_fine || fine == 0))
        return 0.5F;
    return has_fine ? (float)(coarse << 7 | fine) / 16383 : (float)coarse / MIDI_MAX;
}

static inline float midi_fine_tuning_cents(int coarse, int fine)
{
    return (float)((coarse << 7 | fine) - 8192) * 100 / 8192;
}
