/* A stage is the bilinear band-pass a (1 - z^-2) / ((1 + a) - 2 cos w z^-1 + (1 - a) z^-2), run as two
 * integrators in a loop:
 *
 *     low += turn band;  band += damping (in - band) - turn low;  out = band + the band before
 *
 * Frequency and damping then each have a float of their own, where the direct form would lose both in
 * coefficients next to 2 and 1. A stage has a gain of 2 at its centre, which the input's gain allows for. */
#include "engine/sources/bands.h"

#include "dsp/noise.h"

#define WIDEST_OCTAVES 25.0F
#define LOWEST_HZ 10.0F      /* a band fades in over the octave above this */
#define TOP_MARGIN_HZ 200.0F /* and out over this much below half the rate */
#define SILENT_WEIGHT 1e-7F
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
            group->states[stage][side].band[lane] = bands[stage];
            group->states[stage][side].low[lane] = lows[stage];
        }
    }
}

/* These choose by masks, as compilers will not vectorise a branch that guards arithmetic. */
typedef int32_t IntLanes __attribute__((vector_size(sizeof(BandLanes))));
#define EVERY(x) ((BandLanes){0} + (x))
#define CHOOSE(is_first, a, b) ((BandLanes)(((is_first) & (IntLanes)(a)) | (~(is_first) & (IntLanes)(b))))
#define LEAST(a, b) CHOOSE((a) < (b), a, b)
#define MOST(a, b) CHOOSE((a) > (b), a, b)
#define ALWAYS_INLINE static inline __attribute__((always_inline))

ALWAYS_INLINE void confine(BandLanes *x, float low, float high)
{
    *x = MOST(*x, EVERY(low));
    *x = LEAST(*x, EVERY(high));
}

ALWAYS_INLINE void take_root(BandLanes *x)
{
    float *lanes = (float *)x;
    for (int lane = 0; lane < BAND_LANES; lane++)
        lanes[lane] = sqrtf(lanes[lane]);
}

ALWAYS_INLINE void take_exp2(BandLanes *x)
{
    confine(x, -40, 40);
    IntLanes biased = __builtin_convertvector(*x + 127.5F, IntLanes);
    BandLanes fraction = *x - __builtin_convertvector(biased - 127, BandLanes);
    *x = (BandLanes)(biased << 23) * EXP2_NEAR_ZERO(fraction);
}

ALWAYS_INLINE void take_sinh(BandLanes *x)
{
    BandLanes square = *x * *x, grown = *x * (float)M_LOG2E;
    take_exp2(&grown);
    *x =
        CHOOSE(*x < 0.5F, *x * (1 + square * (1.0F / 6 + square * (1.0F / 120))), 0.5F * (grown - 1 / grown));
}

/* The states circle on an ellipse that depends on the turn. Carrying them over to the new one keeps the
 * amplitude, so that no modulation can pump a narrow band up. */
ALWAYS_INLINE void change_turn(BandGroup *group, const BandLanes *turn, const BandLanes *skew, int stages)
{
    BandLanes stretch = group->skew / *skew, shear = 0.5F * (group->turn - *turn * stretch);
    for (int stage = 0; stage < stages; stage++) {
        for (BandState *state = group->states[stage]; state < group->states[stage] + 2; state++) {
            state->low += shear * state->band;
            state->band *= stretch;
        }
    }
    group->turn = *turn;
    group->skew = *skew;
}

