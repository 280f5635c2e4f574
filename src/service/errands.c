#include "service/errands.h"

struct Errand {
    ErrandFunction *run;
    void *user;
    bool is_done, result;
};

void errands_init(Errands *errands, Bell *bell)
{
    *errands = (Errands){.bell = bell};
    pthread_mutex_init(&errands->lock, NULL);
    pthread_cond_init(&errands->changed, NULL);
}

void errands_destroy(Errands *errands)
{
    pthread_cond_destroy(&errands->changed);
    pthread_mutex_destroy(&errands->lock);
}

void errands_poll(Errands *errands, PadloomSynth *synth)
{
    pthread_mutex_lock(&errands->lock);
    struct Errand *errand = errands->waiting;
    if (errand) {
        errand->result = errand->run(synth, errand->user);
        errand->is_done = true;
        errands->waiting = NULL;
        pthread_cond_broadcast(&errands->changed);
    }
    pthread_mutex_unlock(&errands->lock);
}

void errands_shut(Errands *errands)
{
    pthread_mutex_lock(&errands->lock);
    errands->is_shut = true;
    errands->waiting = NULL;
    pthread_cond_broadcast(&errands->changed);
    pthread_mutex_unlock(&errands->lock);
}

bool errands_ask(Errands *errands, ErrandFunction *run, void *user)
{
    struct Errand errand = {.run = run, .user = user};
    pthread_mutex_lock(&errands->lock);
    while (!errand.is_done && !errands->is_shut) {
        if (!errands->waiting) {
            errands->waiting = &errand;
            bell_ring(errands->bell);
        }
        pthread_cond_wait(&errands->changed, &errands->lock);
    }
    if (errands->waiting == &errand)
        errands->waiting = NULL;
    pthread_mutex_unlock(&errands->lock);
    return errand.result;
}
