#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

void *memory_new_resident(size_t bytes)
{
    void *memory = NULL;
    if (posix_memalign(&memory, CACHE_LINE_BYTES, bytes) != 0)
        return NULL;
    explicit_bzero(memory, bytes); /* A memset could be folded into a lazy calloc. */
    return memory;
}

bool memory_reserve(void *array, size_t *capacity, size_t count, size_t item_size)
{
    if (count <= *capacity)
        return true;
    size_t wanted = count > 2 * *capacity ? count + 8 : 2 * *capacity;
    void *items = NULL;
    memcpy(&items, array, sizeof items);
    items = reallocarray(items, wanted, item_size);
    if (!items)
        return false;
    memcpy(array, &items, sizeof items);
    *capacity = wanted;
    return true;
}
