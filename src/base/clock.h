/* The monotonic clock. Reading it makes no system call, so any thread may. */
#pragma once

#include <errno.h>
#include <stdint.h>
#include <time.h>

enum { NS_PER_MS = 1000000, NS_PER_S = 1000000000, MS_PER_S = 1000 };

static inline int64_t clock_now_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * NS_PER_S + now.tv_nsec;
}

static inline double clock_now_s(void)
{
    return (double)clock_now_ns() / NS_PER_S;
}

static inline int64_t clock_frames_to_ns(uint32_t frames, uint32_t rate_hz)
{
    return (int64_t)frames * NS_PER_S / rate_hz;
}

/* Not while rendering. */
static inline void clock_sleep_until(int64_t time_ns)
{
    struct timespec time = {.tv_sec = (time_t)(time_ns / NS_PER_S), .tv_nsec = (long)(time_ns % NS_PER_S)};
    while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &time, NULL) == EINTR) {
    }
}
