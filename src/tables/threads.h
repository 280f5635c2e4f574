/* The process's builder threads, which run while any store holds them. Control threads, without the shared
 * lock. */
#pragma once

#include <stdbool.h>

/* The first hold starts them. False when none will start. */
bool threads_hold(void);

/* The last release joins them. */
void threads_release(void);
