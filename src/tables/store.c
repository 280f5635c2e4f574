#include "tables/store.h"

#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/memory.h"
#include "tables/cache.h"
#include "tables/cycle.h"
#include "tables/supply.h"

enum {
    MAX_BUILDERS = 4,
    TABLES_PER_BUILD = 3, /* the room that making one takes, itself included */
    BUILDER_NICENESS = 10,
    BUILDER_STACK_BYTES = 1 << 20,
    MIDDLE_C_ZONE = REFERENCE_ZONE - 9
};

typedef struct {
    TableStore *store;
    pthread_t thread;
    Workspace workspace;
    Supply *supply; /* of the table in hand; NULL once that is removed */
    uint64_t key;   /* of the table in hand; 0 when idle */
} Builder;

struct TableStore {
    uint32_t rate_hz;
    uint64_t seed;
    FftPlans *plans;
    Builder builders[MAX_BUILDERS];
    int thread_count;

    pthread_mutex_t lock; /* guards the rest; never held while building or freeing a table */
    pthread_cond_t changed;
    Supply *supplies;
    TableCache cache;
    uint64_t serial;
    uint64_t budget_bytes;
    uint64_t work_bytes; /* the part of the budget that is kept for making tables */
    uint32_t max_size_frames;
    bool is_shortening, has_warned, is_stopping;
};

/* Finds the longest tables with which every keyboard, and the work on them, fit the budget. */
static void fit_budget(TableStore *store)
{
    store->is_shortening = false;
    for (store->max_size_frames = MAX_TABLE_SIZE; store->max_size_frames > MIN_TABLE_SIZE;) {
        uint64_t bytes = 0, largest = 0;
        for (Supply *supply = store->supplies; supply; supply = supply->next) {
            float size =
                min_of(supply->recipe->values.numbers[P_PAD_TABLE_SIZE], (float)store->max_size_frames);
            uint64_t each = table_bytes(builder_half_frames((uint32_t)size, store->rate_hz));
            int zones = supply_keyboard_zones(supply);
            bytes += zones * each;
            largest = zones > 0 && each > largest ? each : largest;
        }
        store->work_bytes = largest * MAX_BUILDERS * TABLES_PER_BUILD;
        if (bytes + store->work_bytes <= store->budget_bytes)
            break;
        store->is_shortening = true;
        store->max_size_frames /= 2;
    }
    for (Supply *supply = store->supplies; supply; supply = supply->next)
        supply_refresh(supply, store->max_size_frames);
    pthread_cond_broadcast(&store->changed);
}

static bool is_in_hand(const TableStore *store, const Supply *supply, int zone)
{
    bool found = supply->zones[zone].is_building;
    for (int i = 0; i < MAX_BUILDERS; i++)
        found |= store->builders[i].key == supply_table_key(supply, zone);
    return found;
}

static Table *build_unlocked(Builder *builder, int zone)
{
    TableStore *store = builder->store;
    Supply *supply = builder->supply;
    Recipe *recipe = supply->recipe;
    TableOrder order = {zone, supply->size_frames, store->rate_hz, store->seed, supply->modulation};
    recipe->references++;
    supply->zones[zone].is_building = true;

    pthread_mutex_unlock(&store->lock);
    Table *table = recipe_is_of_cycles(&recipe->values)
                       ? cycle_make_table(&builder->workspace, &recipe->values, &order)
                       : builder_make_table(&builder->workspace, &recipe->values, &order);
    pthread_mutex_lock(&store->lock);

    recipe_release(recipe);
    if (builder->supply)
        supply->zones[zone].is_building = false;
    if (table) {
        cache_add(&store->cache, table, builder->key);
    } else if (order.size_frames > MIN_TABLE_SIZE) {
        store->budget_bytes /= 2; /* The machine has less to give than the budget says. */
        fit_budget(store);
    }
    return table;
}

/* Supplies the most urgent table, if any is more urgent than `limit`. A table that an edit outdates while
 * it is built is offered all the same, so that a stream of edits is heard as it goes. */
