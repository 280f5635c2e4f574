/* Small, seedable random numbers. Any thread. */
#pragma once

#include <stdint.h>

typedef uint64_t Random;

/* Mixes a word so that every input bit reaches every output bit (the SplitMix64 finaliser). */
static inline uint64_t random_mix(uint64_t x)
{
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9U;
    x = (x ^ x >> 27) * 0x94D049BB133111EBU;
    return x ^ x >> 31;
}

/* The same for half a word, in a form that vectors can run. */
static inline uint32_t random_scramble(uint32_t x)
{
    x = (x ^ x >> 16) * 0x7FEB352DU;
    x = (x ^ x >> 15) * 0x846CA68BU;
    return x ^ x >> 16;
}

static inline uint64_t random_next(Random *random)
{
    *random += 0x9E3779B97F4A7C15U;
    return random_mix(*random);
}

/* Uniform from 0 up to 1. */
static inline float random_unit(Random *random)
{
    return (float)(int32_t)(random_next(random) >> 40) * 0x1p-24F;
}

/* Uniform from -1 up to 1. */
static inline float random_bipolar(Random *random)
{
    return 2 * random_unit(random) - 1;
}
