/* What the reverb's algorithms share: sixteen delay lines that each lose level and treble. Audio thread. */
#pragma once

#include "effects/effect.h"

#define tank_read PER_KERNEL(tank_read)
#define reverb_gain PER_KERNEL(reverb_gain)
#define network_prepare PER_KERNEL(network_prepare)
#define network_aim PER_KERNEL(network_aim)
#define network_run PER_KERNEL(network_run)
#define combs_prepare PER_KERNEL(combs_prepare)
#define combs_aim PER_KERNEL(combs_aim)
#define combs_run PER_KERNEL(combs_run)

enum { REVERB_LINES = 16, DIFFUSERS = 3, DIFFUSER_LINES = 8, ALL_PASSES = 4, DETUNER_TAPS = 16 };

typedef float Rows[REVERB_LINES][TICK_FRAMES]; /* aligned as a bus is */

typedef struct {
    Delay delay;
    int frames;
} Line;

typedef struct {
    Line lines[REVERB_LINES];                             /* none shorter than a tick */
    float start_gains[REVERB_LINES], gains[REVERB_LINES]; /* at the tick's two ends */
    bool gains_move;
    float poles[REVERB_LINES], states[REVERB_LINES];
    Ramp input;
} Tank;

static inline Line line_place(Arena *arena, float frames)
{
    return (Line){delay_place(arena, frames), (int)frames};
}

/* An unscaled Hadamard matrix over four signals, `stride` apart. */
static inline void mix_four(Wide *x, int stride)
{
    Wide sum1 = x[0] + x[stride], difference1 = x[0] - x[stride];
    Wide sum2 = x[2 * stride] + x[3 * stride], difference2 = x[2 * stride] - x[3 * stride];
    x[0] = sum1 + sum2;
    x[stride] = difference1 + difference2;
    x[2 * stride] = sum1 - sum2;
    x[3 * stride] = difference2 - difference1;
}

/* Reads the span from every line, with its losses. If it `mixes`, each four rows in turn pass mix_four(). */
void tank_read(Tank *tank, bool mixes, Rows rows, Span span);

/* The gain after a delay, in the decay that the parameters give. */
float reverb_gain(const EffectAim *aim, float frames);

typedef struct {
    float starts[REVERB_LINES / 2], steps[REVERB_LINES / 2]; /* before the tick, and for each of its frames */
} PairWeights;

typedef struct {
    Delay inputs[2]; /* the first diffuser's lines are taps on these */
    int first_frames[DIFFUSER_LINES];
    Line diffusers[DIFFUSERS - 1][DIFFUSER_LINES];
    float mean_frames;
    float phases[REVERB_LINES / 2];
    PairWeights differences, sums; /* of each pair's angle: its cosine less its sine, and plus its sine */
} Network;

/* The aims take `has_changed`, false while the decay, the damping and the freeze are as they were. */
void network_prepare(Network *network, Tank *tank, float size, float rate_hz, Arena *arena);
void network_aim(Network *network, Tank *tank, const EffectAim *aim, bool has_changed);
void network_run(Network *network, Tank *tank, Bus *bus, Span span);

typedef struct {
    Line all_passes[2][ALL_PASSES];
    float level;
    bool is_detuned;
    Delay detuner;
    float periods_s[DETUNER_TAPS], phases[DETUNER_TAPS];
    Ramp taps[DETUNER_TAPS];
} Combs;

void combs_prepare(Combs *combs, Tank *tank, const float *params, float rate_hz, Arena *arena);
void combs_aim(Combs *combs, Tank *tank, const EffectAim *aim, bool has_changed);
void combs_run(Combs *combs, Tank *tank, Bus *bus, Span span);
