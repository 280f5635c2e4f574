/* Lets the control thread doze while the engine has nothing for it, and wakes it when that changes.
 *
 * A stir only sets a flag. The control thread can begin to doze only while that is clear, and the stir that
 * finds it dozing leaves a ring owing, which a call outside padloom_process() makes. */
#pragma once

#include "base/bell.h"

typedef enum { DOZE_AWAKE, DOZE_STIRRED, DOZE_DOZING } DozeState;

/* Start it zeroed. The service opens the bell. */
typedef struct {
    _Atomic DozeState state;
    atomic_bool owes_ring;
    atomic_bool has_waker; /* the host has shown that it makes the rings */
    Bell bell;
} Dozing;

/* Any thread. Wait-free, and no system call. */
static inline void dozing_stir(Dozing *dozing)
{
    if (atomic_exchange(&dozing->state, DOZE_STIRRED) == DOZE_DOZING)
        atomic_store(&dozing->owes_ring, true);
}

/* Any thread. */
static inline void dozing_ring_if_owed(Dozing *dozing)
{
    if (atomic_load(&dozing->owes_ring) && atomic_exchange(&dozing->owes_ring, false))
        bell_ring(&dozing->bell);
}

/* The waiter. Ends any doze, and returns whether it has been stirred since it last asked. */
static inline bool dozing_take_stir(Dozing *dozing)
{
    return atomic_exchange(&dozing->state, DOZE_AWAKE) == DOZE_STIRRED;
}

/* The waiter. True if the next stir will ring the bell. */
static inline bool dozing_begin(Dozing *dozing)
{
    return atomic_load(&dozing->has_waker) &&
           atomic_compare_exchange_strong(&dozing->state, &(DozeState){DOZE_AWAKE}, DOZE_DOZING);
}

/* The waiter. A stir is kept. */
static inline void dozing_end(Dozing *dozing)
{
    atomic_compare_exchange_strong(&dozing->state, &(DozeState){DOZE_DOZING}, DOZE_AWAKE);
}
