/* What code may assume about the order of rows in the .def files. Any other order is free to change. */
#pragma once

#include <assert.h>

#include "params/params.h"

static_assert(OSC_WAVE == 0 && FILTER_TYPE == 0 && ENV_ATTACK == 0 && LFO_RATE == 0 && SWEEP_RATE == 0,
              "a shared group of rows is found by the row that opens it");

static_assert(FX_PRESET == 0 && FX_TYPE == 1 && FX_MIX == 2 && FX_LEVEL == 3 && FX_PAN == 4,
              "a slot opens with the rows that every type has");

static_assert(FILTER_VOWEL_2 == FILTER_VOWEL_1 + 1 && FILTER_VOWEL_3 == FILTER_VOWEL_1 + 2 &&
                  FILTER_VOWEL_4 == FILTER_VOWEL_1 + 3 && FILTER_VOWEL_5 == FILTER_VOWEL_1 + 4 &&
                  FILTER_VOWEL_6 == FILTER_VOWEL_1 + 5,
              "vowels are counted from the first");

/* Offsets from a warp's type. */
enum { WARP_ROW_DEPTH = 1, WARP_ROW_PHASE, WARP_ROW_RATIO };
#define IS_WARP(type)                                                                      \
    (type##_DEPTH - (type) == WARP_ROW_DEPTH && type##_PHASE - (type) == WARP_ROW_PHASE && \
     type##_RATIO - (type) == WARP_ROW_RATIO)
static_assert(IS_WARP(OSC_WARP) && IS_WARP(OSC_MODULATION), "both warps have their rows in one order");
#undef IS_WARP

/* Offsets from the first row of an EQ's band. */
enum { EQ_TYPE, EQ_FREQUENCY, EQ_GAIN, EQ_Q, EQ_STAGES, EQ_BAND_ROWS, EQ_BANDS = 8 };
#define EQ_BAND_ROW(band) (FX_EQ_1_TYPE + EQ_BAND_ROWS * (band))
#define IS_AT(n, row) (FX_EQ_##n##_##row == EQ_BAND_ROW(-1 + (n)) + EQ_##row)
#define IS_BAND(n) \
    (IS_AT(n, TYPE) && IS_AT(n, FREQUENCY) && IS_AT(n, GAIN) && IS_AT(n, Q) && IS_AT(n, STAGES))
static_assert(IS_BAND(1) && IS_BAND(2) && IS_BAND(3) && IS_BAND(4) && IS_BAND(5) && IS_BAND(6) &&
                  IS_BAND(7) && IS_BAND(8),
              "the EQ's bands follow each other");
#undef IS_BAND
#undef IS_AT

/* Offsets from the law that moves a source's partials. */
enum { POSITION_LAW, POSITION_AMOUNT, POSITION_SHAPE, POSITION_SNAP, POSITION_ROWS };
#define IS_AT(source, row) (P_##source##_##row - P_##source##_POSITIONS == (row))
static_assert(IS_AT(PAD, POSITION_AMOUNT) && IS_AT(PAD, POSITION_SHAPE) && IS_AT(PAD, POSITION_SNAP) &&
                  IS_AT(SUB, POSITION_AMOUNT) && IS_AT(SUB, POSITION_SHAPE) && IS_AT(SUB, POSITION_SNAP),
              "a law is followed by its settings");
#undef IS_AT

static_assert(P_WAVE_1_TABLE - P_WAVE_1_WAVE == P_WAVE_2_TABLE - P_WAVE_2_WAVE &&
                  P_WAVE_1_TABLE < P_WAVE_2_WAVE,
              "the second wave has the rows of the first, after them");

static_assert((int)P_AMP_VOLUME == (int)VOICE_ROW_AMP_VOLUME, "a layer opens with the rows of an oscillator");

/* An envelope's rows are followed by its curve or its depth. */
#define FOLLOWS(first, row) ((row) - (first) == ENV_PARAM_COUNT)
static_assert(FOLLOWS(P_AMP_ENV_ATTACK, P_AMP_ENV_CURVE) &&
                  FOLLOWS(P_FILTER_ENV_ATTACK, P_FILTER_ENV_DEPTH) &&
                  FOLLOWS(P_PITCH_ENV_ATTACK, P_PITCH_ENV_DEPTH) &&
                  FOLLOWS(P_SUB_ENV_ATTACK, P_SUB_ENV_DEPTH) &&
                  FOLLOWS(P_MODULATOR_ENV_ATTACK, P_MODULATOR_ENV_CURVE) &&
                  FOLLOWS(P_MODULATOR_PITCH_ATTACK, P_MODULATOR_PITCH_DEPTH),
              "an envelope's curve or depth follows it");
#undef FOLLOWS
