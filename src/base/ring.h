/* A bounded queue of fixed-size items between one writing and one reading thread. Pushing, peeking and
 * popping are wait-free, so either end may be the audio thread. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct {
    unsigned char *items;
    size_t item_size;
    size_t capacity;
    atomic_size_t written;
    atomic_size_t read;
} Ring;

/* `capacity` is a power of two. Returns false when memory runs out. */
bool ring_init(Ring *ring, size_t item_size, size_t capacity);
void ring_destroy(Ring *ring);

/* Writer. Returns false when the ring is full. */
bool ring_push(Ring *ring, const void *item);

/* Writer. */
bool ring_is_full(Ring *ring);

/* Either end. */
static inline bool ring_is_empty(Ring *ring)
{
    return atomic_load(&ring->read) == atomic_load(&ring->written);
}

/* Reader. The oldest item, valid until ring_drop(), or NULL when the ring is empty. */
const void *ring_peek(Ring *ring);
void ring_drop(Ring *ring);

/* Reader. Returns false when the ring is empty. */
bool ring_pop(Ring *ring, void *item);
