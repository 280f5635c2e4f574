#include "base/ring.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

bool ring_init(Ring *ring, size_t item_size, size_t capacity)
{
    ring->items = memory_new_resident(item_size * capacity);
    ring->item_size = item_size;
    ring->capacity = capacity;
    atomic_init(&ring->written, 0);
    atomic_init(&ring->read, 0);
    return ring->items != NULL;
}

void ring_destroy(Ring *ring)
{
    free(ring->items);
    ring->items = NULL;
}

static unsigned char *item_at(const Ring *ring, size_t count)
{
    return ring->items + (count & (ring->capacity - 1)) * ring->item_size;
}

bool ring_push(Ring *ring, const void *item)
{
    size_t written = atomic_load_explicit(&ring->written, memory_order_relaxed);
    if (written - atomic_load_explicit(&ring->read, memory_order_acquire) == ring->capacity)
        return false;
    memcpy(item_at(ring, written), item, ring->item_size);
    atomic_store_explicit(&ring->written, written + 1, memory_order_release);
    return true;
}

const void *ring_peek(Ring *ring)
{
    size_t read = atomic_load_explicit(&ring->read, memory_order_relaxed);
    return read == atomic_load_explicit(&ring->written, memory_order_acquire) ? NULL : item_at(ring, read);
}

void ring_drop(Ring *ring)
{
    atomic_fetch_add_explicit(&ring->read, 1, memory_order_release);
}

bool ring_pop(Ring *ring, void *item)
{
    const void *oldest = ring_peek(ring);
    if (!oldest)
        return false;
    memcpy(item, oldest, ring->item_size);
    ring_drop(ring);
    return true;
}

bool ring_is_full(Ring *ring)
{
    return atomic_load_explicit(&ring->written, memory_order_relaxed) -
               atomic_load_explicit(&ring->read, memory_order_acquire) ==
           ring->capacity;
}
