/* Allocation helpers. Any thread but the audio thread. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

enum { CACHE_LINE_BYTES = 64 };

/* Zeroed memory for the audio thread: aligned for any vector, and touched so that using it causes no page
 * fault. Release it with free(). NULL when memory runs out. */
void *memory_new_resident(size_t bytes);

/* Grows an array, whose pointer is at `array`, to hold `count` items. When memory runs out it returns
 * false and leaves the array as it was. */
bool memory_reserve(void *array, size_t *capacity, size_t count, size_t item_size);
