#include "base/fair_lock.h"

void fair_lock_init(FairLock *lock)
{
    *lock = (FairLock){.depth = 0};
    pthread_mutex_init(&lock->mutex, NULL);
    pthread_cond_init(&lock->moved, NULL);
}

void fair_lock_destroy(FairLock *lock)
{
    pthread_cond_destroy(&lock->moved);
    pthread_mutex_destroy(&lock->mutex);
}

void fair_lock_acquire(FairLock *lock)
{
    pthread_mutex_lock(&lock->mutex);
    if (lock->depth == 0 || !pthread_equal(lock->holder, pthread_self())) {
        for (unsigned ticket = lock->next_ticket++; ticket != lock->served_ticket;)
            pthread_cond_wait(&lock->moved, &lock->mutex);
        lock->holder = pthread_self();
    }
    lock->depth++;
    pthread_mutex_unlock(&lock->mutex);
}

void fair_lock_release(FairLock *lock)
{
    pthread_mutex_lock(&lock->mutex);
    if (--lock->depth == 0) {
        lock->served_ticket++;
        pthread_cond_broadcast(&lock->moved);
    }
    pthread_mutex_unlock(&lock->mutex);
}
