/* Keeps the program in memory, and says how to allow what the system refuses. Control thread. */
#pragma once

#include <stdbool.h>

/* Locks as much as is safe, without making anything resident but the program's own code. Returns whether
 * all memory, present and future, is locked. */
bool realtime_lock_memory(void);

/* One message, if either is false. */
void realtime_advise(bool has_priority, bool has_locked_memory);
