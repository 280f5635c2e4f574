#include "filters/bus_filter.h"

/* A ramp in floats may stall this far from its end. */
#define ARRIVAL 1e-5F

void bus_filter_aim(SvfSection *section, SvfResponse response, float cutoff, bool is_new)
{
    float coefficients[SVF_COEFFICIENTS];
    svf_design(&response, cutoff, coefficients);
    bool has_arrived = true;
    for (int i = 0; i < SVF_COEFFICIENTS; i++)
        has_arrived &=
            fabsf(section->coefficient[i] - coefficients[i]) <= ARRIVAL * fabsf(coefficients[i]) + 1e-12F;
    if (has_arrived)
        memcpy(section->coefficient, coefficients, sizeof coefficients);
    svf_aim(section, coefficients, 1.0F / TICK_FRAMES, is_new);
}

/* Two sections in series, in one quad: left and right of the first, then of the second, which runs some
 * frames behind, so that it never waits for the first. */
enum { LAG_FRAMES = 4 };

typedef struct {
    Quad first, second; /* the integrators */
    Quad c[SVF_COEFFICIENTS];
} TwoSections;

/* The kernel's filter, multiplied out so that each result is two steps from the last. */
static inline Quad step(TwoSections *now, const Quad *deltas, Quad input)
{
    Quad *c = now->c, first = now->first, second = now->second, drive = input - second;
    for (int k = 0; deltas && k < SVF_COEFFICIENTS; k++)
        c[k] += deltas[k];
    now->first = 2 * c[SVF_A2] * drive + (2 * c[SVF_A1] - 1) * first;
    now->second = second + 2 * c[SVF_A2] * first + 2 * c[SVF_A3] * drive;
    return (c[SVF_BAND] * c[SVF_A1] + c[SVF_LOW] * c[SVF_A2]) * first + (c[SVF_INPUT] + c[SVF_LOW]) * second +
           (c[SVF_INPUT] + c[SVF_BAND] * c[SVF_A2] + c[SVF_LOW] * c[SVF_A3]) * drive;
}

static inline TwoSections join(const TwoSections *front, const TwoSections *back, bool moves)
{
    TwoSections joined = *front;
    joined.first = QUAD_SHUFFLE(front->first, back->first, 0, 1, 6, 7);
    joined.second = QUAD_SHUFFLE(front->second, back->second, 0, 1, 6, 7);
    for (int k = 0; moves && k < SVF_COEFFICIENTS; k++)
        joined.c[k] = QUAD_SHUFFLE(front->c[k], back->c[k], 0, 1, 6, 7);
    return joined;
}

/* In the first steps the second section rests, and in as many more at the end, the first. */
static inline __attribute__((always_inline)) TwoSections run_frames(TwoSections now, const Quad *deltas,
                                                                    float *pairs, int frames)
{
    ptrdiff_t lag = frames < LAG_FRAMES ? frames : LAG_FRAMES;
    float *end = pairs + 2 * (ptrdiff_t)frames;
    TwoSections stepped = now;
    for (float *pair = pairs; pair < pairs + 2 * lag; pair += 2)
        quad_store_pair(pair, step(&stepped, deltas, quad_load_pair(pair)), 0);
    now = join(&stepped, &now, deltas);
    for (float *behind = pairs, *ahead = pairs + 2 * lag; ahead < end; behind += 2, ahead += 2) {
        Quad output = step(&now, deltas, quad_load_pairs(ahead, behind));
        quad_store_pair(ahead, output, 0);
        quad_store_pair(behind, output, 1);
    }
    stepped = now;
    for (float *pair = end - 2 * lag; pair < end; pair += 2)
        quad_store_pair(pair, step(&stepped, deltas, quad_load_pair(pair)), 1);
    return join(&now, &stepped, deltas);
}

