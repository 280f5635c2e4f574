#include "tables/waves.h"

#include "dsp/fastmath.h"
#include "params/choices.h"

enum { WARP_TYPE, WARP_DEPTH, WARP_PHASE, WARP_RATIO, POWER_SINE_NESTING = 16 };

#define SHAPE_MARGIN 0.001F

static float sine(float cycles)
{
    return sinf(2 * PI_F * cycles);
}

/* A cosine built by halving, each time to a power: 1/2 gives the true one. */
static float nested_cosine(float x, float power)
{
    float value = 0;
    for (int depth = POWER_SINE_NESTING; depth >= 0; depth--) {
        float phase = wrap_unit(ldexpf(x, depth));
        value = copysignf(powf(0.5F + 0.5F * value, power), fabsf(phase - 0.5F) - 0.25F);
    }
    return value;
}

/* The waves that are drawn from the middle of the cycle outwards; `centred` runs from -1 to 1. */
static float symmetric_wave(int wave, float a, float centred)
{
    float from_edge = 1 - fabsf(centred);
    switch (wave) {
    case WAVE_BELL:
        return 2 * expf(-centred * centred * (expf(8 * a) + 5)) - 1;
    case WAVE_BURST:
        return sine(0.5F * clamp(centred * exp2f(7 * (a - 0.5F)), -1, 1));
    case WAVE_BENT_SINE:
        return copysignf(sine(0.5F * powf(from_edge, powf(3, 8 * (a - 0.5F)))), centred);
    case WAVE_BENT_HUMP:
        return -powf(sine(0.5F * powf(from_edge, powf(3, 9 * (a - 0.5F)))), 2);
    case WAVE_CHEBYSHEV:
        return cosf((1 + 30 * a * a * a) * acosf(centred));
    case WAVE_SPIKE:
        return max_of(0, 1 - 1.5F * fabsf(centred) / a);
    default: /* ellipse */
        return copysignf(sqrtf(max_of(0, 1 - powf((2 * from_edge - 1) / (2 - 2 * a), 2))), -centred);
    }
}

float wave_at(int wave, float shape, float x)
{
    float a = clamp(shape, SHAPE_MARGIN, 1 - SHAPE_MARGIN);
    switch (wave) {
    case WAVE_SINE:
        return sine(x);
    case WAVE_SAW:
        return 1 - 2 * x;
    case WAVE_SQUARE:
        return x < 0.5F ? 1 : -1;
    case WAVE_TRIANGLE:
        return triangle_wave(x);
    case WAVE_PULSE:
        return x < a ? -1 : 1;
    case WAVE_RAMP:
        return 2 * (x < a ? x / a : (1 - x) / (1 - a)) - 1;
    case WAVE_TRAPEZOID:
        return clamp(-triangle_wave(x) / (1 - a), -1, 1);
    case WAVE_POWER:
        return 2 * powf(x, expf(10 * a - 5)) - 1;
    case WAVE_RECTIFIED:
        return max_of(0, 1 - 2 * a - sine(x + 0.25F)) / (1 - a) - 1;
    case WAVE_ARCH:
        return 2 * sine(0.5F * powf(x, expf(5 * a - 2.5F))) - 1;
    case WAVE_CHIRP:
        return sine(0.5F * x) * sine(2 * PI_F * x * x * powf(3, 8 * (a - 0.5F)));
    case WAVE_SOFT_SQUARE:
        return -atanf((160 * a * a * a * a + 0.001F) * sine(x));
    case WAVE_POWER_SINE:
        return nested_cosine(x + 0.75F, 2 * a);
    default:
        return symmetric_wave(wave, a, 2 * x - 1);
    }
}

float warp_time(const float *params, float x)
{
    float depth = params[WARP_DEPTH];
    float phase = params[WARP_PHASE] / 360;
    float ratio = params[WARP_RATIO];
    switch ((int)params[WARP_TYPE]) {
    case WARP_REPEAT:
        return wrap_unit(ratio * x + depth * sine(x + phase));
    case WARP_SINE:
        return wrap_unit(x + depth * sine(ratio * x + phase));
    case WARP_PULSE:
        return wrap_unit(x + depth * powf(fabsf(sine(0.5F * (x + phase))), 2 * fabsf(ratio)));
    case WARP_CHOP:
        return wrap_unit(ratio * x + phase);
    default:
        return x;
    }
}
