/* The named values of choice parameters. A value's position is permanent: add new ones at the end. */
#pragma once

/* clang-format off */
#define SWITCHES(X) X(SWITCH_OFF, "off") X(SWITCH_ON, "on")

#define CHANNELS(X) \
    X(CHANNEL_ALL, "all") X(CHANNEL_1, "1") X(CHANNEL_2, "2") X(CHANNEL_3, "3") X(CHANNEL_4, "4") \
    X(CHANNEL_5, "5") X(CHANNEL_6, "6") X(CHANNEL_7, "7") X(CHANNEL_8, "8") X(CHANNEL_9, "9") \
    X(CHANNEL_10, "10") X(CHANNEL_11, "11") X(CHANNEL_12, "12") X(CHANNEL_13, "13") X(CHANNEL_14, "14") \
    X(CHANNEL_15, "15") X(CHANNEL_16, "16")

#define SOURCES(X) X(SOURCE_PAD, "pad")

#define WAVES(X) \
    X(WAVE_SINE, "sine") X(WAVE_SAW, "saw") X(WAVE_SQUARE, "square") X(WAVE_TRIANGLE, "triangle")

#define PROFILES(X) \
    X(PROFILE_GAUSS, "gauss") X(PROFILE_SQUARE, "square") X(PROFILE_EXPONENTIAL, "exponential") \
    X(PROFILE_SINGLE, "single") X(PROFILE_DETUNED, "detuned")

#define NORMALIZATIONS(X) X(NORMALIZE_POWER, "power") X(NORMALIZE_CLASSIC, "classic")

#define FILTER_TYPES(X) \
    X(FILTER_OFF, "off") X(FILTER_LOWPASS, "lowpass") X(FILTER_HIGHPASS, "highpass") \
    X(FILTER_BANDPASS, "bandpass") X(FILTER_NOTCH, "notch")

#define AMP_CURVES(X) X(AMP_CURVE_DB, "db") X(AMP_CURVE_LINEAR, "linear")

#define LFO_SHAPES(X) \
    X(LFO_SINE, "sine") X(LFO_TRIANGLE, "triangle") X(LFO_SQUARE, "square") X(LFO_RAMP_UP, "ramp_up") \
    X(LFO_RAMP_DOWN, "ramp_down") X(LFO_DECAY, "decay") X(LFO_FAST_DECAY, "fast_decay") \
    X(LFO_SAMPLE_HOLD, "sample_hold")

#define LFO_STARTS(X) X(LFO_AT_PHASE, "phase") X(LFO_AT_RANDOM, "random") X(LFO_CONTINUOUS, "continuous")

#define ALL_CHOICES(X) \
    X(SWITCHES) X(CHANNELS) X(SOURCES) X(WAVES) X(PROFILES) X(NORMALIZATIONS) X(FILTER_TYPES) \
    X(AMP_CURVES) X(LFO_SHAPES) X(LFO_STARTS)

#define CHOICE_ENUMERATOR(id, name) id,
#define CHOICE_ENUM(list) enum { list(CHOICE_ENUMERATOR) list##_COUNT };
ALL_CHOICES(CHOICE_ENUM)
/* clang-format on */