static void run_two(SvfSection *const lanes[4], float *pairs, int frames)
{
    TwoSections now;
    Quad deltas[SVF_COEFFICIENTS];
    IntQuad moves = {0};
    for (int lane = 0; lane < 4; lane++) {
        now.first[lane] = lanes[lane]->state[lane % 2][0];
        now.second[lane] = lanes[lane]->state[lane % 2][1];
    }
    for (int k = 0; k < SVF_COEFFICIENTS; k++) {
        now.c[k] = (Quad){lanes[0]->coefficient[k], lanes[1]->coefficient[k], lanes[2]->coefficient[k],
                          lanes[3]->coefficient[k]};
        deltas[k] = (Quad){lanes[0]->delta[k], lanes[1]->delta[k], lanes[2]->delta[k], lanes[3]->delta[k]};
        moves |= deltas[k] != 0;
    }
    if (moves[0] | moves[1] | moves[2] | moves[3]) {
        now = run_frames(now, deltas, pairs, frames);
        for (int lane = 0; lane < 4; lane++)
            for (int k = 0; k < SVF_COEFFICIENTS; k++)
                lanes[lane]->coefficient[k] = now.c[k][lane];
    } else {
        now = run_frames(now, NULL, pairs, frames);
    }
    for (int lane = 0; lane < 4; lane++) {
        lanes[lane]->state[lane % 2][0] = now.first[lane];
        lanes[lane]->state[lane % 2][1] = now.second[lane];
    }
}

void bus_filter_run(SvfSection *const *left, SvfSection *const *right, int count, Bus *bus, int frames)
{
    if (count == 0 || frames <= 0)
        return;
    alignas(16) float pairs[2 * TICK_FRAMES];
    SvfSection clear = {.coefficient[SVF_INPUT] = 1};
    bus_interleave(bus, pairs, frames);
    for (int i = 0; i < count; i += 2) {
        bool is_alone = i + 1 == count;
        run_two((SvfSection *[]){left[i], right[i], is_alone ? &clear : left[i + 1],
                                 is_alone ? &clear : right[i + 1]},
                pairs, frames);
    }
    bus_deinterleave(bus, pairs, frames);
}

static void run_stages(SvfSection *left, SvfSection *right, int count, Bus *bus, int frames)
{
    SvfSection *sides[2][MAX_FILTER_STAGES];
    for (int stage = 0; stage < MAX_FILTER_STAGES; stage++) {
        sides[0][stage] = stage < count ? left + stage : NULL;
        sides[1][stage] = stage < count ? right + stage : NULL;
    }
    bus_filter_run(sides[0], sides[1], count, bus, frames);
}

/* A section's fields, in the order in which they lie. */
enum { COEFFICIENTS = 4, DELTAS = COEFFICIENTS + SVF_COEFFICIENTS, FIELDS = DELTAS + SVF_COEFFICIENTS };
_Static_assert(sizeof(SvfSection) == FIELDS * sizeof(float), "a section is whole quads");

/* Each lane has a section and a signal of its own. Even lanes are left, and odd ones right. */
static void run_abreast(SvfSection *const lanes[WIDE_LANES], Wide *signal, int frames)
{
    const float *rows[WIDE_LANES];
    for (int lane = 0; lane < WIDE_LANES; lane++)
        rows[lane] = (const float *)lanes[lane];
    Wide fields[FIELDS], *c = fields + COEFFICIENTS;
    for (int k = 0; k < FIELDS; k += 4)
        wide_gather_rows(rows, k, fields + k);
    IntWide is_left = (wide_lane_numbers() & 1) == 0;
    Wide first = wide_select(is_left, fields[0], fields[2]),
         second = wide_select(is_left, fields[1], fields[3]);
    for (int i = 0; i < frames; i++) {
        for (int k = 0; k < SVF_COEFFICIENTS; k++)
            c[k] += fields[DELTAS + k];
        Wide drive = signal[i] - second;
        Wide band = c[SVF_A1] * first + c[SVF_A2] * drive, rise = c[SVF_A2] * first + c[SVF_A3] * drive;
        signal[i] = c[SVF_INPUT] * signal[i] + c[SVF_BAND] * band + c[SVF_LOW] * (second + rise);
        first = 2 * band - first;
        second += 2 * rise;
    }
    for (int lane = 0; lane < WIDE_LANES; lane++) {
        lanes[lane]->state[lane % 2][0] = first[lane];
        lanes[lane]->state[lane % 2][1] = second[lane];
        for (int k = 0; k < SVF_COEFFICIENTS; k++)
            lanes[lane]->coefficient[k] = c[k][lane];
    }
}

