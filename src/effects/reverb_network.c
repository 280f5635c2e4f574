/* A feedback delay network behind a feed-forward diffuser.
 *
 * It is modulated by turning pairs of lines into each other, rather than by moving their taps. A rotation
 * loses nothing, so the decay is as set at every frequency, and a frozen tail lasts. */
#include "effects/reverb.h"

#define LARGEST_SIZE 4.0F
#define DAMPED_HZ 6000.0F

enum { PAIRS = REVERB_LINES / 2 };

/* At size 1. No two are in a simple ratio, and long and short are mixed among the pairs. */
static const float line_ms[REVERB_LINES] = {37.28F,  95.84F, 141.92F, 54.56F, 72.16F, 115.04F,
                                            45.28F,  86.24F, 155.68F, 60.32F, 41.12F, 126.88F,
                                            104.48F, 49.76F, 66.08F,  78.88F};
static const float diffuser_ms[DIFFUSERS] = {6.1F, 14.3F, 29.7F};
static const float turning_hz[PAIRS] = {0.93F, 2.49F, 1.41F, 3.27F, 1.77F, 1.11F, 2.91F, 2.13F};

/* The matrix is mix_four() down the columns of a square of lines, and then along its rows. The tank holds
 * that square a column at a time, and so does the first half as it reads. */
static inline int place_of(int line)
{
    return line % 4 * 4 + line / 4;
}

void network_prepare(Network *network, Tank *tank, float size, float rate_hz, Arena *arena)
{
    float frames_per_ms = min_of(size, LARGEST_SIZE) * rate_hz / 1000;
    Random random = 7;
    for (int line = 0; line < REVERB_LINES; line++) {
        tank->lines[place_of(line)] =
            line_place(arena, max_of(line_ms[line] * frames_per_ms, (float)(TICK_FRAMES + line)));
        network->mean_frames += (float)tank->lines[place_of(line)].frames / REVERB_LINES;
    }
    /* Each of a diffuser's lines has its own slice of the span, in a shuffled order. */
    for (int stage = 0; stage < DIFFUSERS; stage++) {
        for (int line = 0; line < DIFFUSER_LINES; line++) {
            float slice = (float)((2 * stage + 3) * line % DIFFUSER_LINES) + random_unit(&random);
            float frames = slice / DIFFUSER_LINES * diffuser_ms[stage] * frames_per_ms;
            if (stage == 0)
                network->first_frames[line] = (int)frames;
            else
                network->diffusers[stage - 1][line] = line_place(arena, frames);
        }
    }
    for (int side = 0; side < 2; side++)
        network->inputs[side] = delay_place(arena, diffuser_ms[0] * frames_per_ms);
    for (int pair = 0; pair < PAIRS; pair++)
        network->phases[pair] = random_unit(&random);
}

/* The pole of the one-pole low-pass that has this gain at DAMPED_HZ. */
static float pole_for(float gain, float frame_s)
{
    float power = max_of(gain * gain, 0.01F);
    float k = 1 + power * (1 - cosf(2 * PI_F * DAMPED_HZ * frame_s)) / max_of(1 - power, 1e-12F);
    return 1 / (k + sqrtf(k * k - 1));
}

/* To a multiple of 2^-25. Below one half, such numbers add up exactly. */
static Wide on_grid(Wide x)
{
    return wide_from_ints(wide_floor(x * 0x1p25F + 0.5F)) * 0x1p-25F;
}

/* A ramp on the grid can be run by additions alone, and still be the same wherever a span is cut. */
static void aim_weights(PairWeights *weights, int pair, Wide ends, bool at_once)
{
    Wide starts = wide_load(weights->starts + pair) + TICK_FRAMES * wide_load(weights->steps + pair);
    Wide steps = at_once ? (Wide){0} : on_grid((ends - starts) * (1.0F / TICK_FRAMES));
    wide_store(weights->starts + pair, wide_select(steps == 0, on_grid(ends), starts));
    wide_store(weights->steps + pair, steps);
}

void network_aim(Network *network, Tank *tank, const EffectAim *aim, bool has_changed)
{
    const float *params = aim->params;
    float input = tank->input.end;
    if (has_changed) {
        float extra = 1 / (1 - 0.95F * params[FX_REVERB_DAMPING]) - 1;
        for (int line = 0; line < REVERB_LINES; line++)
            tank->poles[line] = pole_for(powf(tank->gains[line], extra), aim->frame_s);
        /* The wet sound has the power of the dry at any decay. The constant undoes the sums' gains. */
        float gain = reverb_gain(aim, network->mean_frames);
        input = sqrtf((1 - gain * gain) / 2048) * (1 - params[FX_REVERB_FREEZE]);
    }
    ramp_aim(&tank->input, input, aim->is_new);
    for (int pair = 0; pair < PAIRS; pair += WIDE_LANES) {
        Wide phase =
            wide_wrap_unit(wide_load(network->phases + pair) +
                           wide_load(turning_hz + pair) * params[FX_REVERB_MODULATION] * aim->tick_s);
        wide_store(network->phases + pair, phase);
        Wide sine = wide_sine(phase), cosine = wide_sine(wide_wrap_unit(phase + 0.25F));
        /* One of Newton's steps brings the length to 1. The quarter is the Hadamard matrix's scale. */
        Wide scale = 0.25F * (1.5F - 0.5F * (sine * sine + cosine * cosine));
        aim_weights(&network->differences, pair, scale * (cosine - sine), aim->is_new);
        aim_weights(&network->sums, pair, scale * (cosine + sine), aim->is_new);
    }
}

