#include "engine/modulation/lfo.h"

#include "dsp/fastmath.h"

/* In a cycle the two decays fall to 1/20 and 1/1000 of the swing. */
#define DECAY_OCTAVES 4.32193F
#define FAST_DECAY_OCTAVES 9.96578F

#define SHORTEST_FADE_IN_S 0.005F /* after a delay, which may end anywhere in the cycle */

static float cycle_share(const Lfo *lfo)
{
    return (float)(int32_t)(lfo->phase >> 8) * 0x1p-24F;
}

static float shape_at(const Lfo *lfo, int shape)
{
    float phase = cycle_share(lfo);
    switch (shape) {
    case LFO_SINE:
        return sine_wave(phase);
    case LFO_TRIANGLE:
        return triangle_wave(phase);
    case LFO_SQUARE:
        return phase < 0.5F ? 1 : -1;
    case LFO_RAMP_UP:
        return 2 * phase - 1;
    case LFO_RAMP_DOWN:
        return 1 - 2 * phase;
    case LFO_DECAY:
        return 2 * fast_exp2(-DECAY_OCTAVES * phase) - 1;
    case LFO_FAST_DECAY:
        return 2 * fast_exp2(-FAST_DECAY_OCTAVES * phase) - 1;
    default:
        return lfo->held;
    }
}

/* The cycle sets off from the last point's level. */
static float drawn_at(const NumberList *points, float phase)
{
    float total = 0, level = points->values[points->count - 1];
    for (int i = 0; i < points->count; i += 2)
        total += points->values[i];
    float left = phase * total;
    for (int i = 0; i < points->count; i += 2) {
        if (left < points->values[i])
            return lerp(level, points->values[i + 1], left / points->values[i]);
        left -= points->values[i];
        level = points->values[i + 1];
    }
    return level;
}

static float output_of(const Lfo *lfo, const float *params, const NumberList *points)
{
    float loss = params[LFO_RANDOM_DEPTH] * lerp(lfo->depth_from, lfo->depth_to, cycle_share(lfo));
    return (list_length(points) > 0 ? drawn_at(points, cycle_share(lfo))
                                    : shape_at(lfo, (int)params[LFO_SHAPE])) *
           (1 - loss);
}

/* One draw holds enough bits for all four. */
static float draw_cycle(Lfo *lfo, Random *random)
{
    uint64_t bits = random_next(random);
    lfo->held = (float)(int16_t)bits * 0x1p-15F;
    lfo->depth_from = lfo->depth_to;
    lfo->depth_to = (float)(uint16_t)(bits >> 16) * 0x1p-16F;
    lfo->rate_octaves = (float)(int16_t)(bits >> 32) * 0x1p-15F;
    return (float)(uint16_t)(bits >> 48) * 0x1p-16F;
}

void lfo_start(Lfo *lfo, const float *params, const NumberList *points, Random *random)
{
    float depth = draw_cycle(lfo, random);
    lfo->depth_from = depth;
    float start =
        params[LFO_START] == LFO_AT_RANDOM ? random_unit(random) : wrap_unit(params[LFO_PHASE] / 360);
    lfo->phase = (uint32_t)(start * 0x1p24F) << 8;
    lfo->value = output_of(lfo, params, points);
}

void lfo_advance(Lfo *lfo, const float *params, const NumberList *points, float step_s, float pitch,
                 float tempo_bpm, Random *random)
{
    bool is_synced = params[LFO_SYNC] > 0;
    float rate_hz = lfo_rate_hz(params, tempo_bpm);
    float octaves =
        params[LFO_RANDOM_RATE] * lfo->rate_octaves + (is_synced ? 0 : params[LFO_STRETCH] * pitch);
    if (octaves != 0)
        rate_hz *= fast_exp2(octaves);
    if (lfo_turn(lfo, rate_hz * step_s))
        draw_cycle(lfo, random);
    float output = output_of(lfo, params, points);
    bool has_steps =
        (params[LFO_SHAPE] > LFO_TRIANGLE || list_length(points) > 0) && params[LFO_SMOOTHING] > 0;
    lfo->value = has_steps
                     ? lerp(output, lfo->value, fast_exp2(-(float)M_LOG2E * step_s / params[LFO_SMOOTHING]))
                     : output;
}

float lfo_presence(const float *params, float age_s, float released_s)
{
    float presence = 1;
    float fade_in_s =
        params[LFO_DELAY] > 0 ? max_of(params[LFO_FADE_IN], SHORTEST_FADE_IN_S) : params[LFO_FADE_IN];
    float running_s = age_s - params[LFO_DELAY];
    if (running_s < fade_in_s && params[LFO_POISED] == SWITCH_OFF)
        presence = running_s > 0 ? running_s / fade_in_s : 0;
    if (released_s > 0 && params[LFO_FADE_OUT] > 0)
        presence *= max_of(0, 1 - released_s / params[LFO_FADE_OUT]);
    return presence;
}
