/* The analogue prototype of each type of filter. Any thread. */
#pragma once

#include "dsp/svf.h"
#include "params/params.h"

/* One of `stages` equal stages, which together have this Q and gain. Below a Q of 1 there is no peak to
 * share out, so each stage has it all. */
static inline SvfResponse filter_response(int type, int stages, float q, float gain_db)
{
    if (stages > 1) {
        q = q > 1 ? fast_exp2(log2f(q) / (float)stages) : q;
        gain_db /= (float)stages;
    }
    float damping = 1 / q;
    float root = gain_db == 0 ? 1 : db_to_gain(0.5F * gain_db);
    float gain = root * root;
    switch (type) {
    case FILTER_LOWPASS:
        return (SvfResponse){0, 0, gain, damping, 1};
    case FILTER_HIGHPASS:
        return (SvfResponse){gain, 0, 0, damping, 1};
    case FILTER_BANDPASS:
        return (SvfResponse){0, gain * damping, 0, damping, 1};
    case FILTER_NOTCH:
        return (SvfResponse){gain, 0, gain, damping, 1};
    case FILTER_LOWPASS1: /* Critically damped, with one of the two poles cancelled. */
        return (SvfResponse){0, gain, gain, 2, 1};
    case FILTER_HIGHPASS1:
        return (SvfResponse){gain, gain, 0, 2, 1};
    case FILTER_PEAK:
        return (SvfResponse){1, damping * root, 1, damping / root, 1};
    case FILTER_LOWSHELF:
        return (SvfResponse){1, damping * root, gain, damping, 1 / sqrtf(root)};
    case FILTER_HIGHSHELF:
        return (SvfResponse){gain, damping * root, 1, damping, sqrtf(root)};
    default:
        return (SvfResponse){1, damping, 1, damping, 1};
    }
}
