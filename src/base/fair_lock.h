/* A lock that threads get in the order in which they ask, so that a busy loop starves nobody. Its holder may
 * take it again. Any thread but the audio thread. */
#pragma once

#include <pthread.h>

typedef struct {
    pthread_mutex_t mutex;
    pthread_cond_t moved;
    unsigned next_ticket, served_ticket;
    pthread_t holder;
    int depth;
} FairLock;

void fair_lock_init(FairLock *lock);
void fair_lock_destroy(FairLock *lock);
void fair_lock_acquire(FairLock *lock);
void fair_lock_release(FairLock *lock);
