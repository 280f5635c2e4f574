#include "tables/builder.h"

#include "base/pages.h"
#include "dsp/interpolator.h"
#include "dsp/random.h"
#include "tables/zones.h"

#define HEARING_HZ 20000.0
#define OVERSHOOT_OCTAVES 0.25F /* allowed beyond a table's reach while a fast glide crosses to the next */
#define OVERSAMPLED_BELOW_HZ 80000

void workspace_clear(Workspace *workspace)
{
    pages_free(workspace->memory, workspace->bytes);
    workspace->memory = NULL;
    workspace->bytes = 0;
}

bool workspace_reserve(Workspace *workspace, size_t bytes)
{
    if (bytes <= workspace->bytes)
        return true;
    workspace_clear(workspace);
    workspace->memory = pages_new(bytes);
    workspace->bytes = workspace->memory ? bytes : 0;
    return workspace->memory != NULL;
}

uint32_t builder_half_frames(uint32_t size_frames, uint32_t rate_hz)
{
    return rate_hz < OVERSAMPLED_BELOW_HZ ? size_frames : size_frames / 2;
}

double builder_top_hz(const LayerValues *values, const TableOrder *order)
{
    double spread = exp2((double)zone_reach(values->numbers[P_PAD_ZONES]));
    /* What passes half the rate folds back, which is harmless while it stays above hearing. */
    double clean_hz = fmax(order->rate_hz / 2.0, order->rate_hz - HEARING_HZ);
    return fmin(clean_hz / spread, HEARING_HZ * spread);
}

SpectrumGrid builder_grid(const LayerValues *values, const TableOrder *order)
{
    double centre_hz = zone_hz(order->zone);
    double cycles = 2 * fmax(1, round(centre_hz * order->size_frames / order->rate_hz / 2));
    double top_hz = builder_top_hz(values, order);
    double interpolated = INTERPOLATOR_BAND * 2 * builder_half_frames(order->size_frames, order->rate_hz);
    return (SpectrumGrid){cycles, (int)fmin(cycles * top_hz / centre_hz, interpolated), true};
}

/* A bin's phase depends only on the seed, the nearest harmonic and the distance from it. A rebuilt table
 * therefore lines up with the old one, and so does the next zone's. */
ALSO_WIDE static void give_phases(const float *restrict amplitudes, float scale, const LoopOrder *order,
                                  float *restrict bins)
{
    int spacing = (int)fmax(1, order->grid.fundamental_bin);
    float cycles_per_bin = 1.0F / (float)order->length;
    float droop_share = order->undoes_droop;
    for (int harmonic = 0, bin = 0; bin < order->grid.bins; harmonic++) {
        int centre = harmonic * spacing;
        int end = clamp_int(centre + (spacing + 1) / 2, 0, order->grid.bins);
        uint32_t key = (uint32_t)random_mix(random_mix(order->seed) + harmonic + 1);
        for (; bin < end; bin++) {
            float phase = (float)(int32_t)(random_scramble(key + (uint32_t)(bin - centre)) >> 8) * 0x1p-24F;
            float droop = lerp(1, interpolator_gain((float)bin * cycles_per_bin), droop_share);
            float amplitude = amplitudes[bin] * scale / droop;
            bins[2 * bin] = amplitude * sine_quarter(fabsf(phase - 0.5F) - 0.25F);
            bins[2 * bin + 1] = amplitude * sine_wave(phase);
        }
    }
}

Loop builder_make_loop(Workspace *workspace, const LayerValues *values, const Partials *partials,
                       const LoopOrder *order)
{
    size_t length = order->length;
    if (!workspace_reserve(workspace, 2 * fft_floats(length) * sizeof(float)))
        return (Loop){0};
    float *samples = workspace->memory;
    float *bins = samples + fft_floats(length);

    float *amplitudes = samples; /* It needs under three quarters of that room. */
    spectrum_fill(values, partials, &order->grid, amplitudes);
    double even_power = 0;
    double odd_power = 0;
    for (int bin = 1; bin < order->grid.bins; bin += 2) {
        odd_power += (double)amplitudes[bin] * amplitudes[bin];
        if (bin + 1 < order->grid.bins)
            even_power += (double)amplitudes[bin + 1] * amplitudes[bin + 1];
    }
    double power = even_power + odd_power;
    bool is_silent = power < 1e-40;

    give_phases(amplitudes, is_silent ? 0 : (float)(TABLE_RMS / sqrt(2 * power)), order, bins);
    memset(bins + 2 * order->grid.bins, 0, (length + 2 - 2 * order->grid.bins) * sizeof *bins);
    if (!fft_inverse(workspace->plans, length, (float complex *)bins, samples))
        return (Loop){0};
    return (Loop){samples, is_silent ? 1 : (float)(even_power / power)};
}

static bool fill_spectrum(Table *table, int spectrum, Workspace *workspace, const LayerValues *values,
                          const TableOrder *order, const LoopOrder *loop_order)
{
    Partials partials;
    if (!partials_find(values, &order->modulation, zone_hz(order->zone), workspace->plans, &partials))
        return false;
    Loop loop = builder_make_loop(workspace, values, &partials, loop_order);
    if (loop.samples)
        table_fill(table, spectrum, loop.samples, loop.mid_share);
    return loop.samples != NULL;
}

Table *builder_make_table(Workspace *workspace, const LayerValues *values, const LayerValues *second,
                          const TableOrder *order)
{
    uint32_t half_frames = builder_half_frames(order->size_frames, order->rate_hz);
    LoopOrder loop_order = {builder_grid(values, order), 2 * half_frames, order->seed, true};
    double cycles = loop_order.grid.fundamental_bin;
    Table *table = table_new(half_frames, (uint32_t)cycles, second != NULL);
    if (!table || !fill_spectrum(table, 0, workspace, values, order, &loop_order) ||
        (second && !fill_spectrum(table, 1, workspace, second, order, &loop_order))) {
        table_free(table);
        return NULL;
    }
    table->reference_speed = (float)((double)REFERENCE_HZ / order->rate_hz * loop_order.length / cycles);
    table->fastest_speed =
        table->reference_speed *
        exp2f(zone_pitch(order->zone) + zone_reach(values->numbers[P_PAD_ZONES]) + OVERSHOOT_OCTAVES);
    return table;
}