static void mix_eight(const float *const *from, float *const *to, int frames)
{
    for (int i = 0; i < frames; i += WIDE_LANES) {
        Wide x[DIFFUSER_LINES];
        for (int line = 0; line < DIFFUSER_LINES; line++)
            x[line] = wide_load(from[line] + i);
        mix_four(x, 2);
        mix_four(x + 1, 2);
        for (int line = 0; line < DIFFUSER_LINES; line += 2) {
            wide_store(to[line] + i, x[line] - x[line + 1]);
            wide_store(to[line + 1] + i, x[line] + x[line + 1]);
        }
    }
}

/* Each stage mixes straight from its lines into those of the next. */
static void diffuse(Network *network, Bus *bus, float (*outputs)[TICK_FRAMES], int frames)
{
    const float *from[DIFFUSER_LINES];
    float *to[DIFFUSER_LINES];
    for (int side = 0; side < 2; side++)
        delay_write(&network->inputs[side], bus_side(bus, side), frames);
    for (int line = 0; line < DIFFUSER_LINES; line++)
        from[line] = delay_past(&network->inputs[line % 2], network->first_frames[line] + frames);
    for (int stage = 0; stage < DIFFUSERS - 1; stage++) {
        Line *lines = network->diffusers[stage];
        for (int line = 0; line < DIFFUSER_LINES; line++)
            to[line] = delay_head(&lines[line].delay);
        mix_eight(from, to, frames);
        for (int line = 0; line < DIFFUSER_LINES; line++) {
            delay_advance(&lines[line].delay, frames);
            from[line] = delay_past(&lines[line].delay, lines[line].frames + frames);
        }
    }
    for (int line = 0; line < DIFFUSER_LINES; line++)
        to[line] = outputs[line];
    mix_eight(from, to, frames);
}

/* A pair's weight in a vector of frames, and what takes it to the next. */
typedef struct {
    Wide now, stride;
} WeightRun;

static inline WeightRun begin_run(const PairWeights *weights, int pair, Span span)
{
    Wide frames = wide_from_ints(wide_lane_numbers() + (span.offset + 1));
    return (WeightRun){weights->starts[pair] + weights->steps[pair] * frames,
                       wide_all(WIDE_LANES * weights->steps[pair])};
}

/* Finishes the matrix for two pairs, turns them, adds their input and writes them to their lines. The
 * matrix's last sums and differences are part of the turn. Each side hears four pairs, which turn at
 * different rates, so no mode stays strong in it. */
static inline __attribute__((always_inline)) void turn_four(const Network *network, Tank *tank, int group,
                                                            Rows rows, float (*inputs)[TICK_FRAMES], Bus *bus,
                                                            Span span)
{
    static const struct {
        int line;
        float sign;
    } heard[4][2] = {{{0, 1}, {3, 1}}, {{1, 1}, {2, -1}}, {{1, 1}, {2, 1}}, {{2, -1}, {1, 1}}};
    float *heads[4];
    for (int k = 0; k < 4; k++)
        heads[k] = delay_head(&tank->lines[place_of(4 * group + k)].delay);
    WeightRun differences[2], sums[2];
    for (int k = 0; k < 2; k++) {
        differences[k] = begin_run(&network->differences, 2 * group + k, span);
        sums[k] = begin_run(&network->sums, 2 * group + k, span);
    }
    for (int i = 0; i < span.frames; i += WIDE_LANES) {
        Wide x[4], turned[4];
        for (int k = 0; k < 4; k++)
            x[k] = *(Wide *)(rows[place_of(4 * group + k)] + i);
        const Wide pairs[2][2] = {{x[0] + x[2], x[1] + x[3]}, {x[1] - x[3], x[0] - x[2]}};
        for (int k = 0; k < 2; k++) {
            Wide difference = differences[k].now, sum = sums[k].now;
            Wide input = *(Wide *)(inputs[2 * group + k] + i);
            turned[2 * k] = input + difference * pairs[k][0] + sum * pairs[k][1];
            turned[2 * k + 1] = sum * pairs[k][0] - input - difference * pairs[k][1];
            differences[k].now += differences[k].stride;
            sums[k].now += sums[k].stride;
        }
        for (int k = 0; k < 4; k++)
            wide_store(heads[k] + i, turned[k]);
        for (int side = 0; side < 2; side++) {
            Wide *output = (Wide *)(bus_side(bus, side) + i);
            Wide share = heard[group][side].sign * turned[heard[group][side].line];
            *output = group == 0 ? share : *output + share;
        }
    }
}

void network_run(Network *network, Tank *tank, Bus *bus, Span span)
{
    alignas(64) float inputs[DIFFUSER_LINES][TICK_FRAMES];
    diffuse(network, bus, inputs, span.frames);

    alignas(64) Rows rows;
    tank_read(tank, true, rows, span);
#pragma GCC unroll 4
    for (int group = 0; group < 4; group++)
        turn_four(network, tank, group, rows, inputs, bus, span);
    for (int line = 0; line < REVERB_LINES; line++)
        delay_advance(&tank->lines[line].delay, span.frames);
}
