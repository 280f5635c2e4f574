/* The interpolators of interpolator.h for one voice, whose neighbouring frames lie in the lanes. A chord of
 * any size therefore leaves no lane idle. For the vector kernel alone. */
#pragma once

#include <stddef.h>

#include "dsp/interpolator.h"
#include "dsp/kernel.h"
#include "dsp/vector.h"

/* A tick of one voice, as frames of mid and side. */
typedef struct {
    alignas(64) float pairs[2 * TICK_FRAMES];
} Strip;

/* Over a tick ahead, in an oversampled table. */
enum { PREFETCH_FRAMES = 3 * TICK_FRAMES };

typedef Floats TapWeights[INTERPOLATOR_TAPS]; /* from the first tap that is used */

VECTOR_INLINE const float *frame_at(const float *frames, uint32_t place)
{
    return frames + 2 * (size_t)place;
}

#ifdef X86

enum { VECTORS_AT_ONCE = 1 };

/* Mirrored taps share the even and odd halves of one polynomial. */
VECTOR_INLINE void weigh(InterpolatorId id, const Floats *fractions, TapWeights *weights)
{
    int pairs = interpolator_taps(id) / 2;
    Floats z = *fractions, square = z * z;
    for (int t = 0; t < pairs; t++) {
        const float *c = interpolator_polynomials[id][t];
        Floats even = (pairs > 2 ? (c[4] * square + c[2]) * square : c[2] * square) + c[0];
        Floats odd = (pairs > 2 ? (c[5] * square + c[3]) * square : c[3] * square) + c[1];
        (*weights)[pairs + t] = even + z * odd;
        (*weights)[pairs - 1 - t] = even - z * odd;
    }
}

/* Two taps of a frame are weighed where they lie, in one quad. That leaves the sums of its even taps and of
 * its odd ones. */
VECTOR_INLINE Floats weigh_row(InterpolatorId id, const float *frames, const uint32_t *places,
                               const Floats *weights, int row)
{
    const float *taps[LANES];
    for (int lane = 0; lane < LANES; lane += 4)
        taps[lane] = frame_at(frames, places[lane + row]);
    Floats sum = rounded(load_quads(taps, 0) * lane_twice_of_each(weights[0], weights[1], row));
    for (int tap = 2; tap < interpolator_taps(id); tap += 2)
        sum += load_quads(taps, 2 * tap) * lane_twice_of_each(weights[tap], weights[tap + 1], row);
    return sum;
}

VECTOR_INLINE void interpolate(InterpolatorId id, const float *frames, const uint32_t *places,
                               const TapWeights *weights, float *pairs)
{
#pragma GCC unroll 2
    for (int half = 0; half < 2; half++) {
        Floats first = weigh_row(id, frames, places, *weights, 2 * half);
        Floats second = weigh_row(id, frames, places, *weights, 2 * half + 1);
        ((Floats *)pairs)[half] = X86(shuffle_ps)(first, second, _MM_SHUFFLE(1, 0, 1, 0)) +
                                  X86(shuffle_ps)(first, second, _MM_SHUFFLE(3, 2, 3, 2));
    }
}

#else

/* An in-order processor waits for each result, unless it is given other work meanwhile. That takes more
 * registers than 32-bit ARM has. */
#ifdef __aarch64__
enum { VECTORS_AT_ONCE = 2 };
#else
enum { VECTORS_AT_ONCE = 1 };
#endif

/* NEON adds a product in place, which suits a sum of powers better than Horner's rule. Each loop here holds
 * steps that do not wait for each other. */
VECTOR_INLINE void weigh(InterpolatorId id, const Floats *fractions, TapWeights *weights)
{
    const int terms = interpolator_taps(id), pairs = terms / 2;
    Floats powers[VECTORS_AT_ONCE][INTERPOLATOR_TERMS], halves[VECTORS_AT_ONCE][INTERPOLATOR_TAPS / 2][2];
    for (int i = 0; i < VECTORS_AT_ONCE; i++) {
        powers[i][0] = (Floats){1, 1, 1, 1};
        powers[i][1] = fractions[i];
    }
    for (int term = 2; term < terms; term++)
        for (int i = 0; i < VECTORS_AT_ONCE; i++)
            powers[i][term] = powers[i][term / 2] * powers[i][term - term / 2];
    for (int term = 0; term < terms; term++) {
        for (int i = 0; i < VECTORS_AT_ONCE; i++) {
            for (int t = 0; t < pairs; t++) {
                Floats product = powers[i][term] * interpolator_polynomials[id][t][term];
                if (term >= 2)
                    product += halves[i][t][term % 2];
                else if (term == 1)
                    product = rounded(product);
                halves[i][t][term % 2] = product;
            }
        }
    }
    for (int i = 0; i < VECTORS_AT_ONCE; i++) {
        for (int t = 0; t < pairs; t++) {
            weights[i][pairs + t] = halves[i][t][0] + halves[i][t][1];
            weights[i][pairs - 1 - t] = halves[i][t][0] - halves[i][t][1];
        }
    }
}

