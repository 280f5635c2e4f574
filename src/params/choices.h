/* The named values of choice parameters. A value's position is permanent: add new ones at the end. */
#pragma once

/* clang-format off */
#define SWITCHES(X) X(SWITCH_OFF, "off") X(SWITCH_ON, "on")

#define CHANNELS(X) \
    X(CHANNEL_ALL, "all") X(CHANNEL_1, "1") X(CHANNEL_2, "2") X(CHANNEL_3, "3") X(CHANNEL_4, "4") \
    X(CHANNEL_5, "5") X(CHANNEL_6, "6") X(CHANNEL_7, "7") X(CHANNEL_8, "8") X(CHANNEL_9, "9") \
    X(CHANNEL_10, "10") X(CHANNEL_11, "11") X(CHANNEL_12, "12") X(CHANNEL_13, "13") X(CHANNEL_14, "14") \
    X(CHANNEL_15, "15") X(CHANNEL_16, "16")

#define BAND_STARTS(X) \
    X(START_STEADY, "steady") X(START_EMPTY, "empty") X(START_RINGING, "ringing") X(START_RANDOM, "random_ringing")

#define PAF_SHAPES(X) X(PAF_GAUSS, "gauss") X(PAF_CAUCHY, "cauchy")

#define PAF_CORRECTIONS(X) X(CORRECT_OFF, "off") X(CORRECT_PARTIAL, "partial") X(CORRECT_POWER, "power")

#define WAVE_MODULATORS(X) X(MODULATOR_SINE, "sine") X(MODULATOR_SECOND, "second")

#define SHAPING_MODES(X) X(SHAPING_OFF, "off") X(SHAPING_BIPOLAR, "bipolar") X(SHAPING_UNIPOLAR, "unipolar")

#define ADD_SIGNALS(X) \
    X(SIGNAL_OFF, "off") X(SIGNAL_WAVE, "wave") X(SIGNAL_WHITE, "white") X(SIGNAL_PINK, "pink") \
    X(SIGNAL_CONSTANT, "constant")

#define MODULATIONS(X) \
    X(MODULATE_OFF, "off") X(MODULATE_MORPH, "morph") X(MODULATE_RING, "ring") X(MODULATE_PHASE, "phase") \
    X(MODULATE_FREQUENCY, "frequency") X(MODULATE_PULSE, "pulse")

#define WAVES(X) \
    X(WAVE_SINE, "sine") X(WAVE_SAW, "saw") X(WAVE_SQUARE, "square") X(WAVE_TRIANGLE, "triangle") \
    X(WAVE_PULSE, "pulse") X(WAVE_RAMP, "ramp") X(WAVE_TRAPEZOID, "trapezoid") X(WAVE_POWER, "power") \
    X(WAVE_BELL, "bell") X(WAVE_RECTIFIED, "rectified") X(WAVE_ARCH, "arch") X(WAVE_BURST, "burst") \
    X(WAVE_BENT_SINE, "bent_sine") X(WAVE_CHIRP, "chirp") X(WAVE_BENT_HUMP, "bent_hump") \
    X(WAVE_CHEBYSHEV, "chebyshev") X(WAVE_SOFT_SQUARE, "soft_square") X(WAVE_SPIKE, "spike") \
    X(WAVE_ELLIPSE, "ellipse") X(WAVE_POWER_SINE, "power_sine") X(WAVE_CUSTOM, "custom")

#define WARPS(X) \
    X(WARP_OFF, "off") X(WARP_REPEAT, "repeat") X(WARP_SINE, "sine") X(WARP_PULSE, "pulse") \
    X(WARP_CHOP, "chop")

#define SHAPERS(X) \
    X(SHAPER_OFF, "off") X(SHAPER_ARCTANGENT, "arctangent") X(SHAPER_SKEWED_SINE, "skewed_sine") \
    X(SHAPER_CUBIC_FOLD, "cubic_fold") X(SHAPER_SINE, "sine") X(SHAPER_QUANTIZE, "quantize") \
    X(SHAPER_TRIANGLE_FOLD, "triangle_fold") X(SHAPER_CLIP, "clip") X(SHAPER_CLIP_TOP, "clip_top") \
    X(SHAPER_CLIP_BOTTOM, "clip_bottom") X(SHAPER_DEAD_ZONE, "dead_zone") X(SHAPER_WRAP, "wrap") \
    X(SHAPER_SKEWED_CUBIC, "skewed_cubic") X(SHAPER_PARABOLA, "parabola") X(SHAPER_TANH, "tanh") \
    X(SHAPER_SOFT, "soft") X(SHAPER_CUBIC, "cubic") X(SHAPER_QUADRATIC, "quadratic")

