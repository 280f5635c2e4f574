/* Preloaded, it prints `trap: NAME` when an audio thread allocates, frees, locks, logs or waits, and
 * `trap: armed` once it is watching one. It watches JACK process callbacks, and the whole life of any thread
 * named padloom-audio. Such a thread may wait for its device, by poll() or clock_nanosleep(), and the ALSA
 * library may lock and write on the device's behalf. Any may wake the control thread, by an eventfd that
 * cannot block. A freewheeling server has no deadline, so its callbacks go unwatched. */
#undef _FORTIFY_SOURCE

#include <dlfcn.h>
#include <fcntl.h>
#include <jack/jack.h>
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/syscall.h>
#include <unistd.h>

/* The C library's declarations use reserved names for their parameters, and the macros take lists. */
// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name,bugprone-macro-parentheses)

typedef enum { UNWATCHED, OWN_THREAD, JACK_CALLBACK } Watch;

static _Thread_local Watch watch __attribute__((tls_model("initial-exec")));

/* The program shuts standard error for a moment whenever it looks for a JACK server. */
static int log_file = STDERR_FILENO;

__attribute__((constructor)) static void keep_log_open(void)
{
    log_file = dup(STDERR_FILENO);
}

static void say(const char *what)
{
    char line[64];
    char *end = stpcpy(stpcpy(stpcpy(line, "trap: "), what), "\n");
    syscall(SYS_write, log_file, line, end - line);
}

static void arm(Watch kind)
{
    static atomic_flag announced = ATOMIC_FLAG_INIT;
    if (!atomic_flag_test_and_set(&announced))
        say("armed");
    watch = kind;
}

static void forbid(const char *name)
{
    if (watch != UNWATCHED)
        say(name);
}

static void forbid_in_callback(const char *name)
{
    if (watch == JACK_CALLBACK)
        say(name);
}

static void forbid_outside_alsa(const char *name, const void *caller)
{
    Dl_info library;
    if (watch != UNWATCHED && !(dladdr(caller, &library) && strstr(library.dli_fname, "libasound")))
        say(name);
}

static void forbid_if_blocking(const char *name, int file)
{
    if (!(fcntl(file, F_GETFL) & O_NONBLOCK))
        forbid(name);
}

static void *find_real(const char *name)
{
    Watch previous = watch;
    watch = UNWATCHED;
    void *function = dlsym(RTLD_NEXT, name);
    watch = previous;
    return function;
}

#define REAL(name) ((__typeof__(name) *)find_real(#name))
#define TRAP(check, type, name, parameters, arguments) \
    type name parameters                               \
    {                                                  \
        check;                                         \
        return REAL(name) arguments;                   \
    }
#define NEVER(type, name, ...) TRAP(forbid(#name), type, name, __VA_ARGS__)
#define DEVICE_WAIT(type, name, ...) TRAP(forbid_in_callback(#name), type, name, __VA_ARGS__)
#define ALSA_ONLY(type, name, ...) \
    TRAP(forbid_outside_alsa(#name, __builtin_return_address(0)), type, name, __VA_ARGS__)

/* clang-format off */
NEVER(int, posix_memalign, (void **memory, size_t alignment, size_t size), (memory, alignment, size))
NEVER(void *, aligned_alloc, (size_t alignment, size_t size), (alignment, size))
NEVER(int, sem_wait, (sem_t *semaphore), (semaphore))
NEVER(int, usleep, (useconds_t time), (time))
NEVER(int, nanosleep, (const struct timespec *time, struct timespec *left), (time, left))
NEVER(int, vsnprintf, (char *text, size_t size, const char *form, va_list values), (text, size, form, values))
NEVER(int, puts, (const char *text), (text))
NEVER(int, fputs, (const char *text, FILE *file), (text, file))
NEVER(size_t, fwrite, (const void *data, size_t size, size_t count, FILE *file), (data, size, count, file))
ALSA_ONLY(int, pthread_mutex_lock, (pthread_mutex_t *mutex), (mutex))
ALSA_ONLY(ssize_t, write, (int file, const void *data, size_t size), (file, data, size))
TRAP(forbid_if_blocking("eventfd_write", file), int, eventfd_write, (int file, eventfd_t value), (file, value))
DEVICE_WAIT(int, poll, (struct pollfd *files, nfds_t count, int timeout), (files, count, timeout))
DEVICE_WAIT(int, clock_nanosleep, (clockid_t id, int flags, const struct timespec *time, struct timespec *left),
            (id, flags, time, left))
/* clang-format on */

int fprintf(FILE *file, const char *format, ...)
{
    forbid("fprintf");
    va_list values;
    va_start(values, format);
    int length = vfprintf(file, format, values);
    va_end(values);
    return length;
}

/* dlsym() itself allocates, so these four go straight to glibc. */
void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *memory, size_t size);
void __libc_free(void *memory);

void *malloc(size_t size)
{
    forbid("malloc");
    return __libc_malloc(size);
}

void *calloc(size_t count, size_t size)
{
    forbid("calloc");
    return __libc_calloc(count, size);
}

void *realloc(void *memory, size_t size)
{
    forbid("realloc");
    return __libc_realloc(memory, size);
}

void free(void *memory)
{
    forbid("free");
    __libc_free(memory);
}

static pthread_key_t thread_end;

static void disarm(void *unused)
{
    (void)unused;
    watch = UNWATCHED;
}

int pthread_setname_np(pthread_t thread, const char *name)
{
    int result = REAL(pthread_setname_np)(thread, name);
    if (strcmp(name, "padloom-audio") == 0 && pthread_equal(thread, pthread_self())) {
        /* A key's destructor runs before the C library frees the thread's own storage. */
        pthread_key_create(&thread_end, disarm);
        pthread_setspecific(thread_end, &thread_end);
        arm(OWN_THREAD);
    }
    return result;
}

typedef struct {
    JackProcessCallback function;
    void *user;
} Callback;

static atomic_bool is_freewheeling;
static JackFreewheelCallback real_freewheel_callback;

static void note_freewheel(int is_starting, void *user)
{
    atomic_store(&is_freewheeling, true);
    real_freewheel_callback(is_starting, user);
    atomic_store(&is_freewheeling, is_starting != 0);
}

int jack_set_freewheel_callback(jack_client_t *client, JackFreewheelCallback function, void *user)
{
    real_freewheel_callback = function;
    return REAL(jack_set_freewheel_callback)(client, note_freewheel, user);
}

static int watch_callback(jack_nframes_t frames, void *user)
{
    const Callback *callback = user;
    if (!atomic_load(&is_freewheeling))
        arm(JACK_CALLBACK);
    int result = callback->function(frames, callback->user);
    watch = UNWATCHED;
    return result;
}

int jack_set_process_callback(jack_client_t *client, JackProcessCallback function, void *user)
{
    static Callback callbacks[4];
    static size_t count;
    Callback *callback = &callbacks[count++ % (sizeof callbacks / sizeof callbacks[0])]; /* Old ones close. */
    *callback = (Callback){function, user};
    return REAL(jack_set_process_callback)(client, watch_callback, callback);
}

// NOLINTEND(readability-inconsistent-declaration-parameter-name,bugprone-macro-parentheses)
