/* Runs the chains that bands.c describes and tunes. */
#include "dsp/noise.h"
#include "dsp/wide.h"
#include "engine/sources/bands.h"

#define SILENT_WEIGHT 1e-7F
#define ALWAYS_INLINE static inline __attribute__((always_inline))

enum {
    SIDES_AT_ONCE = WIDE_LANES / BAND_LANES,
    MAX_ROWS = 2 * MAX_SUB_BANDS / WIDE_LANES,
    MOST_PAIRED_STAGES = 3, /* with more, two rows would not fit the registers */
};

/* As much of a group as fills a vector: one side, or both. */
typedef struct {
    BandGroup *group;
    int side;
    Quad weight, weight_step;
} Row;

/* Each frame has a quad for each side. */
typedef struct {
    alignas(64) float noise[TICK_FRAMES][2][BAND_LANES];
    float sums[TICK_FRAMES][2][BAND_LANES];
} Signals;

ALWAYS_INLINE Wide widen(const Quad *quad)
{
    const float *rows[] = {[0] = (const float *)quad, [4] = (const float *)quad};
    return wide_load_quads(rows, 0);
}

/* A stage waits for its own last result, and a second row fills that time. `count` and `stages` are
 * constants, so that the states stay in registers. */
ALWAYS_INLINE void run_rows(const Row *rows, int count, int stages, Signals *signals, int frames)
{
    Wide bands[2][MAX_FILTER_STAGES], lows[2][MAX_FILTER_STAGES];
    Wide turns[2], dampings[2], input_gains[2], weights[2], weight_steps[2];
    int sides[2];
    for (int row = 0; row < count; row++) {
        const BandGroup *group = rows[row].group;
        sides[row] = SIDES_AT_ONCE == 1 ? rows[row].side : 0;
        turns[row] = widen(&group->turn);
        dampings[row] = widen(&group->damping);
        input_gains[row] = widen(&group->input_gain);
        weights[row] = widen(&rows[row].weight);
        weight_steps[row] = widen(&rows[row].weight_step);
#pragma GCC unroll 5
        for (int stage = 0; stage < stages; stage++) {
            bands[row][stage] = wide_load((const float *)&group->states[stage].band[sides[row]]);
            lows[row][stage] = wide_load((const float *)&group->states[stage].low[sides[row]]);
        }
    }
    for (int i = 0; i < frames; i++) {
#pragma GCC unroll 2
        for (int row = 0; row < count; row++) {
            Wide signal = input_gains[row] * wide_load(signals->noise[i][sides[row]]);
#pragma GCC unroll 5
            for (int stage = 0; stage < stages; stage++) {
                Wide before = bands[row][stage];
                lows[row][stage] += turns[row] * before;
                bands[row][stage] =
                    before + dampings[row] * (signal - before) - turns[row] * lows[row][stage];
                signal = bands[row][stage] + before;
            }
            float *sum = signals->sums[i][sides[row]];
            weights[row] += weight_steps[row];
            wide_store(sum, wide_load(sum) + weights[row] * signal);
        }
    }
    for (int row = 0; row < count; row++) {
        BandGroup *group = rows[row].group;
        group->weight = (Quad){weights[row][0], weights[row][1], weights[row][2], weights[row][3]};
#pragma GCC unroll 5
        for (int stage = 0; stage < stages; stage++) {
            wide_store((float *)&group->states[stage].band[sides[row]], bands[row][stage]);
            wide_store((float *)&group->states[stage].low[sides[row]], lows[row][stage]);
        }
    }
}

ALWAYS_INLINE void run_all(const Row *rows, int count, int stages, Signals *signals, int frames)
{
    int done = 0;
    for (; stages <= MOST_PAIRED_STAGES && done + 2 <= count; done += 2)
        run_rows(rows + done, 2, stages, signals, frames);
    for (; done < count; done++)
        run_rows(rows + done, 1, stages, signals, frames);
}

static bool is_heard(const BandGroup *group)
{
    IntQuad has_weight = group->weight + group->weight_goal > SILENT_WEIGHT;
    return has_weight[0] | has_weight[1] | has_weight[2] | has_weight[3];
}

/* Gives every lane its side's noise, and clears the sums. */
static void prepare(Signals *signals, bool is_stereo, Random *random)
{
    Bus noise;
    noise_white(random, noise.left);
    if (is_stereo)
        noise_white(random, noise.right);
    const float *sides[2] = {noise.left, is_stereo ? noise.right : noise.left};
    for (int i = 0; i < TICK_FRAMES; i += 4) {
        for (int side = 0; side < 2; side += SIDES_AT_ONCE) {
            Wide four = wide_load_quads((const float *[]){[0] = sides[side], [4] = sides[1]}, i);
            const Wide spread[] = {WIDE_SHUFFLE(four, four, 0, 0, 0, 0), WIDE_SHUFFLE(four, four, 1, 1, 1, 1),
                                   WIDE_SHUFFLE(four, four, 2, 2, 2, 2),
                                   WIDE_SHUFFLE(four, four, 3, 3, 3, 3)};
            for (int frame = 0; frame < 4; frame++) {
                wide_store(signals->noise[i + frame][side], spread[frame]);
                wide_store(signals->sums[i + frame][side], (Wide){0});
            }
        }
    }
}

/* A mono sound may have been run for the left side alone. */
static void add_lanes(const Signals *signals, bool is_stereo, Bus *out)
{
    for (int side = 0; side < 2; side += SIDES_AT_ONCE) {
        for (int i = 0; i < TICK_FRAMES; i += 4) {
            Wide four[4];
            for (int frame = 0; frame < 4; frame++)
                four[frame] = wide_load(signals->sums[i + frame][is_stereo ? side : 0]);
            wide_transpose(four);
            wide_store_quads((float *)out + side * TICK_FRAMES + i, TICK_FRAMES,
                             (four[0] + four[1]) + (four[2] + four[3]));
        }
    }
}

void bands_render(BandGroup *const *groups, int count, int stages, bool is_stereo, float glide_share,
                  Random *random, Bus *out, int frames)
{
    Row rows[MAX_ROWS];
    int row_count = 0;
    for (int index = 0; index < count; index++) {
        BandGroup *group = groups[index];
        Quad step = (group->weight_goal - group->weight) * (glide_share / TICK_FRAMES);
        for (int side = 0; side <= is_stereo && is_heard(group); side += SIDES_AT_ONCE)
            rows[row_count++] = (Row){group, side, group->weight, step};
    }
    Signals signals;
    prepare(&signals, is_stereo, random);
    switch (stages) {
#define RUN(stages_)                                         \
    case stages_:                                            \
        run_all(rows, row_count, stages_, &signals, frames); \
        break
        RUN(1);
        RUN(2);
        RUN(3);
        RUN(4);
        RUN(5);
    default:
        break;
    }
    add_lanes(&signals, is_stereo, out);
}
