#include "base/worker.h"

#include <signal.h>
#include <sys/resource.h>

static void *enter(void *argument)
{
    Worker *worker = argument;
    pthread_setname_np(pthread_self(), worker->name);
    worker->run(worker->user);
    return NULL;
}

static void raise_priority(pthread_t thread, Priority priority)
{
    struct sched_param wanted = {.sched_priority = (int)priority};
    struct rlimit limit;
    if (pthread_setschedparam(thread, SCHED_FIFO, &wanted) == 0 || getrlimit(RLIMIT_RTPRIO, &limit) != 0)
        return;
    if (limit.rlim_cur > 1 && limit.rlim_cur < (rlim_t)priority) {
        wanted.sched_priority = (int)limit.rlim_cur - (int)(PRIORITY_MIDI - priority);
        pthread_setschedparam(thread, SCHED_FIFO, &wanted);
    }
}

bool worker_start(Worker *worker, const char *name, Priority priority, void (*run)(void *user), void *user)
{
    worker->name = name;
    worker->run = run;
    worker->user = user;
    atomic_store(&worker->stopping, false);

    sigset_t all, previous;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &previous);
    worker->started = pthread_create(&worker->thread, NULL, enter, worker) == 0;
    pthread_sigmask(SIG_SETMASK, &previous, NULL);

    if (worker->started && priority != PRIORITY_NORMAL)
        raise_priority(worker->thread, priority);
    return worker->started;
}

bool worker_start_sleeper(Worker *worker, const char *name, Priority priority, void (*run)(void *user),
                          void *user)
{
    if (bell_open(&worker->stop_bell) && worker_start(worker, name, priority, run, user))
        return true;
    bell_close(&worker->stop_bell);
    return false;
}

bool worker_is_stopping(Worker *worker)
{
    return atomic_load(&worker->stopping);
}

bool thread_is_real_time(pthread_t thread)
{
    int policy = SCHED_OTHER;
    struct sched_param parameters;
    return pthread_getschedparam(thread, &policy, &parameters) == 0 && parameters.sched_priority > 0;
}

void worker_ask_to_stop(Worker *worker)
{
    atomic_store(&worker->stopping, true);
    bell_ring(&worker->stop_bell);
}

void worker_stop(Worker *worker)
{
    if (!worker->started)
        return;
    worker_ask_to_stop(worker);
    pthread_join(worker->thread, NULL);
    bell_close(&worker->stop_bell);
    worker->started = false;
}
