/* The inverse Fourier transform of one long table. Builder threads.
 *
 * Unlike a general one, it knows that the upper half of the band is empty, works inside the table, and ends a
 * step early, where the two halves of the loop are still their mid and side. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "dsp/per_kernel.h"

/* The floats in each of the two planes of a spectrum, of which the first quarter of `length` may be used. */
size_t transform_plane_floats(uint32_t length);

size_t transform_scratch_bytes(uint32_t length);

/* `length` is a power of two from 4,096 up, and `scratch` is aligned to 64 bytes. Writes `length / 2` frames
 * of mid and side. A bin of 1 gives a peak of 2, and bin 0 must be empty. */
typedef void Transform(uint32_t length, const float *real, const float *imaginary, void *scratch,
                       float *frames);
DECLARE_PER_KERNEL(Transform, transform_to_frames);
