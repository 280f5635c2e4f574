/* Large zeroed buffers straight from the kernel, in huge pages where it offers them, so that filling one
 * takes few faults and freeing one always returns the memory. Any thread but the audio thread. */
#pragma once

#include <stddef.h>

/* NULL when memory runs out. */
void *pages_new(size_t bytes);

/* `bytes` as given to pages_new(). Accepts NULL. */
void pages_free(void *pages, size_t bytes);
