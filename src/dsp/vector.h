/* The few operations in which the instruction sets differ. The compiler's flags pick one set.
 *
 * A vector is a row of quads, four floats each. Shuffles stay within a quad, where every set is fast. */
#pragma once

#include <stdint.h>
#include <string.h>

#define VECTOR_INLINE static inline __attribute__((always_inline))

#if defined(__AVX512F__)
#define LANES 16
#define KERNEL kernel_avx512
#define KERNEL_NAME "avx512"
#define KERNEL_NARROWER (&kernel_avx2)
#define X86(operation) _mm512_##operation
#elif defined(__AVX2__)
#define LANES 8
#define KERNEL kernel_avx2
#define KERNEL_NAME "avx2"
#define X86(operation) _mm256_##operation
#elif defined(__SSE2__)
#define LANES 4
#define KERNEL kernel_sse2
#define KERNEL_NAME "sse2"
#define X86(operation) _mm_##operation
#else
#define LANES 4
#define KERNEL kernel_neon
#define KERNEL_NAME "neon"
#endif

#ifndef KERNEL_NARROWER
#define KERNEL_NARROWER NULL
#endif

typedef float Floats __attribute__((vector_size(4 * LANES), may_alias));
typedef int32_t Ints __attribute__((vector_size(4 * LANES), may_alias));
typedef uint32_t Words __attribute__((vector_size(4 * LANES), may_alias));

#ifdef X86
#include <immintrin.h>

/* Quad q comes from quads[4 * q] + offset. */
VECTOR_INLINE Floats load_quads(const float *const *quads, int offset)
{
    __m128 first = _mm_loadu_ps(quads[0] + offset);
#if LANES == 4
    return first;
#elif LANES == 8
    return _mm256_insertf128_ps(_mm256_castps128_ps256(first), _mm_loadu_ps(quads[4] + offset), 1);
#else
    __m512 all = _mm512_insertf32x4(_mm512_castps128_ps512(first), _mm_loadu_ps(quads[4] + offset), 1);
    all = _mm512_insertf32x4(all, _mm_loadu_ps(quads[8] + offset), 2);
    return _mm512_insertf32x4(all, _mm_loadu_ps(quads[12] + offset), 3);
#endif
}

/* Transposes each four-by-four square. */
VECTOR_INLINE void transpose(Floats rows[4])
{
    Floats low01 = X86(unpacklo_ps)(rows[0], rows[1]);
    Floats low23 = X86(unpacklo_ps)(rows[2], rows[3]);
    Floats high01 = X86(unpackhi_ps)(rows[0], rows[1]);
    Floats high23 = X86(unpackhi_ps)(rows[2], rows[3]);
    rows[0] = X86(shuffle_ps)(low01, low23, _MM_SHUFFLE(1, 0, 1, 0));
    rows[1] = X86(shuffle_ps)(low01, low23, _MM_SHUFFLE(3, 2, 3, 2));
    rows[2] = X86(shuffle_ps)(high01, high23, _MM_SHUFFLE(1, 0, 1, 0));
    rows[3] = X86(shuffle_ps)(high01, high23, _MM_SHUFFLE(3, 2, 3, 2));
}

/* In each quad: the sums of the halves of `first`, then of `second`. */
VECTOR_INLINE Floats add_halves(Floats first, Floats second)
{
    return X86(shuffle_ps)(first, second, _MM_SHUFFLE(1, 0, 1, 0)) +
           X86(shuffle_ps)(first, second, _MM_SHUFFLE(3, 2, 3, 2));
}

/* In each quad, lane i is the sum of that quad of rows[i]. */
VECTOR_INLINE Floats add_across(const Floats rows[4])
{
    return add_halves(X86(unpacklo_ps)(rows[0], rows[1]) + X86(unpackhi_ps)(rows[0], rows[1]),
                      X86(unpacklo_ps)(rows[2], rows[3]) + X86(unpackhi_ps)(rows[2], rows[3]));
}

#else
#include <arm_neon.h>

VECTOR_INLINE Floats load_quads(const float *const *quads, int offset)
{
    return vld1q_f32(quads[0] + offset);
}

VECTOR_INLINE void transpose(Floats rows[4])
{
    float32x4x2_t even = vzipq_f32(rows[0], rows[2]);
    float32x4x2_t odd = vzipq_f32(rows[1], rows[3]);
    float32x4x2_t low = vzipq_f32(even.val[0], odd.val[0]);
    float32x4x2_t high = vzipq_f32(even.val[1], odd.val[1]);
    rows[0] = low.val[0];
    rows[1] = low.val[1];
    rows[2] = high.val[0];
    rows[3] = high.val[1];
}

VECTOR_INLINE Floats add_across(const Floats rows[4])
{
    float32x2_t halves[4];
    for (int i = 0; i < 4; i++)
        halves[i] = vget_low_f32(rows[i]) + vget_high_f32(rows[i]);
    return vcombine_f32(vpadd_f32(halves[0], halves[1]), vpadd_f32(halves[2], halves[3]));
}
#endif

/* Of two products in a sum, the compiler may fuse either with the addition, and not the same one in each copy
 * of a loop's body. This rounds the first, so that a span sounds the same however it is cut. */
VECTOR_INLINE Floats rounded(Floats product)
{
#if defined(__aarch64__)
    __asm__("" : "+w"(product));
#elif defined(X86)
    __asm__("" : "+x"(product));
#endif
    return product;
}

/* fields[i] takes word `offset + i` from the record of each lane. */
VECTOR_INLINE void gather_quad(const float *const *records, int offset, Floats fields[4])
{
    for (int row = 0; row < 4; row++)
        fields[row] = load_quads(records + row, offset);
    transpose(fields);
}

/* The inverse of gather_quad(). */
VECTOR_INLINE void scatter_quad(float *const *records, int offset, const Floats fields[4])
{
    Floats rows[4] = {fields[0], fields[1], fields[2], fields[3]};
    transpose(rows);
    for (int row = 0; row < 4; row++)
        for (int quad = 0; quad < LANES / 4; quad++)
            memcpy(records[4 * quad + row] + offset, (const float *)&rows[row] + 4 * quad, 4 * sizeof(float));
}
