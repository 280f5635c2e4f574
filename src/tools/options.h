/* Reads an options struct of padloom/tools.h, whichever version the caller was built with. Any thread. */
#pragma once

#include <string.h>

/* `options` is zeroed, and `given` may be NULL. */
static inline void options_copy(void *options, size_t size, const void *given)
{
    if (!given)
        return;
    size_t given_size = *(const size_t *)given;
    memcpy(options, given, given_size < size ? given_size : size);
}