static bool supply_next(Builder *builder, Urgency limit)
{
    TableStore *store = builder->store;
    int zone = 0;
    builder->supply = NULL;
    for (Supply *supply = store->supplies; supply; supply = supply->next) {
        for (int candidate = 0; candidate < ZONE_COUNT; candidate++) {
            Urgency urgency = supply_urgency(supply, candidate);
            if (urgency < limit && !is_in_hand(store, supply, candidate)) {
                limit = urgency;
                builder->supply = supply;
                zone = candidate;
            }
        }
    }
    if (!builder->supply)
        return false;

    builder->key = supply_table_key(builder->supply, zone);
    Table *table = cache_find(&store->cache, builder->key);
    if (!table)
        table = build_unlocked(builder, zone);
    Supply *supply = builder->supply;
    if (supply && table)
        supply_offer(supply, zone, table);
    if (supply && (table || supply->size_frames == MIN_TABLE_SIZE)) {
        supply->zones[zone].key = builder->key;
        supply->zones[zone].serial = ++store->serial;
    }
    builder->key = 0;
    pthread_cond_broadcast(&store->changed);
    return true;
}

static void *run_builder(void *argument)
{
    Builder *builder = argument;
    TableStore *store = builder->store;
    pthread_setname_np(pthread_self(), "padloom-tables");
    pthread_setschedparam(pthread_self(), SCHED_OTHER, &(struct sched_param){0});
    setpriority(PRIO_PROCESS, gettid(), BUILDER_NICENESS);

    pthread_mutex_lock(&store->lock);
    while (!store->is_stopping) {
        if (supply_next(builder, URGENCY_NONE))
            continue;
        if (builder->workspace.memory) {
            pthread_mutex_unlock(&store->lock);
            workspace_clear(&builder->workspace);
            pthread_mutex_lock(&store->lock);
        } else {
            pthread_cond_wait(&store->changed, &store->lock);
        }
    }
    pthread_mutex_unlock(&store->lock);
    return NULL;
}

/* The builders take no signals: those are the host's. */
static void start_builders(TableStore *store)
{
    int wanted = clamp_int((int)sysconf(_SC_NPROCESSORS_ONLN), 1, MAX_BUILDERS);
    sigset_t all;
    sigset_t previous;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &previous);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, BUILDER_STACK_BYTES);
    for (Builder *builder = store->builders; store->thread_count < wanted; builder++, store->thread_count++)
        if (pthread_create(&builder->thread, &attributes, run_builder, builder) != 0)
            break;
    pthread_attr_destroy(&attributes);
    pthread_sigmask(SIG_SETMASK, &previous, NULL);
}

TableStore *store_new(BuildMode mode, uint32_t rate_hz, uint64_t seed)
{
    TableStore *store = calloc(1, sizeof *store);
    if (!store)
        return NULL;
    store->rate_hz = rate_hz;
    store->seed = seed;
    store->plans = fft_plans_new();
    pthread_mutex_init(&store->lock, NULL);
    pthread_cond_init(&store->changed, NULL);
    store_set_budget(store, 0);
    for (int i = 0; i < MAX_BUILDERS; i++)
        store->builders[i] = (Builder){.store = store, .workspace.plans = store->plans};
    if (store->plans && mode == BUILD_IN_BACKGROUND)
        start_builders(store);
    if (!store->plans || (mode == BUILD_IN_BACKGROUND && store->thread_count == 0)) {
        store_free(store);
        return NULL;
    }
    return store;
}

void store_free(TableStore *store)
{
    if (!store)
        return;
    pthread_mutex_lock(&store->lock);
    store->is_stopping = true;
    pthread_cond_broadcast(&store->changed);
    pthread_mutex_unlock(&store->lock);
    for (int i = 0; i < store->thread_count; i++)
        pthread_join(store->builders[i].thread, NULL);

    for (int i = 0; i < MAX_BUILDERS; i++)
        workspace_clear(&store->builders[i].workspace);
    while (store->supplies) {
        Supply *supply = store->supplies;
        store->supplies = supply->next;
        supply_free(supply);
    }
    cache_free_list(store->cache.tables);
    fft_plans_free(store->plans);
    pthread_cond_destroy(&store->changed);
    pthread_mutex_destroy(&store->lock);
    free(store);
}

/* So that a patch heard lately is back at once, however busy the builders are. */
static void offer_cached(TableStore *store, Supply *supply)
{
    for (int zone = 0; zone < ZONE_COUNT; zone++) {
        uint64_t key = supply_table_key(supply, zone);
        bool is_wanted = supply_urgency(supply, zone) != URGENCY_NONE && !supply->zones[zone].is_building;
        Table *table = is_wanted ? cache_find(&store->cache, key) : NULL;
        if (table) {
            supply_offer(supply, zone, table);
            supply->zones[zone].key = key;
        }
    }
}

