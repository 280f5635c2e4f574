#include "base/bell.h"

#include <sys/eventfd.h>
#include <unistd.h>

#include "base/clock.h"

bool bell_open(Bell *bell)
{
    bell->fd = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
    atomic_store(&bell->is_open, bell->fd >= 0);
    return bell->fd >= 0;
}

/* A late ring must not reach whichever file next gets the descriptor. */
void bell_close(Bell *bell)
{
    if (!atomic_exchange(&bell->is_open, false))
        return;
    while (atomic_load(&bell->ringers) > 0)
        clock_sleep_until(clock_now_ns() + NS_PER_MS);
    close(bell->fd);
}

void bell_ring(Bell *bell)
{
    atomic_fetch_add(&bell->ringers, 1);
    if (atomic_load(&bell->is_open))
        eventfd_write(bell->fd, 1);
    atomic_fetch_sub(&bell->ringers, 1);
}

void bell_wait(Bell *bell, struct pollfd *waits, nfds_t count, int wait_ms)
{
    waits[0] = (struct pollfd){.fd = bell->fd, .events = POLLIN};
    if (poll(waits, count, wait_ms) > 0 && waits[0].revents)
        eventfd_read(bell->fd, &(eventfd_t){0});
}
