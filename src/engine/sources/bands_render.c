/* Runs the chains that bands.c describes and tunes. */
#include "dsp/noise.h"
#include "dsp/wide.h"
#include "engine/sources/bands.h"

#define SILENT_WEIGHT 1e-7F
#define ALWAYS_INLINE static inline __attribute__((always_inline))

enum {
    SIDES_AT_ONCE = WIDE_LANES / BAND_LANES,
    MAX_ROWS = 2 * MAX_SUB_BANDS / WIDE_LANES,
    MOST_PAIRED_STAGES = 2, /* with more, two rows would not fit the registers */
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

/* A row while it runs. */
typedef struct {
    Wide bands[MAX_FILTER_STAGES], lows[MAX_FILTER_STAGES], outputs[MAX_FILTER_STAGES];
    Wide turn, damping, input_gain, weight, weight_step;
    int side;
} Chain;

ALWAYS_INLINE void load_chain(Chain *chain, const Row *row, int stages)
{
    const BandGroup *group = row->group;
    chain->side = SIDES_AT_ONCE == 1 ? row->side : 0;
    chain->turn = widen(&group->turn);
    chain->damping = widen(&group->damping);
    chain->input_gain = widen(&group->input_gain);
    chain->weight = widen(&row->weight);
    chain->weight_step = widen(&row->weight_step);
#pragma GCC unroll 5
    for (int stage = 0; stage < stages; stage++) {
        chain->bands[stage] = wide_load((const float *)&group->states[stage].band[chain->side]);
        chain->lows[stage] = wide_load((const float *)&group->states[stage].low[chain->side]);
        chain->outputs[stage] = (Wide){0};
    }
}

ALWAYS_INLINE void store_chain(const Chain *chain, BandGroup *group, int stages)
{
    group->weight = (Quad){chain->weight[0], chain->weight[1], chain->weight[2], chain->weight[3]};
#pragma GCC unroll 5
    for (int stage = 0; stage < stages; stage++) {
        wide_store((float *)&group->states[stage].band[chain->side], chain->bands[stage]);
        wide_store((float *)&group->states[stage].low[chain->side], chain->lows[stage]);
    }
}

/* Each stage runs a frame behind the one before, so that none waits for another. At the span's edges, some
 * rest. */
ALWAYS_INLINE void step_chain(Chain *chain, int stages, Signals *signals, int step, int frames, bool is_edge)
{
#pragma GCC unroll 5
    for (int stage = stages - 1; stage >= 0; stage--) {
        int frame = step - stage;
        if (is_edge && (frame < 0 || frame >= frames))
            continue;
        Wide input = stage > 0 ? chain->outputs[stage - 1]
                               : chain->input_gain * wide_load(signals->noise[frame][chain->side]);
        Wide before = chain->bands[stage];
        chain->lows[stage] += chain->turn * before;
        chain->bands[stage] = before + chain->damping * (input - before) - chain->turn * chain->lows[stage];
        chain->outputs[stage] = chain->bands[stage] + before;
        if (stage == stages - 1) {
            float *sum = signals->sums[frame][chain->side];
            chain->weight += chain->weight_step;
            wide_store(sum, wide_load(sum) + chain->weight * chain->outputs[stage]);
        }
    }
}

/* A stage still waits for its own last result, and a second row fills that time. `is_pair` and `stages` are
 * constants, so that the states stay in registers. */
ALWAYS_INLINE void run_rows(const Row *rows, bool is_pair, int stages, Signals *signals, int frames)
{
    Chain first, second;
    load_chain(&first, &rows[0], stages);
    load_chain(&second, &rows[is_pair], stages);
    for (int step = 0; step < frames + stages - 1; step++) {
        step_chain(&first, stages, signals, step, frames, true);
        if (is_pair)
            step_chain(&second, stages, signals, step, frames, true);
        while (step + 1 >= stages - 1 && step + 1 < frames) {
            step_chain(&first, stages, signals, ++step, frames, false);
            if (is_pair)
                step_chain(&second, stages, signals, step, frames, false);
        }
    }
    store_chain(&first, rows[0].group, stages);
    if (is_pair)
        store_chain(&second, rows[1].group, stages);
}

ALWAYS_INLINE void run_all(const Row *rows, int count, int stages, Signals *signals, int frames)
{
    int done = 0;
    for (; stages <= MOST_PAIRED_STAGES && done + 2 <= count; done += 2)
        run_rows(rows + done, true, stages, signals, frames);
    for (; done < count; done++)
        run_rows(rows + done, false, stages, signals, frames);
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