bool store_update_set(TableStore *store, TableSet *set, const LayerValues *values, PitchRange keyboard)
{
    Supply *supply = (Supply *)set;
    Recipe *recipe = recipe_new(values);
    if (!recipe)
        return false;
    pthread_mutex_lock(&store->lock);
    if (!supply->recipe) {
        supply->next = store->supplies;
        store->supplies = supply;
    }
    recipe_release(supply->recipe);
    supply->recipe = recipe;
    supply_set_keyboard(supply, keyboard.low, keyboard.high);
    fit_budget(store);
    offer_cached(store, supply);
    pthread_mutex_unlock(&store->lock);
    return true;
}

TableSet *store_add_set(TableStore *store, const LayerValues *values, PitchRange keyboard)
{
    Supply *supply = memory_new_resident(sizeof *supply);
    if (!supply)
        return NULL;
    atomic_store(&supply->set.last_zone, MIDDLE_C_ZONE);
    if (store_update_set(store, &supply->set, values, keyboard))
        return &supply->set;
    free(supply);
    return NULL;
}

static void keep_tables(TableStore *store, const Supply *supply)
{
    for (int zone = 0; zone < ZONE_COUNT; zone++)
        if (supply->zones[zone].key)
            cache_keep(&store->cache, supply->zones[zone].key);
}

/* The idle tables go to the cache at once. Else each patch that still rings would hold a whole keyboard of
 * them, outside the budget. */
void store_retire_set(TableStore *store, TableSet *set)
{
    Supply *supply = (Supply *)set;
    pthread_mutex_lock(&store->lock);
    keep_tables(store, supply);
    supply_retire(supply);
    pthread_mutex_unlock(&store->lock);
}

void store_remove_set(TableStore *store, TableSet *set)
{
    Supply *supply = (Supply *)set;
    pthread_mutex_lock(&store->lock);
    Supply **link = &store->supplies;
    while (*link != supply)
        link = &(*link)->next;
    *link = supply->next;
    for (int i = 0; i < MAX_BUILDERS; i++)
        if (store->builders[i].supply == supply)
            store->builders[i].supply = NULL;
    keep_tables(store, supply);
    supply_free(supply);
    pthread_mutex_unlock(&store->lock);
}

void store_set_budget(TableStore *store, uint64_t bytes)
{
    pthread_mutex_lock(&store->lock);
    store->budget_bytes = bytes ? bytes : (uint64_t)sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE) / 4;
    fit_budget(store);
    pthread_mutex_unlock(&store->lock);
}

static void take_requests(TableStore *store)
{
    for (Supply *supply = store->supplies; supply; supply = supply->next) {
        if (atomic_exchange_explicit(&supply->set.has_requests, false, memory_order_acquire)) {
            supply_refresh(supply, store->max_size_frames);
            pthread_cond_broadcast(&store->changed);
        }
    }
}

void store_poll(TableStore *store, const Reporter *reporter)
{
    pthread_mutex_lock(&store->lock);
    take_requests(store);
    bool has_room = store->budget_bytes > store->work_bytes;
    Table *unused = cache_sweep(&store->cache, has_room ? store->budget_bytes - store->work_bytes : 0);
    bool must_warn = store->is_shortening && !store->has_warned;
    store->has_warned |= must_warn;
    unsigned long long budget_mib = store->budget_bytes >> 20;
    unsigned max_size_frames = store->max_size_frames;
    pthread_mutex_unlock(&store->lock);

    cache_free_list(unused);
    if (must_warn)
        report(reporter, NULL, 0,
               "warning: the tables would pass their budget of %llu MiB (master/table_memory), so loops are "
               "shortened to %u frames",
               budget_mib, max_size_frames);
}

static int count_pending(const TableStore *store, Urgency limit)
{
    int count = 0;
    for (const Supply *supply = store->supplies; supply; supply = supply->next)
        for (int zone = 0; zone < ZONE_COUNT; zone++)
            count += supply_urgency(supply, zone) < limit;
    return count;
}

void store_wait(TableStore *store, TableNeed need)
{
    Urgency limit = need == TABLES_ALL ? URGENCY_NONE : URGENCY_KEYBOARD;
    pthread_mutex_lock(&store->lock);
    for (take_requests(store); count_pending(store, limit) > 0; take_requests(store)) {
        if (store->thread_count == 0) {
            supply_next(store->builders, limit);
        } else {
            pthread_cond_broadcast(&store->changed);
            pthread_cond_wait(&store->changed, &store->lock);
        }
    }
    pthread_mutex_unlock(&store->lock);
}

int store_tables_pending(TableStore *store)
{
    pthread_mutex_lock(&store->lock);
    int count = count_pending(store, URGENCY_NONE);
    pthread_mutex_unlock(&store->lock);
    return count;
}