#define HARMONIC_FILTERS(X) \
    X(HARMONIC_OFF, "off") X(HARMONIC_LOWPASS, "lowpass") X(HARMONIC_HIGHPASS, "highpass") \
    X(HARMONIC_BANDPASS, "bandpass") X(HARMONIC_BANDSTOP, "bandstop") X(HARMONIC_LOWSHELF, "lowshelf") \
    X(HARMONIC_HIGHSHELF, "highshelf") X(HARMONIC_COMB, "comb") X(HARMONIC_SINGLE, "single") \
    X(HARMONIC_DRAWN, "drawn")

#define ADJUSTMENTS(X) \
    X(ADJUST_OFF, "off") X(ADJUST_POWER, "power") X(ADJUST_GATE, "gate") X(ADJUST_LIMIT, "limit")

#define RESAMPLINGS(X) \
    X(RESAMPLE_OFF, "off") X(RESAMPLE_ON, "on") X(RESAMPLE_LINEAR, "linear")

#define MULTIPLES(X) \
    X(MULTIPLES_OFF, "off") X(MULTIPLES_ODD, "odd") X(MULTIPLES_KEEP, "keep") X(MULTIPLES_COPY, "copy")

#define VOWELS(X) \
    X(VOWEL_OFF, "off") X(VOWEL_A, "a") X(VOWEL_E, "e") X(VOWEL_I, "i") X(VOWEL_O, "o") X(VOWEL_U, "u")

#define SINGERS(X) \
    X(SINGER_BASS, "bass") X(SINGER_TENOR, "tenor") X(SINGER_ALTO, "alto") X(SINGER_SOPRANO, "soprano")

#define SPREAD_MODES(X) \
    X(MODE_SPREAD, "spread") X(MODE_DISCRETE, "discrete") X(MODE_CONTINUOUS, "continuous")

#define OVERLAPS(X) \
    X(OVERLAP_POWER, "power") X(OVERLAP_AMPLITUDE, "amplitude")

#define POSITION_LAWS(X) \
    X(LAW_HARMONIC, "harmonic") X(LAW_STIFF, "stiff") X(LAW_BEND, "bend") X(LAW_COMPRESS, "compress") \
    X(LAW_EXPAND, "expand") X(LAW_WAVE, "wave") X(LAW_CURVE, "curve") X(LAW_OFFSET, "offset")

#define PROFILE_HALVES(X) \
    X(HALF_BOTH, "both") X(HALF_UPPER, "upper") X(HALF_LOWER, "lower")

#define PROFILE_WINDOWS(X) \
    X(WINDOW_OFF, "off") X(WINDOW_GAUSS, "gauss") X(WINDOW_COSINE, "cosine") X(WINDOW_FLAT, "flat")

#define WINDOW_MODES(X) \
    X(WINDOW_MODE_MIX, "mix") X(WINDOW_MODE_MULTIPLY, "multiply") X(WINDOW_MODE_DIVIDE, "divide") \
    X(WINDOW_MODE_DIVIDE_INTO, "divide_into")

#define PROFILES(X) \
    X(PROFILE_GAUSS, "gauss") X(PROFILE_SQUARE, "square") X(PROFILE_EXPONENTIAL, "exponential") \
    X(PROFILE_SINGLE, "single") X(PROFILE_DETUNED, "detuned")

#define NORMALIZATIONS(X) X(NORMALIZE_POWER, "power") X(NORMALIZE_CLASSIC, "classic") \
    X(NORMALIZE_AVERAGED, "averaged")

#define FILTER_TYPES(X) \
    X(FILTER_OFF, "off") X(FILTER_LOWPASS, "lowpass") X(FILTER_HIGHPASS, "highpass") \
    X(FILTER_BANDPASS, "bandpass") X(FILTER_NOTCH, "notch") X(FILTER_LOWPASS1, "lowpass1") \
    X(FILTER_HIGHPASS1, "highpass1") X(FILTER_PEAK, "peak") X(FILTER_LOWSHELF, "lowshelf") \
    X(FILTER_HIGHSHELF, "highshelf") X(FILTER_FORMANT, "formant")

#define PLAY_MODES(X) \
    X(PLAY_POLY, "poly") X(PLAY_MONO, "mono") X(PLAY_LEGATO, "legato")

#define REPEATS(X) X(REPEAT_DAMP, "damp") X(REPEAT_RING, "ring")

#define PORTAMENTOS(X) \
    X(PORTAMENTO_OFF, "off") X(PORTAMENTO_ON, "on") X(PORTAMENTO_FINGERED, "fingered")

#define THRESHOLD_SIDES(X) \
    X(THRESHOLD_ABOVE, "above") X(THRESHOLD_BELOW, "below")