/* Adds as many paths as fill a vector to `sums`. The dry path follows the last formant. */
static void run_paths(FormantBank *const banks[2], int first_path, const Bus *bus, Wide *sums, int frames)
{
    Wide signal[TICK_FRAMES];
    for (int i = 0; i < frames; i++)
        signal[i] =
            WIDE_SHUFFLE(wide_all(bus->left[i]), wide_all(bus->right[i]), 0, WIDE_LANES, 1, WIDE_LANES + 1);
    SvfSection silent = {0}, clear = {.coefficient[SVF_INPUT] = 1};
    for (int stage = 0; stage == 0 || stage < banks[0]->stage_count; stage++) {
        SvfSection *lanes[WIDE_LANES];
        for (int lane = 0; lane < WIDE_LANES; lane++) {
            int path = first_path + lane / 2;
            FormantBank *bank = banks[lane % 2];
            lanes[lane] = path < banks[0]->count   ? &bank->formants[path].stages[stage]
                          : path > banks[0]->count ? &silent
                          : stage == 0             ? &bank->dry
                                                   : &clear;
        }
        run_abreast(lanes, signal, frames);
    }
    for (int i = 0; i < frames; i++)
        sums[i] = first_path == 0 ? signal[i] : sums[i] + signal[i];
}

void bus_filter_run_whole(Filter *left, Filter *right, Bus *bus, int frames)
{
    run_stages(left->stages, right->stages, left->stage_count, bus, frames);
    if (!left->has_formants)
        return;
    const SvfSection *dry = &left->formants->dry;
    int paths = left->formants->count + (dry->coefficient[SVF_INPUT] != 0 || dry->delta[SVF_INPUT] != 0);
    Wide sums[TICK_FRAMES];
    for (int path = 0; path == 0 || path < paths; path += WIDE_LANES / 2)
        run_paths((FormantBank *[]){left->formants, right->formants}, path, bus, sums, frames);
    for (int i = 0; i < frames; i++) {
        Quad sum = {0};
        for (int quad = 0; quad < WIDE_LANES / 4; quad++)
            sum += ((const Quad *)&sums[i])[quad];
        sum += QUAD_SHUFFLE(sum, sum, 2, 3, 2, 3);
        bus->left[i] = sum[0];
        bus->right[i] = sum[1];
    }
}

void band_aim(Band *band, float highpass_hz, float lowpass_hz, float frame_s, bool is_new)
{
    const float damping = (float)M_SQRT2;
    float open = 1 - lowpass_share(lowpass_hz);
    if (is_new || highpass_hz != band->highpass_hz || !bus_filter_is_steady(&band->high))
        bus_filter_aim(&band->high, (SvfResponse){1, 0, 0, damping, 1}, highpass_hz * frame_s, is_new);
    if (is_new || lowpass_hz != band->lowpass_hz || !bus_filter_is_steady(&band->low))
        bus_filter_aim(&band->low, (SvfResponse){open, open * damping, 1, damping, 1}, lowpass_hz * frame_s,
                       is_new);
    band->highpass_hz = highpass_hz;
    band->lowpass_hz = lowpass_hz;
}

void band_run(Band *band, Bus *bus, int frames)
{
    SvfSection *const sections[] = {&band->high, &band->low};
    bus_filter_run(sections, sections, 2, bus, frames);
}
