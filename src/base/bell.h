/* Ends another thread's poll(). A ring lasts until the waiter has heard it, so none is lost. */
#pragma once

#include <poll.h>
#include <stdatomic.h>
#include <stdbool.h>

/* Start it zeroed, which is closed. */
typedef struct {
    atomic_bool is_open;
    atomic_int ringers;
    int fd;
} Bell;

/* The owner. Others may ring meanwhile. Opening fails when descriptors run out. */
bool bell_open(Bell *bell);
void bell_close(Bell *bell);

/* Any thread. One write to an eventfd, which cannot block; or nothing, if the bell is closed. */
void bell_ring(Bell *bell);

/* As poll(), and a ring ends it too. The first of `waits` is kept for the bell, which must be open. */
void bell_wait(Bell *bell, struct pollfd *waits, nfds_t count, int wait_ms);
