/* A thread that takes no signals. The control thread starts and stops it. */
#pragma once

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>

#include "base/bell.h"

/* SCHED_FIFO priorities. MIDI outranks audio, so that rendering never delays a time stamp. */
typedef enum { PRIORITY_NORMAL = 0, PRIORITY_AUDIO = 70, PRIORITY_MIDI = 71 } Priority;

/* Start it zeroed. */
typedef struct {
    pthread_t thread;
    const char *name;
    void (*run)(void *user);
    void *user;
    bool started;
    atomic_bool stopping;
    Bell stop_bell;
} Worker;

/* Runs `run` with signals blocked, as near to `priority` as is allowed. `name` has at most 15 bytes. */
bool worker_start(Worker *worker, const char *name, Priority priority, void (*run)(void *user), void *user);

/* The same for a thread that sleeps on `stop_bell`, which rings when it is to stop. */
bool worker_start_sleeper(Worker *worker, const char *name, Priority priority, void (*run)(void *user),
                          void *user);

/* The worker's own thread, which must ask often and return once it is true. */
bool worker_is_stopping(Worker *worker);

bool thread_is_real_time(pthread_t thread);

void worker_ask_to_stop(Worker *worker);

/* Waits for the thread, if there is one. */
void worker_stop(Worker *worker);
