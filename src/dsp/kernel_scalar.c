/* The plain kernel: the tests' reference, and the fallback for processors with no vector kernel. */
#include "dsp/interpolator.h"
#include "dsp/kernel.h"

static void put(LaneBlock *out, BlockMode mode, int frame, int channel, float value)
{
    float *sample = &out->frames[frame][channel][0];
    *sample = mode == BLOCK_ADD ? *sample + value : value;
}

static float interpolate(InterpolatorId id, const float *taps, float fraction)
{
    float sum = 0;
    for (int tap = 0; tap < INTERPOLATOR_TAPS; tap++)
        sum += interpolator_weight(id, tap, fraction) * taps[2 * tap];
    return sum;
}

/* `morph` may be NULL. */
static void read_head(TableHead *head, MorphHead *morph, LaneBlock *out, BlockMode mode, int frames)
{
    const uint32_t one = 1U << PHASE_FRACTION_BITS;
    InterpolatorId id = head->interpolator;
    for (int frame = 0; frame < frames; frame++) {
        const float *taps = head->frames + 2 * (head->phase / one);
        float fraction = (float)(head->phase % one) / (float)one;
        float mid = interpolate(id, taps, fraction), side = interpolate(id, taps + 1, fraction);
        if (morph) {
            const float *second = taps + morph->offset / sizeof(float);
            for (int i = 0; i < 2; i++) {
                morph->aims[i] += morph->deltas[i];
                morph->weights[i] += (morph->aims[i] - morph->weights[i]) * morph->share;
            }
            mid = mid * morph->weights[0] + interpolate(id, second, fraction) * morph->weights[1];
            side = side * morph->weights[0] + interpolate(id, second + 1, fraction) * morph->weights[1];
        }
        head->step += (uint32_t)head->step_delta;
        head->phase += head->step;
        head->mid_gain += head->mid_delta;
        head->side_gain += head->side_delta;
        put(out, mode, frame, 0, mid * head->mid_gain + side * head->side_gain);
        put(out, mode, frame, 1, mid * head->mid_gain - side * head->side_gain);
    }
}

static void read_table(TableHead *const *heads, MorphHead *const *morphs, LaneBlock *out, BlockMode mode,
                       int frames)
{
    read_head(heads[0], morphs ? morphs[0] : 0, out, mode, frames);
}

static void load(const float *const *signals, LaneBlock *out, BlockMode mode, int frames)
{
    for (int frame = 0; frame < frames; frame++)
        for (int channel = 0; channel < 2; channel++)
            put(out, mode, frame, channel, signals[0][channel * TICK_FRAMES + frame]);
}

static void filter_frame(SvfSection *section, const LaneBlock *in, int frame, float sides[2])
{
    float *c = section->coefficient;
    for (int i = 0; i < SVF_COEFFICIENTS; i++)
        c[i] += section->delta[i];
    for (int channel = 0; channel < 2; channel++) {
        float *state = section->state[channel];
        float input = in->frames[frame][channel][0];
        float drive = input - state[1];
        float band = c[SVF_A1] * state[0] + c[SVF_A2] * drive;
        float low = state[1] + c[SVF_A2] * state[0] + c[SVF_A3] * drive;
        state[0] = 2 * band - state[0];
        state[1] = 2 * low - state[1];
        sides[channel] = c[SVF_INPUT] * input + c[SVF_BAND] * band + c[SVF_LOW] * low;
    }
}

static void filter(SvfSection *const *sections, const LaneBlock *in, LaneBlock *out, BlockMode mode,
                   int frames)
{
    for (int frame = 0; frame < frames; frame++) {
        float sides[2];
        filter_frame(sections[0], in, frame, sides);
        for (int channel = 0; channel < 2; channel++)
            put(out, mode, frame, channel, sides[channel]);
    }
}

static void amplify(SvfSection *const *sections, StereoGain *const *gains, const LaneBlock *in,
                    LaneBlock *sum, int sum_offset, int frames)
{
    StereoGain *gain = gains[0];
    for (int frame = 0; frame < frames; frame++) {
        float sides[2] = {in->frames[frame][0][0], in->frames[frame][1][0]};
        if (sections)
            filter_frame(sections[0], in, frame, sides);
        for (int channel = 0; channel < 2; channel++) {
            gain->gain[channel] += gain->delta[channel];
            put(sum, BLOCK_ADD, sum_offset + frame, channel, sides[channel] * gain->gain[channel]);
        }
    }
}

static void collect(LaneBlock *sum, float *left, float *right, int frames)
{
    for (int frame = 0; frame < frames; frame++) {
        left[frame] += sum->frames[frame][0][0];
        right[frame] += sum->frames[frame][1][0];
        sum->frames[frame][0][0] = sum->frames[frame][1][0] = 0;
    }
}

const Kernel kernel_scalar = {"scalar", 1, 0, read_table, load, filter, amplify, collect};
