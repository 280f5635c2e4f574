#include "engine/lfo.h"

#include "dsp/fastmath.h"

/* In a cycle the two decays fall to 1/20 and 1/1000 of the swing. */
#define DECAY_OCTAVES 4.32193F
#define FAST_DECAY_OCTAVES 9.96578F

#define SHORTEST_FADE_IN_S 0.005F /* after a delay, which may end anywhere in the cycle */
#define MAX_CYCLES_PER_STEP 0.5F

static float shape_at(const Lfo *lfo, int shape)
{
    float phase = (float)lfo->phase;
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

static float output_of(const Lfo *lfo, const float *params)
{
    float loss = params[LFO_RANDOM_DEPTH] * lerp(lfo->depth_from, lfo->depth_to, (float)lfo->phase);
    return shape_at(lfo, (int)params[LFO_SHAPE]) * (1 - loss);
}

static void draw_cycle(Lfo *lfo, Random *random)
{
    lfo->held = random_bipolar(random);
    lfo->depth_from = lfo->depth_to;
    lfo->depth_to = random_unit(random);
    lfo->rate_octaves = random_bipolar(random);
}

void lfo_start(Lfo *lfo, const float *params, Random *random)
{
    lfo->depth_to = random_unit(random);
    draw_cycle(lfo, random);
    lfo->phase =
        params[LFO_START] == LFO_AT_RANDOM ? random_unit(random) : wrap_unit(params[LFO_PHASE] / 360);
    lfo->value = output_of(lfo, params);
}

void lfo_advance(Lfo *lfo, const float *params, float step_s, float pitch, float tempo_bpm, Random *random)
{
    bool is_synced = params[LFO_SYNC] > 0;
    float rate_hz = is_synced ? tempo_bpm / (60 * params[LFO_SYNC]) : params[LFO_RATE];
    float octaves =
        params[LFO_RANDOM_RATE] * lfo->rate_octaves + (is_synced ? 0 : params[LFO_STRETCH] * pitch);
    if (octaves != 0)
        rate_hz *= fast_exp2(octaves);
    lfo->phase += min_of(rate_hz * step_s, MAX_CYCLES_PER_STEP);
    if (lfo->phase >= 1) {
        lfo->phase -= 1;
        draw_cycle(lfo, random);
    }
    float output = output_of(lfo, params);
    bool has_steps = params[LFO_SHAPE] > LFO_TRIANGLE && params[LFO_SMOOTHING] > 0;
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
    if (running_s < fade_in_s)
        presence = running_s > 0 ? running_s / fade_in_s : 0;
    if (released_s > 0 && params[LFO_FADE_OUT] > 0)
        presence *= max_of(0, 1 - released_s / params[LFO_FADE_OUT]);
    return presence;
}
