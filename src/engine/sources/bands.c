/* A stage is the bilinear band-pass a (1 - z^-2) / ((1 + a) - 2 cos w z^-1 + (1 - a) z^-2), run as two
 * integrators in a loop:
 *
 *     low += turn band;  band += damping (in - band) - turn low;  out = band + the band before
 *
 * Frequency and damping then each have a float of their own, where the direct form would lose both in
 * coefficients next to 2 and 1. A stage has a gain of 2 at its centre, which the input's gain allows for. */
#include "engine/sources/bands.h"

#define WIDEST_OCTAVES 25.0F
#define LOWEST_HZ 10.0F      /* a band fades in over the octave above this */
#define TOP_MARGIN_HZ 200.0F /* and out over this much below half the rate */
#define HALF_LN_2 (0.5F * (float)M_LN2)

/* The power that 1 to 5 narrow stages pass, over that of one: the central binomial coefficients. */
static const float chain_powers[MAX_FILTER_STAGES] = {1, 2, 6, 20, 70};

static float random_normal(Random *random)
{
    return (random_bipolar(random) + random_bipolar(random)) + random_bipolar(random);
}

/* In a chain that has always run, the stages are correlated as are the rows of Pascal's triangle, applied to
 * independent normal numbers. */
static void draw_steady(float values[MAX_FILTER_STAGES], int stages, Random *random)
{
    for (int stage = 0; stage < stages; stage++)
        values[stage] = random_normal(random) * 0.5F / sqrtf(chain_powers[stages - 1]);
    for (int row = 1; row < stages; row++)
        for (int stage = stages - 1; stage >= row; stage--)
            values[stage] += values[stage - 1];
}

void band_start(BandGroup *group, int lane, int stages, int start, float amplitude, bool is_stereo,
                Random *random)
{
    /* With no turn the two states are the axes of a circle, whose radius is half the output's amplitude. */
    group->turn[lane] = 0;
    group->skew[lane] = 1;
    float bands[MAX_FILTER_STAGES] = {0}, lows[MAX_FILTER_STAGES] = {0};
    for (int side = 0; side < 2; side++) {
        bool draws = side == 0 || is_stereo;
        if (draws && start == START_STEADY) {
            draw_steady(bands, stages, random);
            draw_steady(lows, stages, random);
        }
        for (int stage = 0; stage < stages; stage++) {
            if (draws && start >= START_RINGING) {
                float phase = random_unit(random), share = start == START_RANDOM ? random_unit(random) : 1;
                float radius = amplitude * share / (float)(1 << (stages - stage));
                bands[stage] = radius * sine_wave(phase);
                lows[stage] = radius * sine_wave(wrap_unit(phase + 0.25F));
            }
            group->states[stage].band[side][lane] = bands[stage];
            group->states[stage].low[side][lane] = lows[stage];
        }
    }
}

/* These choose by masks, as compilers will not vectorise a branch that guards arithmetic. */
#define EVERY(x) ((Quad){0} + (x))
#define CHOOSE(is_first, a, b) ((Quad)(((is_first) & (IntQuad)(a)) | (~(is_first) & (IntQuad)(b))))
#define LEAST(a, b) CHOOSE((a) < (b), a, b)
#define MOST(a, b) CHOOSE((a) > (b), a, b)
#define ALWAYS_INLINE static inline __attribute__((always_inline))

ALWAYS_INLINE void confine(Quad *x, float low, float high)
{
    *x = MOST(*x, EVERY(low));
    *x = LEAST(*x, EVERY(high));
}

ALWAYS_INLINE void take_root(Quad *x)
{
    float *lanes = (float *)x;
    for (int lane = 0; lane < BAND_LANES; lane++)
        lanes[lane] = sqrtf(lanes[lane]);
}

ALWAYS_INLINE void take_exp2(Quad *x)
{
    confine(x, -40, 40);
    *x = quad_exp2(*x);
}

ALWAYS_INLINE void take_sinh(Quad *x)
{
    Quad square = *x * *x, grown = *x * (float)M_LOG2E;
    take_exp2(&grown);
    *x =
        CHOOSE(*x < 0.5F, *x * (1 + square * (1.0F / 6 + square * (1.0F / 120))), 0.5F * (grown - 1 / grown));
}

/* The states circle on an ellipse that depends on the turn. Carrying them over to the new one keeps the
 * amplitude, so that no modulation can pump a narrow band up. */
ALWAYS_INLINE void change_turn(BandGroup *group, const Quad *turn, const Quad *skew, int stages)
{
    Quad stretch = group->skew / *skew, shear = 0.5F * (group->turn - *turn * stretch);
    for (int stage = 0; stage < stages; stage++) {
        BandState *state = &group->states[stage];
        for (int side = 0; side < 2; side++) {
            state->low[side] += shear * state->band[side];
            state->band[side] *= stretch;
        }
    }
    group->turn = *turn;
    group->skew = *skew;
}

void bands_tune(BandGroup *group, const BandTuning *tuning, int stages, float rate_hz)
{
    Quad hz = group->ratio * tuning->fundamental_hz + tuning->offset_hz;
    Quad above = hz * (1 / LOWEST_HZ) - 1, below = (rate_hz / 2 - hz) * (1 / TOP_MARGIN_HZ);
    Quad edge = LEAST(above, below);
    confine(&edge, 0, 1);
    group->weight_goal = group->level * edge * edge * (3 - 2 * edge);
    confine(&hz, LOWEST_HZ, rate_hz / 2 - TOP_MARGIN_HZ);

    Quad octaves = (group->log_ratio + log2f(tuning->fundamental_hz / 1000)) * tuning->width_scale;
    take_exp2(&octaves);
    octaves *= group->width * tuning->width_octaves;
    confine(&octaves, 1e-9F, WIDEST_OCTAVES);
    octaves *= tuning->widening;

    Quad half_turn = hz * (0.5F / rate_hz), rest = 0.25F - half_turn;
    Quad sine = SINE_QUARTER(half_turn), cosine = SINE_QUARTER(rest);
    Quad narrow_alpha = (4 * PI_F * HALF_LN_2) * octaves * half_turn;
    Quad alpha = narrow_alpha / (2 * sine * cosine);
    take_sinh(&alpha);
    alpha *= 2 * sine * cosine;
    alpha = LEAST(alpha, octaves);
    confine(&alpha, 0, 1);

    /* A narrow stage passes a share alpha of white noise's power, and the gain undoes that. Beyond about two
     * octaves a band takes in more Hz than this law expects, and is louder (by 2 dB for one stage of five
     * octaves); once it fills the spectrum it can take in no more, and is quieter. */
    Quad passed = 4 * chain_powers[stages - 1] * narrow_alpha;
    take_root(&passed);
    group->input_gain = 1 / passed;

    Quad shrink = 1 / (1 + alpha), turn = 4 * sine * sine * shrink;
    Quad skew = (cosine * cosine + alpha) * shrink;
    take_root(&turn);
    take_root(&skew);
    group->damping = 2 * alpha * shrink;
    change_turn(group, &turn, &skew, stages);
}
