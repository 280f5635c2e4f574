/* Large zeroed buffers straight from the kernel, in huge pages where it offers them, so that filling one
 * takes few faults and freeing one always returns the memory. Any thread but the audio thread. */
#pragma once

#include <stddef.h>

/* NULL when memory runs out. */
void *pages_new(size_t bytes);

/* At least `bytes`: one huge page comes sooner than half as much in small ones. */
size_t pages_quickest_bytes(size_t bytes);

/* `bytes` as given to pages_new(). Accepts NULL. */
void pages_free(void *pages, size_t bytes);

/* Reads every page of the program or library that holds this function, so that the audio thread's first
 * call into it takes no fault. */
void pages_touch_code(void);

/* Any thread. Touches as much stack as rendering needs. */
void pages_touch_stack(void);
