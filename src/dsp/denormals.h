/* Flush-to-zero, so that dying tails cost no more than loud sound. Audio thread. */
#pragma once

#include <stdint.h>

typedef uintptr_t FloatMode;

#if defined(__x86_64__) || defined(__SSE2_MATH__)
#include <xmmintrin.h>
#define FLUSH_TO_ZERO_BITS 0x8040U
#define READ_FLOAT_MODE(mode) ((mode) = _mm_getcsr())
#define WRITE_FLOAT_MODE(mode) _mm_setcsr((unsigned)(mode))
#elif defined(__aarch64__)
#define FLUSH_TO_ZERO_BITS (1U << 24)
#define READ_FLOAT_MODE(mode) __asm__ volatile("mrs %0, fpcr" : "=r"(mode))
#define WRITE_FLOAT_MODE(mode) __asm__ volatile("msr fpcr, %0" : : "r"(mode) : "memory")
#elif defined(__arm__) && defined(__ARM_FP)
#define FLUSH_TO_ZERO_BITS (1U << 24)
#define READ_FLOAT_MODE(mode) __asm__ volatile("vmrs %0, fpscr" : "=r"(mode))
#define WRITE_FLOAT_MODE(mode) __asm__ volatile("vmsr fpscr, %0" : : "r"(mode) : "memory")
#else
#define FLUSH_TO_ZERO_BITS 0U
#define READ_FLOAT_MODE(mode) ((mode) = 0)
#define WRITE_FLOAT_MODE(mode) ((void)(mode))
#endif

/* Returns the mode to restore: the thread belongs to the host. */
static inline FloatMode denormals_flush(void)
{
    FloatMode mode = 0;
    READ_FLOAT_MODE(mode);
    WRITE_FLOAT_MODE(mode | FLUSH_TO_ZERO_BITS);
    return mode;
}

static inline void denormals_restore(FloatMode mode)
{
    WRITE_FLOAT_MODE(mode);
}
