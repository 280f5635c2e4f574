/* What the stores of one process share. Private to this folder; control and builder threads. */
#pragma once

#include <pthread.h>

#include "tables/build_mode.h"
#include "tables/cache.h"
#include "tables/supply.h"

enum { MAX_BUILDERS = 4 };

typedef struct TableStore {
    uint32_t rate_hz;
    uint64_t seed;
    FftPlans *plans;
    bool holds_builders; /* from its first time in the background until it is freed */

    /* The rest is under the shared lock. */
    BuildMode mode;
    Supply *supplies;
    bool is_idle;        /* the builders found nothing wanted, and nothing has changed since */
    bool waits_for_room; /* only played notes get tables meanwhile */
    uint64_t turn;       /* the serial of the last job done for it */

    uint64_t budget_bytes;
    uint64_t keyboard_bytes;   /* of its tables, at own_size_frames */
    uint64_t work_bytes;       /* the part of the budget that is kept for making them */
    uint32_t longest_frames;   /* that any of its keyboards of loops asks for */
    uint32_t own_size_frames;  /* the longest that its own budget allows */
    uint32_t max_size_frames;  /* the longest that the process's allows too */
    uint32_t wavetable_frames; /* the same for its wavetables: the size at which none is thinned */
    bool has_warned_of_loops, has_warned_of_wavetables;
    struct TableStore *next;
} TableStore;

typedef struct {
    pthread_mutex_t lock; /* guards the rest; never held while building or freeing a table */
    pthread_cond_t changed;
    TableStore *stores;
    TableCache cache;
    struct Job *jobs; /* the tables being built */
    uint64_t serial;
    uint64_t budget_bytes;
    uint64_t cache_bytes;    /* what is left of the budget beside the room for work */
    uint64_t room_bytes;     /* the same, or what the keyboards need at their shortest if that is more */
    uint64_t promised_bytes; /* of that, to the tables being built */
    Workspace spare;         /* for whoever next builds while waiting */
} SharedTables;

extern SharedTables shared_tables;

static inline void shared_lock(void)
{
    pthread_mutex_lock(&shared_tables.lock);
}

static inline void shared_unlock(void)
{
    pthread_mutex_unlock(&shared_tables.lock);
}

/* The rest need the lock. */

/* The builders leave a store's jobs alone from this urgency on. */
static inline Urgency shared_urgency_limit(const TableStore *store)
{
    return store->waits_for_room ? URGENCY_KEYBOARD : URGENCY_NONE;
}

static inline void shared_await_change(void)
{
    pthread_cond_wait(&shared_tables.changed, &shared_tables.lock);
}

static inline void shared_announce_change(void)
{
    pthread_cond_broadcast(&shared_tables.changed);
}

static inline void shared_announce_work(TableStore *store)
{
    store->is_idle = store->waits_for_room = false;
    shared_announce_change();
}
