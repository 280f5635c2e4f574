#include "tables/threads.h"

#include <sched.h>
#include <signal.h>
#include <sys/resource.h>
#include <unistd.h>

#include "tables/jobs.h"

enum { BUILDER_NICENESS = 10, BUILDER_STACK_BYTES = 1 << 20 };

static struct {
    pthread_mutex_t lock; /* taken before the shared lock, and held while starting and joining */
    int holders;
    pthread_t threads[MAX_BUILDERS];
    int count;
    FftPlans *plans;
    bool is_stopping; /* under the shared lock */
} builders = {.lock = PTHREAD_MUTEX_INITIALIZER};

static void *run_builder(void *plans)
{
    pthread_setname_np(pthread_self(), "padloom-tables");
    pthread_setschedparam(pthread_self(), SCHED_OTHER, &(struct sched_param){0});
    setpriority(PRIO_PROCESS, gettid(), BUILDER_NICENESS);

    Workspace workspace = {.plans = plans};
    shared_lock();
    while (!builders.is_stopping) {
        if (jobs_do_background(&workspace))
            continue;
        if (workspace.memory) {
            shared_unlock();
            workspace_clear(&workspace);
            shared_lock();
        } else {
            shared_await_change();
        }
    }
    shared_unlock();
    workspace_clear(&workspace);
    return NULL;
}

/* The builders take no signals: those are the host's. */
static void start(void)
{
    builders.is_stopping = false;
    builders.plans = fft_plans_new();
    int wanted = builders.plans ? clamp_int((int)sysconf(_SC_NPROCESSORS_ONLN), 1, MAX_BUILDERS) : 0;
    sigset_t all;
    sigset_t previous;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &previous);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, BUILDER_STACK_BYTES);
    while (builders.count < wanted &&
           pthread_create(&builders.threads[builders.count], &attributes, run_builder, builders.plans) == 0)
        builders.count++;
    pthread_attr_destroy(&attributes);
    pthread_sigmask(SIG_SETMASK, &previous, NULL);
}

static void stop(void)
{
    shared_lock();
    builders.is_stopping = true;
    shared_announce_change();
    shared_unlock();
    while (builders.count > 0)
        pthread_join(builders.threads[--builders.count], NULL);
    fft_plans_free(builders.plans);
}

bool threads_hold(void)
{
    pthread_mutex_lock(&builders.lock);
    if (builders.holders == 0)
        start();
    bool are_running = builders.count > 0;
    if (are_running)
        builders.holders++;
    else
        stop();
    pthread_mutex_unlock(&builders.lock);
    return are_running;
}

void threads_release(void)
{
    pthread_mutex_lock(&builders.lock);
    if (--builders.holders == 0)
        stop();
    pthread_mutex_unlock(&builders.lock);
}
