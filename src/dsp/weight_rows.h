/* The long interpolator's weights, as straight lines between many fractions. With four lanes and no fused
 * multiplies, looking them up is cheaper than working them out. Any thread. */
#pragma once

#include <stdalign.h>

#include "dsp/quad.h"

/* Twice as many would be a decibel purer on the highest keys, but gain little, as they crowd the cache. */
enum { WEIGHT_ROW_BITS = 7, WEIGHT_ROWS = 1 << WEIGHT_ROW_BITS };

/* A weight is its start plus its slope times the fraction less one half. The first quads are those of the
 * first four taps; the second those of the last two, each twice. */
typedef struct {
    alignas(64) Quad starts[2];
    Quad slopes[2];
} WeightRow;

/* Filled in when the library is loaded. Only x86 has them. */
extern WeightRow weight_rows[WEIGHT_ROWS];
