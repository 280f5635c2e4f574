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

/* Two sections in series, in one quad: left and right of the first, then of the second, which runs a frame
 * behind. */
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

/* In the first step the second section rests, and in one more at the end, the first. */
static inline __attribute__((always_inline)) TwoSections run_frames(TwoSections now, const Quad *deltas,
                                                                    float *pairs, int frames)
{
    TwoSections stepped = now;
    Quad output = step(&stepped, deltas, quad_load_pair(pairs));
    now = join(&stepped, &now, deltas);
    for (int i = 1; i < frames; i++) {
        output = step(&now, deltas, QUAD_SHUFFLE(quad_load_pair(pairs + 2 * i), output, 0, 1, 4, 5));
        quad_store_pair(pairs + 2 * i - 2, output, 1);
    }
    stepped = now;
    quad_store_pair(pairs + 2 * frames - 2, step(&stepped, deltas, QUAD_SHUFFLE(output, output, 0, 1, 0, 1)),
                    1);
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

void bus_filter_run_whole(Filter *left, Filter *right, Bus *bus, int frames)
{
    run_stages(left->stages, right->stages, left->stage_count, bus, frames);
    if (!left->has_formants)
        return;
    Bus input = *bus;
    run_stages(&left->formants->dry, &right->formants->dry, 1, bus, frames);
    for (int i = 0; i < left->formants->count; i++) {
        Bus formant = input;
        run_stages(left->formants->formants[i].stages, right->formants->formants[i].stages,
                   left->formants->stage_count, &formant, frames);
        bus_add(bus, &formant, &unit_gain, (Span){0, frames});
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