#define ROUTE_SOURCES(X) \
    X(FROM_OFF, "off") X(FROM_WHEEL, "wheel") X(FROM_PRESSURE, "pressure") \
    X(FROM_CHANNEL_PRESSURE, "channel_pressure") X(FROM_KEY_PRESSURE, "key_pressure") \
    X(FROM_VELOCITY, "velocity") X(FROM_KEY, "key") X(FROM_CC, "cc") X(FROM_BEND, "bend") \
    X(FROM_RANDOM, "random") X(FROM_LFO_1, "lfo1") X(FROM_LFO_2, "lfo2") X(FROM_LFO_3, "lfo3") \
    X(FROM_LFO_4, "lfo4") X(FROM_ENV_1, "env1") X(FROM_ENV_2, "env2") X(FROM_MACRO_1, "macro1") \
    X(FROM_MACRO_2, "macro2") X(FROM_MACRO_3, "macro3") X(FROM_MACRO_4, "macro4") X(FROM_MACRO_5, "macro5") \
    X(FROM_MACRO_6, "macro6") X(FROM_MACRO_7, "macro7") X(FROM_MACRO_8, "macro8") \
    X(FROM_RELEASE_VELOCITY, "release_velocity")

#define AMP_CURVES(X) X(AMP_CURVE_DB, "db") X(AMP_CURVE_LINEAR, "linear")

#define TREMOLO_CURVES(X) X(TREMOLO_DB, "db") X(TREMOLO_LINEAR, "linear") X(TREMOLO_BIPOLAR, "bipolar")

#define LFO_SHAPES(X) \
    X(LFO_SINE, "sine") X(LFO_TRIANGLE, "triangle") X(LFO_SQUARE, "square") X(LFO_RAMP_UP, "ramp_up") \
    X(LFO_RAMP_DOWN, "ramp_down") X(LFO_DECAY, "decay") X(LFO_FAST_DECAY, "fast_decay") \
    X(LFO_SAMPLE_HOLD, "sample_hold")

#define LFO_STARTS(X) X(LFO_AT_PHASE, "phase") X(LFO_AT_RANDOM, "random") X(LFO_CONTINUOUS, "continuous")

#define CLOCKS(X) X(CLOCK_AUTO, "auto") X(CLOCK_INTERNAL, "internal") X(CLOCK_MIDI, "midi") X(CLOCK_HOST, "jack")

#define SEQ_MODES(X) \
    X(SEQ_OFF, "off") X(SEQ_STEPS, "steps") X(SEQ_TRANSPOSED, "transposed") X(SEQ_ARPEGGIO, "arpeggio")

#define ARPEGGIO_ORDERS(X) \
    X(ORDER_UP, "up") X(ORDER_DOWN, "down") X(ORDER_UP_DOWN, "up_down") X(ORDER_PLAYED, "played") \
    X(ORDER_RANDOM, "random") X(ORDER_CHORD, "chord")

#define BINDING_TYPES(X) X(BINDING_CC, "cc") X(BINDING_CC14, "cc14") X(BINDING_NRPN, "nrpn") \
    X(BINDING_PROGRAM, "program") X(BINDING_NOTE, "note")

#define BINDING_MODES(X) \
    X(BIND_ABSOLUTE, "absolute") X(BIND_PICKUP, "pickup") X(BIND_RELATIVE, "relative") \
    X(BIND_RELATIVE_OFFSET, "relative_offset") X(BIND_RELATIVE_SIGNED, "relative_signed")

#define REVERBS(X) \
    X(REVERB_NETWORK, "network") X(REVERB_COMBS, "combs") X(REVERB_RANDOM_COMBS, "random_combs") \
    X(REVERB_DETUNED_COMBS, "detuned_combs")

#define SWEEP_SHAPES(X) \
    X(SWEEP_SINE, "sine") X(SWEEP_TRIANGLE, "triangle")

/* In the order of FILTER_TYPES. */
#define BAND_TYPES(X) \
    X(BAND_OFF, "off") X(BAND_LOWPASS, "lowpass") X(BAND_HIGHPASS, "highpass") \
    X(BAND_BANDPASS, "bandpass") X(BAND_NOTCH, "notch") X(BAND_LOWPASS1, "lowpass1") \
    X(BAND_HIGHPASS1, "highpass1") X(BAND_PEAK, "peak") X(BAND_LOWSHELF, "lowshelf") \
    X(BAND_HIGHSHELF, "highshelf")

#define EFFECT_ROUTES(X) \
    X(ROUTE_NEXT, "next") X(ROUTE_OUTPUT, "output") X(ROUTE_WET_TO_NEXT, "wet_to_next")