ALSO_WIDE void bands_tune(BandGroup *group, const BandTuning *tuning, int stages, float rate_hz)
{
    BandLanes hz = group->ratio * tuning->fundamental_hz + tuning->offset_hz;
    BandLanes above = hz * (1 / LOWEST_HZ) - 1, below = (rate_hz / 2 - hz) * (1 / TOP_MARGIN_HZ);
    BandLanes edge = LEAST(above, below);
    confine(&edge, 0, 1);
    group->weight_goal = group->level * edge * edge * (3 - 2 * edge);
    confine(&hz, LOWEST_HZ, rate_hz / 2 - TOP_MARGIN_HZ);

    BandLanes octaves = (group->log_ratio + log2f(tuning->fundamental_hz / 1000)) * tuning->width_scale;
    take_exp2(&octaves);
    octaves *= group->width * tuning->width_octaves;
    confine(&octaves, 1e-9F, WIDEST_OCTAVES);
    octaves *= tuning->widening;

    BandLanes half_turn = hz * (0.5F / rate_hz), rest = 0.25F - half_turn;
    BandLanes sine = SINE_QUARTER(half_turn), cosine = SINE_QUARTER(rest);
    BandLanes narrow_alpha = (4 * PI_F * HALF_LN_2) * octaves * half_turn;
    BandLanes alpha = narrow_alpha / (2 * sine * cosine);
    take_sinh(&alpha);
    alpha *= 2 * sine * cosine;
    alpha = LEAST(alpha, octaves);
    confine(&alpha, 0, 1);

    /* A narrow stage passes a share alpha of white noise's power, and the gain undoes that. Beyond about two
     * octaves a band takes in more Hz than this law expects, and is louder (by 2 dB for one stage of five
     * octaves); once it fills the spectrum it can take in no more, and is quieter. */
    BandLanes passed = 4 * chain_powers[stages - 1] * narrow_alpha;
    take_root(&passed);
    group->input_gain = 1 / passed;

    BandLanes shrink = 1 / (1 + alpha), turn = 4 * sine * sine * shrink;
    BandLanes skew = (cosine * cosine + alpha) * shrink;
    take_root(&turn);
    take_root(&skew);
    group->damping = 2 * alpha * shrink;
    change_turn(group, &turn, &skew, stages);
}

/* `stages` is a constant, so that the states stay in registers. */
ALWAYS_INLINE void run_group(BandGroup *restrict group, int stages, const BandLanes *restrict weight_step,
                             const Bus *restrict noise, BandLanes sums[restrict 2][TICK_FRAMES], int frames)
{
    BandState states[MAX_FILTER_STAGES][2];
    for (int stage = 0; stage < stages; stage++)
        for (int side = 0; side < 2; side++)
            states[stage][side] =
                (BandState){group->states[stage][side].band, group->states[stage][side].low};
    BandLanes weight = group->weight;
    for (int i = 0; i < frames; i++) {
        weight += *weight_step;
#pragma GCC unroll 2
        for (int side = 0; side < 2; side++) {
            BandLanes signal = group->input_gain * (side ? noise->right : noise->left)[i];
#pragma GCC unroll 5
            for (int stage = 0; stage < stages; stage++) {
                BandLanes before = states[stage][side].band;
                states[stage][side].low += group->turn * before;
                states[stage][side].band =
                    before + group->damping * (signal - before) - group->turn * states[stage][side].low;
                signal = states[stage][side].band + before;
            }
            sums[side][i] += weight * signal;
        }
    }
    for (int stage = 0; stage < stages; stage++)
        for (int side = 0; side < 2; side++)
            group->states[stage][side] = (BandState){states[stage][side].band, states[stage][side].low};
    group->weight = weight;
}

static inline bool is_heard(const BandGroup *group)
{
    bool has_weight = false;
    for (int lane = 0; lane < BAND_LANES; lane++)
        has_weight |= group->weight[lane] + group->weight_goal[lane] > SILENT_WEIGHT;
    return has_weight;
}

ALSO_WIDE void bands_render(BandGroup *const *groups, int count, int stages, bool is_stereo,
                            float glide_share, Random *random, Bus *out, int frames)
{
    Bus noise;
    noise_white(random, noise.left);
    if (is_stereo)
        noise_white(random, noise.right);
    else
        memcpy(noise.right, noise.left, sizeof noise.right);

    BandLanes sums[2][TICK_FRAMES] = {0};
    for (int index = 0; index < count; index++) {
        BandGroup *group = groups[index];
        BandLanes step = (group->weight_goal - group->weight) * (glide_share / TICK_FRAMES);
        switch (is_heard(group) ? stages : 0) {
#define RUN(stages_)                                            \
    case stages_:                                               \
        run_group(group, stages_, &step, &noise, sums, frames); \
        break
            RUN(1);
            RUN(2);
            RUN(3);
            RUN(4);
            RUN(5);
        default:
            break;
        }
    }
    for (int side = 0; side < 2; side++) {
        const float *lanes = (const float *)sums[side];
        for (int i = 0; i < TICK_FRAMES; i++) {
            float sum = 0;
            for (int lane = 0; lane < BAND_LANES; lane++)
                sum += lanes[i * BAND_LANES + lane];
            noise.left[i] = sum;
        }
        memcpy(bus_side(out, side), noise.left, sizeof noise.left);
    }
}
