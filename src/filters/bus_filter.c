#include "filters/bus_filter.h"

typedef float Pair __attribute__((vector_size(8)));

void bus_filter_aim(SvfSection *section, SvfResponse response, float cutoff, bool is_new)
{
    float coefficients[SVF_COEFFICIENTS];
    svf_design(&response, cutoff, coefficients);
    svf_aim(section, coefficients, 1.0F / TICK_FRAMES, is_new);
}

void bus_filter_run(SvfSection *section, Bus *bus, int frames)
{
    SvfSection now = *section;
    float *c = now.coefficient;
    Pair first = {now.state[0][0], now.state[1][0]}, second = {now.state[0][1], now.state[1][1]};
    for (int i = 0; i < frames; i++) {
        for (int k = 0; k < SVF_COEFFICIENTS; k++)
            c[k] += now.delta[k];
        Pair input = {bus->left[i], bus->right[i]};
        Pair drive = input - second;
        Pair band = c[SVF_A1] * first + c[SVF_A2] * drive;
        Pair low = second + c[SVF_A2] * first + c[SVF_A3] * drive;
        first = band + band - first;
        second = low + low - second;
        Pair output = c[SVF_INPUT] * input + c[SVF_BAND] * band + c[SVF_LOW] * low;
        bus->left[i] = output[0];
        bus->right[i] = output[1];
    }
    for (int side = 0; side < 2; side++) {
        now.state[side][0] = first[side];
        now.state[side][1] = second[side];
    }
    *section = now;
}

void bus_filter_run_whole(Filter *filter, Bus *bus, LaneBlock *signal, FilterScratch *scratch, int frames)
{
    if (!filter->has_formants) {
        for (int stage = 0; stage < filter->stage_count; stage++)
            bus_filter_run(&filter->stages[stage], bus, frames);
        return;
    }
    kernel_scalar.load((const float *const[]){(const float *)bus}, signal, BLOCK_REPLACE, frames);
    filter_run(&kernel_scalar, &filter, 1, signal, scratch, frames, NULL);
    for (int i = 0; i < frames; i++) {
        bus->left[i] = signal->frames[i][0][0];
        bus->right[i] = signal->frames[i][1][0];
    }
}

void band_aim(Band *band, float highpass_hz, float lowpass_hz, float frame_s, bool is_new)
{
    const float damping = (float)M_SQRT2;
    float open = 1 - lowpass_share(lowpass_hz);
    bus_filter_aim(&band->high, (SvfResponse){1, 0, 0, damping, 1}, highpass_hz * frame_s, is_new);
    bus_filter_aim(&band->low, (SvfResponse){open, open * damping, 1, damping, 1}, lowpass_hz * frame_s,
                   is_new);
}

void band_run(Band *band, Bus *bus, int frames)
{
    bus_filter_run(&band->high, bus, frames);
    bus_filter_run(&band->low, bus, frames);
}