/* NEON multiplies by a single lane, so nothing needs shuffling. */
VECTOR_INLINE void interpolate(InterpolatorId id, const float *frames, const uint32_t *places,
                               const TapWeights *weights, float *pairs)
{
    enum { FRAMES = VECTORS_AT_ONCE * LANES };
    float32x2_t sums[FRAMES];
    const float *taps[FRAMES];
    for (int frame = 0; frame < FRAMES; frame++)
        taps[frame] = frame_at(frames, places[frame]);
#pragma GCC unroll 6
    for (int tap = 0; tap < INTERPOLATOR_TAPS; tap++) {
        for (int i = 0; i < VECTORS_AT_ONCE && tap < interpolator_taps(id); i++) {
            Floats weight = weights[i][tap];
            __asm__("" : "+w"(weight)); /* or each lane is loaded by itself */
            for (int lane = 0, frame = i * LANES; lane < LANES; lane++, frame++) {
                float32x2_t product = vld1_f32(taps[frame] + 2 * tap) * weight[lane];
                if (tap == 0)
                    __asm__("" : "+w"(product)); /* as rounded() does */
                sums[frame] = tap > 0 ? sums[frame] + product : product;
            }
        }
    }
    for (int frame = 0; frame < FRAMES; frame++)
        vst1_f32(pairs + 2 * frame, sums[frame]);
}

#endif

/* Where a head reads at each frame of a tick. */
typedef struct {
    alignas(sizeof(Words)) uint32_t places[TICK_FRAMES]; /* in table frames */
    Floats fractions[TICK_FRAMES / LANES];               /* less one half */
} Route;

/* The lanes take the frames in the order that makes interpolate() write them in theirs. */
VECTOR_INLINE Words frames_in_lanes(void)
{
    Words frames = {0};
#pragma GCC unroll 16
    for (int lane = 0; lane < LANES; lane++)
        frames[lane] = lane % 2 + lane / 4 * 2 + lane / 2 % 2 * LANES / 2;
    return frames;
}

/* Whole numbers make the phase exact, however a tick is cut. */
VECTOR_INLINE void lay_route(const TableHead *head, Route *route)
{
    _Static_assert(PHASE_FRACTION_BITS == 22, "the fraction is that of a float from 2 to 3");
    const uint32_t fraction = (1U << PHASE_FRACTION_BITS) - 1, bits_of_two = 0x40000000;
    const Words frame = frames_in_lanes();
    uint32_t delta = (uint32_t)head->step_delta;
    Words phase = head->phase + frame * head->step + frame * (frame + 1) / 2 * delta;
    Words stride = LANES * head->step + (LANES * frame + LANES * (LANES + 1) / 2) * delta;
#pragma GCC unroll 16
    for (int i = 0; i < TICK_FRAMES / LANES; i++) {
        ((Words *)route->places)[i] = phase >> PHASE_FRACTION_BITS;
        route->fractions[i] = (Floats)((phase & fraction) | bits_of_two) - 2.5F;
        phase += stride;
        stride += LANES * LANES * delta;
    }
}

/* Moves the head on, but leaves its gains out. `second` takes the spectrum that lies `offset` bytes on, and
 * may be NULL. It also fetches what the next tick will read, as no processor follows so many streams by
 * itself. A head enters a new cache line about every fourth frame. */
VECTOR_INLINE void read_strips(InterpolatorId id, TableHead *head, Strip *first, Strip *second,
                               uint32_t offset, int frames)
{
    Route route;
    lay_route(head, &route);
    __asm__("" : "+m"(route)); /* or the compiler holds it in registers that the weights need */
    uint32_t count = (uint32_t)frames, delta = (uint32_t)head->step_delta;
    head->phase += count * head->step + count * (count + 1) / 2 * delta;
    head->step += count * delta;
    const float *start = frame_at(head->frames, (INTERPOLATOR_TAPS - interpolator_taps(id)) / 2);
    const float *starts[2] = {start, start + offset / sizeof(float)};
    Strip *strips[2] = {first, second};
    for (size_t at = 0; at < count; at += (size_t)VECTORS_AT_ONCE * LANES) {
        TapWeights weights[VECTORS_AT_ONCE];
        weigh(id, (const Floats *)((const float *)route.fractions + at), weights);
        for (int spectrum = 0; spectrum < (second ? 2 : 1); spectrum++) {
            for (int lane = 0; lane < VECTORS_AT_ONCE * LANES; lane++)
                if (frames_in_lanes()[lane % LANES] % 4 == 0)
                    __builtin_prefetch(
                        frame_at(starts[spectrum], route.places[at + lane]) + 2 * PREFETCH_FRAMES, 0, 2);
            interpolate(id, starts[spectrum], route.places + at, weights, strips[spectrum]->pairs + 2 * at);
        }
    }
}
