#include "support/trap.h"

#include <malloc.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <sys/eventfd.h>
#include <sys/mman.h>
#include <unistd.h>

static _Thread_local bool is_thread_watched;
static _Atomic(const char *) caught;
static atomic_size_t mapped_bytes;
static atomic_bool may_wake;
static atomic_int wake_count;

void trap_watch_this_thread(bool is_watched)
{
    is_thread_watched = is_watched;
}

const char *trap_take_caught(void)
{
    return atomic_exchange(&caught, NULL);
}

size_t trap_bytes_held(void)
{
    return mallinfo2().uordblks + mallinfo2().hblkhd + mapped_bytes;
}

int trap_allow_wakes(bool are_allowed)
{
    may_wake = are_allowed;
    return atomic_exchange(&wake_count, 0);
}

int __real_eventfd_write(int file, eventfd_t value);
int __wrap_eventfd_write(int file, eventfd_t value);
int __wrap_eventfd_write(int file, eventfd_t value)
{
    wake_count += is_thread_watched;
    if (is_thread_watched && !may_wake)
        caught = "eventfd_write";
    return __real_eventfd_write(file, value);
}

// NOLINTBEGIN(bugprone-macro-parentheses): the macro takes parameter lists
#define TRAP(type, name, parameters, arguments, ...) \
    type __real_##name parameters;                   \
    type __wrap_##name parameters;                   \
    type __wrap_##name parameters                    \
    {                                                \
        if (is_thread_watched)                       \
            caught = #name;                          \
        __VA_ARGS__;                                 \
        return __real_##name arguments;              \
    }
// NOLINTEND(bugprone-macro-parentheses)

/* clang-format off */
TRAP(void *, malloc, (size_t size), (size))
TRAP(void *, calloc, (size_t count, size_t size), (count, size))
TRAP(void *, realloc, (void *memory, size_t size), (memory, size))
TRAP(void *, reallocarray, (void *memory, size_t count, size_t size), (memory, count, size))
TRAP(int, posix_memalign, (void **memory, size_t alignment, size_t size), (memory, alignment, size))
TRAP(char *, strdup, (const char *text), (text))
TRAP(void, free, (void *memory), (memory)) // NOLINT(clang-diagnostic-pedantic)
TRAP(void *, mmap64, (void *at, size_t size, int access, int flags, int file, off64_t offset),
     (at, size, access, flags, file, offset), mapped_bytes += size)
TRAP(int, munmap, (void *at, size_t size), (at, size), mapped_bytes -= (size + getpagesize() - 1) & -(size_t)getpagesize())
TRAP(int, pthread_mutex_lock, (pthread_mutex_t *mutex), (mutex))
TRAP(int, pthread_cond_broadcast, (pthread_cond_t *condition), (condition))
TRAP(int, sem_wait, (sem_t *semaphore), (semaphore))
TRAP(int, nanosleep, (const struct timespec *time, struct timespec *left), (time, left))
TRAP(ssize_t, write, (int file, const void *data, size_t size), (file, data, size))
TRAP(int, vsnprintf, (char *text, size_t size, const char *form, va_list values), (text, size, form, values))
/* clang-format on */
