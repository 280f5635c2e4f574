#include "tables/store.h"

#include <stdlib.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/neutral.h"
#include "base/text.h"
#include "dsp/random.h"
#include "tables/budget.h"
#include "tables/frames.h"
#include "tables/jobs.h"
#include "tables/threads.h"

enum { MIDDLE_C_ZONE = REFERENCE_ZONE - 9 };

SharedTables shared_tables = {.lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER};

/* Leaves `workspace` as the spare one, and returns the one that was. */
static Workspace swap_spare(Workspace workspace)
{
    Workspace spare = shared_tables.spare;
    shared_tables.spare = workspace;
    return spare;
}

TableStore *store_new(BuildMode mode, uint32_t rate_hz, uint64_t seed)
{
    TableStore *store = malloc(sizeof *store);
    if (!store)
        return NULL;
    *store =
        (TableStore){.rate_hz = rate_hz, .seed = seed, .plans = fft_plans_new(), .mode = BUILD_WHEN_AWAITED};
    shared_lock();
    store->next = shared_tables.stores;
    shared_tables.stores = store;
    shared_unlock();
    store_set_budget(store, 0);
    if (store->plans && store_set_mode(store, mode))
        return store;
    store_free(store);
    return NULL;
}

bool store_set_mode(TableStore *store, BuildMode mode)
{
    if (mode == BUILD_IN_BACKGROUND && !store->holds_builders) {
        if (!threads_hold())
            return false;
        store->holds_builders = true;
    }
    Workspace spare = {0};
    shared_lock();
    if (mode != store->mode) {
        store->mode = mode;
        for (Supply *supply = store->supplies; supply; supply = supply->next)
            jobs_abandon(supply);
        budget_fit_store(store);
        spare = swap_spare(spare);
    }
    shared_unlock();
    workspace_clear(&spare);
    return true;
}

static void remove_supply(Supply **link)
{
    Supply *supply = *link;
    *link = supply->next;
    jobs_abandon(supply);
    supply_free(supply);
}

void store_free(TableStore *store)
{
    if (!store)
        return;
    shared_lock();
    while (store->supplies)
        remove_supply(&store->supplies);
    TableStore **link = &shared_tables.stores;
    while (*link != store)
        link = &(*link)->next;
    *link = store->next;
    budget_fit_process();
    shared_unlock();
    if (store->holds_builders)
        threads_release(); /* first, since the builders may yet add to the cache */

    shared_lock();
    Table *unused = shared_tables.stores ? cache_sweep(&shared_tables.cache, shared_tables.cache_bytes)
                                         : cache_take_all(&shared_tables.cache);
    Workspace spare = swap_spare((Workspace){0});
    shared_unlock();
    cache_free_list(unused);
    workspace_clear(&spare);
    fft_plans_free(store->plans);
    free(store);
}

bool store_update_set(TableStore *store, TableSet *set, const LayerValues *values, PitchRange keyboard)
{
    Supply *supply = (Supply *)set;
    Recipe *recipe = recipe_new(values);
    if (!recipe)
        return false;
    HostModes host = neutral_enter();
    shared_lock();
    if (!supply->recipe) {
        supply->next = store->supplies;
        store->supplies = supply;
    }
    recipe_release(supply->recipe);
    supply->recipe = recipe;
    supply->is_retired = false;
    supply_set_keyboard(supply, keyboard.low, keyboard.high);
    budget_fit_store(store);
    /* What is cached depends on the other synths, and when an awaited table comes must not. */
    if (store->mode == BUILD_IN_BACKGROUND)
        jobs_offer_cached(supply);
    shared_unlock();
    neutral_leave(&host);
    return true;
}

TableSet *store_add_set(TableStore *store, const LayerValues *values, PitchRange keyboard)
{
    Supply *supply = memory_new_resident(sizeof *supply);
    if (!supply)
        return NULL;
    supply->store_key = random_mix(random_mix(store->seed) + store->rate_hz);
    atomic_store(&supply->set.last_zone, MIDDLE_C_ZONE);
    if (store_update_set(store, &supply->set, values, keyboard))
        return &supply->set;
    free(supply);
    return NULL;
}

void store_make_spare(TableSet *set, bool is_spare)
{
    shared_lock();
    ((Supply *)set)->is_spare = is_spare;
    shared_unlock();
}

static void keep_tables(const Supply *supply)
{
    for (int zone = 0; zone < ZONE_COUNT; zone++)
        if (supply->zones[zone].key)
            cache_keep(&shared_tables.cache, supply->zones[zone].key);
}

/* The idle tables go to the cache at once. Else each patch that still rings would hold a whole keyboard of
 * them, outside the budget. */