#define LAYER_OUTPUTS(X) \
    X(OUTPUT_FX_1, "fx1") X(OUTPUT_FX_2, "fx2") X(OUTPUT_FX_3, "fx3") X(OUTPUT_DRY, "dry")

#define INSERT_PLACES(X) \
    X(INSERT_ON_MASTER, "master") X(INSERT_ON_1, "1") X(INSERT_ON_2, "2") X(INSERT_ON_3, "3") \
    X(INSERT_ON_4, "4") X(INSERT_ON_5, "5") X(INSERT_ON_6, "6") X(INSERT_ON_7, "7") X(INSERT_ON_8, "8") \
    X(INSERT_ON_9, "9") X(INSERT_ON_10, "10") X(INSERT_ON_11, "11") X(INSERT_ON_12, "12") \
    X(INSERT_ON_13, "13") X(INSERT_ON_14, "14") X(INSERT_ON_15, "15") X(INSERT_ON_16, "16")

/* Each list, and how many of its choices a fader's travel spans. That count is permanent once released, so
 * that a new choice shifts no position; later choices are reached by name, by number and by increments. */
#define ALL_CHOICES(X) \
    X(TREMOLO_CURVES, 3) X(ADD_SIGNALS, 5) X(MODULATIONS, 6) X(BAND_STARTS, 4) X(PAF_SHAPES, 2) \
    X(PAF_CORRECTIONS, 3) X(WAVE_MODULATORS, 2) X(SHAPING_MODES, 3) X(SWITCHES, 2) X(CHANNELS, 17) \
    X(WAVES, 21) X(PROFILES, 5) X(NORMALIZATIONS, 3) X(FILTER_TYPES, 11) X(AMP_CURVES, 2) \
    X(LFO_SHAPES, 8) X(LFO_STARTS, 3) X(WARPS, 5) X(SHAPERS, 18) X(HARMONIC_FILTERS, 10) X(ADJUSTMENTS, 4) \
    X(RESAMPLINGS, 3) X(MULTIPLES, 4) X(VOWELS, 6) X(SINGERS, 4) X(SPREAD_MODES, 3) X(OVERLAPS, 2) \
    X(POSITION_LAWS, 8) X(PROFILE_HALVES, 3) X(PROFILE_WINDOWS, 4) X(WINDOW_MODES, 4) X(PLAY_MODES, 3) \
    X(PORTAMENTOS, 3) X(THRESHOLD_SIDES, 2) X(SEQ_MODES, 4) X(ARPEGGIO_ORDERS, 6) X(REPEATS, 2) \
    X(ROUTE_SOURCES, 10) X(CLOCKS, 4) X(BINDING_TYPES, 3) X(BINDING_MODES, 5) \
    X(REVERBS, 4) X(SWEEP_SHAPES, 2) X(BAND_TYPES, 10) X(EFFECT_ROUTES, 3) \
    X(LAYER_OUTPUTS, 4) X(INSERT_PLACES, 17)

#define CHOICE_ENUMERATOR(id, name) id,
#define CHOICE_ENUM(list, on_fader) enum { list(CHOICE_ENUMERATOR) list##_COUNT, list##_ON_FADER = (on_fader) };
ALL_CHOICES(CHOICE_ENUM)
/* clang-format on */

/* Each source and effect declares its own choices. The second enum of each pair counts the positions, and
 * cannot name one twice. */
#define PARAM(...)
enum {
#define SOURCE_TYPE(id, position, name) SOURCE_##id = (position),
#include "params/source_list.def"
};
enum {
#define SOURCE_TYPE(id, position, name) SOURCE_AT_##position,
#include "params/source_list.def"
    SOURCES_COUNT,
    SOURCES_ON_FADER = 5
};
#undef PARAM

enum {
    EFFECT_OFF,
#define EFFECT_TYPE(id, position, name) EFFECT_##id = (position),
#include "params/effect_list.def"
};
enum {
    EFFECT_TYPE_AT_0,
#define EFFECT_TYPE(id, position, name) EFFECT_TYPE_AT_##position,
#include "params/effect_list.def"
    EFFECT_TYPES_COUNT,
    EFFECT_TYPES_ON_FADER = 10
};

enum {
    PRESET_NONE,
#define EFFECT_PRESET(id, position, name) PRESET_##id = (position),
#include "params/effect_list.def"
};
enum {
    EFFECT_PRESET_AT_0,
#define EFFECT_PRESET(id, position, name) EFFECT_PRESET_AT_##position,
#include "params/effect_list.def"
    EFFECT_PRESETS_COUNT,
    EFFECT_PRESETS_ON_FADER = 36
};
