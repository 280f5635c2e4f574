/* Catches the library allocating, freeing, locking, logging or waiting on a watched thread. Link with the
 * flags in `trap_dep`, which route those calls through trap.c. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

void trap_watch_this_thread(bool is_watched);

/* Waking the control thread is caught too, unless it is allowed. Returns the wakes that watched threads have
 * made since the last call. */
int trap_allow_wakes(bool are_allowed);

/* The name of the last call caught since this was last asked, or NULL. */
const char *trap_take_caught(void);

/* What the process holds in its heap and has mapped through the library. */
size_t trap_bytes_held(void);