void store_retire_set(TableStore *store, TableSet *set)
{
    Supply *supply = (Supply *)set;
    shared_lock();
    keep_tables(supply);
    supply_retire(supply);
    supply->is_retired = true;
    shared_announce_work(store);
    shared_unlock();
}

void store_remove_set(TableStore *store, TableSet *set)
{
    Supply *supply = (Supply *)set;
    shared_lock();
    Supply **link = &store->supplies;
    while (*link != supply)
        link = &(*link)->next;
    keep_tables(supply);
    remove_supply(link);
    shared_announce_change();
    shared_unlock();
}

void store_set_budget(TableStore *store, uint64_t bytes)
{
    shared_lock();
    store->budget_bytes = bytes ? bytes : (uint64_t)sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE) / 4;
    budget_fit_store(store);
    shared_unlock();
}

static void take_requests(TableStore *store)
{
    bool has_new_keys = false;
    for (Supply *supply = store->supplies; supply; supply = supply->next) {
        if (atomic_exchange_explicit(&supply->set.has_requests, false, memory_order_acquire)) {
            uint64_t key = supply->key;
            supply_refresh(supply, store->max_size_frames);
            has_new_keys |= supply->key != key;
            shared_announce_work(store);
        }
    }
    if (has_new_keys)
        budget_fit_process();
}

/* Empty unless the budget costs something, and that is news. */
static Text take_warning(TableStore *store)
{
    Text text = {0};
    unsigned size_frames = store->max_size_frames;
    bool shortens = size_frames < store->longest_frames, thins = size_frames < store->wavetable_frames;
    if (!(shortens && !store->has_warned_of_loops) && !(thins && !store->has_warned_of_wavetables))
        return text;
    store->has_warned_of_loops |= shortens;
    store->has_warned_of_wavetables |= thins;
    bool is_shared = size_frames < store->own_size_frames;
    unsigned long long budget_mib = (is_shared ? shared_tables.budget_bytes : store->budget_bytes) >> 20;
    text_append(&text, "the tables%s would exceed their budget of %llu MiB (master/table_memory), so ",
                is_shared ? " of all instances" : "", budget_mib);
    if (shortens)
        text_append(&text, "loops are shortened to %u frames%s", size_frames, thins ? ", and " : "");
    if (thins)
        text_append(&text, "wavetables play only %u of their frames", frames_kept_at(size_frames));
    return text;
}

void store_poll(TableStore *store, const Reporter *reporter)
{
    shared_lock();
    take_requests(store);
    if (store->waits_for_room)
        jobs_look_for_room(store);
    Table *unused = cache_sweep(&shared_tables.cache, shared_tables.cache_bytes);
    Text warning = take_warning(store);
    shared_unlock();

    cache_free_list(unused);
    if (warning.chars[0])
        report_warning(reporter, NULL, 0, "%s", warning.chars);
}

static int count_pending(const TableStore *store, Urgency limit)
{
    int count = 0;
    bool is_cut_short = shared_urgency_limit(store) < limit;
    limit = is_cut_short ? shared_urgency_limit(store) : limit;
    for (const Supply *supply = store->supplies; supply; supply = supply->next)
        for (int zone = 0; zone < ZONE_COUNT; zone++)
            count +=
                supply_urgency(supply, zone) < limit || (is_cut_short && supply->zones[zone].is_building);
    return count;
}

void store_wait(TableStore *store, TableNeed need)
{
    Urgency limit = need == TABLES_ALL ? URGENCY_NONE : URGENCY_KEYBOARD;
    Workspace workspace = {0};
    shared_lock();
    for (take_requests(store); count_pending(store, limit) > 0; take_requests(store)) {
        if (store->mode == BUILD_IN_BACKGROUND) {
            /* Only when it is news, or two threads that wait would keep waking each other. */
            if (store->is_idle)
                shared_announce_work(store);
            shared_await_change();
            continue;
        }
        if (!workspace.memory)
            workspace = swap_spare(workspace);
        workspace.plans = store->plans;
        if (!jobs_do_awaited(store, limit, &workspace) && count_pending(store, limit) > 0)
            shared_await_change();
    }
    if (workspace.memory)
        workspace = swap_spare(workspace);
    shared_unlock();
    workspace_clear(&workspace);
}

int store_tables_pending(TableStore *store)
{
    shared_lock();
    int count = count_pending(store, URGENCY_NONE);
    shared_unlock();
    return count;
}

bool store_is_building(TableStore *store)
{
    shared_lock();
    bool is_building = store->mode == BUILD_IN_BACKGROUND && !store->is_idle;
    shared_unlock();
    return is_building;
}
