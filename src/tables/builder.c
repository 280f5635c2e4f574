#include "tables/builder.h"

#include "base/memory.h"
#include "base/pages.h"
#include "dsp/random.h"
#include "tables/transform.h"
#include "tables/zones.h"

#define HEARING_HZ 20000.0
#define OVERSHOOT_OCTAVES 0.25F /* allowed beyond a table's reach while a fast glide crosses to the next */
#define OVERSAMPLED_BELOW_HZ 80000
#define DULL_IMPURITY 5e-12 /* -113 dB, which the long interpolator gives on a saw */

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
    bytes = pages_quickest_bytes(bytes);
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

/* What undoes the droop at a bin. */
static float boost_at(int bin, InterpolatorId interpolator, const LoopOrder *order)
{
    return order->droop == DROOP_STAYS
               ? 1
               : 1 / interpolator_gain(interpolator, (float)bin / (float)order->length);
}

/* A bin's phase depends only on the seed, the nearest harmonic and the distance from it. A rebuilt table
 * therefore lines up with the old one, and so does the next zone's. `real` holds the amplitudes at first.
 * Across a stretch, the boost is a straight line within 0.001 dB. */
ALSO_WIDE static void give_phases(float *restrict real, float *restrict imaginary, float scale,
                                  InterpolatorId interpolator, const LoopOrder *order)
{
    enum { STRETCHES = 256, LONGEST_STRETCH_BINS = 256 };
    int spacing = (int)fmax(1, order->grid.fundamental_bin), bins = order->grid.bins;
    int stretch_bins = clamp_int((int)order->length / STRETCHES, 1, LONGEST_STRETCH_BINS);
    for (int harmonic = 0, bin = 0; bin < bins; harmonic++) {
        int centre = harmonic * spacing;
        int last = clamp_int(centre + (spacing + 1) / 2, 0, bins);
        uint32_t key = (uint32_t)random_mix(random_mix(order->seed) + harmonic + 1);
        for (; bin < last; bin = clamp_int(bin + stretch_bins, 0, last)) {
            int end = clamp_int(bin + stretch_bins, 0, last), is_heard = 0;
            for (int i = bin; i < end; i++)
                is_heard |= real[i] != 0;
            if (!is_heard) {
                memset(imaginary + bin, 0, (size_t)(end - bin) * sizeof *imaginary);
                continue;
            }
            float start = scale * boost_at(bin, interpolator, order);
            float slope = (scale * boost_at(end, interpolator, order) - start) / (float)(end - bin);
            for (int i = bin; i < end; i++) {
                float phase = (float)(int32_t)(random_scramble(key + (uint32_t)(i - centre)) >> 8) * 0x1p-24F;
                float amplitude = real[i] * (start + slope * (float)(i - bin));
                imaginary[i] = amplitude * sine_wave(phase);
                real[i] = amplitude * sine_quarter(fabsf(phase - 0.5F) - 0.25F);
            }
        }
    }
}

typedef struct {
    double even, odd; /* of the bins */
    double images;    /* at most, if the short interpolator reads them */
} Powers;

/* It reads on to a multiple of sixteen. */
ALSO_WIDE static void add_powers(const float *amplitudes, const LoopOrder *order, Powers *powers)
{
    enum { SUMS = 16, BANDS = 512 };
    int band_bins = clamp_int((int)order->length / BANDS, SUMS, INT32_MAX);
    for (int bin = 0; bin < order->grid.bins;) {
        double sums[SUMS] = {0}, band[2] = {0};
        for (int end = clamp_int(bin + band_bins, 0, order->grid.bins); bin < end; bin += SUMS) {
#pragma GCC unroll 1
            for (int i = 0; i < SUMS; i++)
                sums[i] += (double)amplitudes[bin + i] * amplitudes[bin + i];
        }
        for (int i = 0; i < SUMS; i++)
            band[i % 2] += sums[i];
        powers->even += band[0];
        powers->odd += band[1];
        powers->images += (band[0] + band[1]) * interpolator_short_impurity((double)bin / order->length);
    }
}

typedef struct {
    float mid_share; /* the even bins' share of the power */
    InterpolatorId interpolator;
} Filled;

/* Fills two planes, of the real and the imaginary parts. A plane is a multiple of sixteen floats. Drawing
 * takes the room of a third more than one. */
static Filled fill_planes(float *real, size_t plane_floats, const LayerValues *values,
                          const Partials *partials, const LoopOrder *order)
{
    float *imaginary = real + plane_floats;
    size_t bins = (size_t)order->grid.bins, empty_bytes = (plane_floats - bins) * sizeof *real;
    spectrum_fill(values, partials, &order->grid, real);
    memset(real + bins, 0, empty_bytes);
    memset(imaginary + bins, 0, empty_bytes);
    Powers powers = {0};
    add_powers(real, order, &powers);
    double power = powers.even + powers.odd;
    bool is_silent = power < 1e-40;
    bool is_dull = order->droop == DROOP_OF_CHEAPEST && powers.images <= DULL_IMPURITY * power;
    Filled filled = {is_silent ? 1 : (float)(powers.even / power),
                     is_dull ? INTERPOLATOR_SHORT : INTERPOLATOR_LONG};
    give_phases(real, imaginary, is_silent ? 0 : (float)(TABLE_RMS / sqrt(2 * power)), filled.interpolator,
                order);
    return filled;
}

Loop builder_make_loop(Workspace *workspace, const LayerValues *values, const Partials *partials,
                       const LoopOrder *order)
{
    size_t plane_floats = order->length / 2 + CACHE_LINE_BYTES / sizeof(float);
    if (!workspace_reserve(workspace, 4 * plane_floats * sizeof(float)))
        return (Loop){0};
    float *samples = workspace->memory;
    float complex *bins = (float complex *)(samples + 2 * plane_floats);
    float mid_share = fill_planes(samples, plane_floats, values, partials, order).mid_share;
    for (size_t bin = 0; bin < plane_floats; bin++)
        bins[bin] = samples[bin] + I * samples[plane_floats + bin];
    return fft_inverse(workspace->plans, order->length, bins, samples) ? (Loop){samples, mid_share}
                                                                       : (Loop){0};
}

static bool fill_spectrum(Table *table, int spectrum, Workspace *workspace, const LayerValues *values,
                          const TableOrder *order, const LoopOrder *loop_order)
{
    uint32_t length = loop_order->length;
    size_t plane_floats = transform_plane_floats(length);
    Partials partials;
    if (!partials_find(values, &order->modulation, zone_hz(order->zone), workspace->plans, &partials) ||
        !workspace_reserve(workspace, 2 * plane_floats * sizeof(float) + transform_scratch_bytes(length)))
        return false;
    float *real = workspace->memory, *imaginary = real + plane_floats;
    Filled filled = fill_planes(real, plane_floats, values, &partials, loop_order);
    table->interpolator = filled.interpolator;
    /* Synths share their tables, so this goes by the processor rather than by any synth's kernel. */
    Transform *transform = FOR_KERNEL(kernel_available(0), transform_to_frames);
    transform(length, real, imaginary, imaginary + plane_floats, table_spectrum(table, spectrum));
    table_finish_spectrum(table, spectrum, filled.mid_share);
    return true;
}

Table *builder_make_table(Workspace *workspace, const LayerValues *values, const LayerValues *second,
                          const TableOrder *order)
{
    uint32_t half_frames = builder_half_frames(order->size_frames, order->rate_hz);
    LoopOrder loop_order = {builder_grid(values, order), 2 * half_frames, order->seed,
                            second ? DROOP_OF_LONG : DROOP_OF_CHEAPEST};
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
