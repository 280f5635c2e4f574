#include "tables/budget.h"

#include "tables/frames.h"

enum {
    TABLES_PER_BUILD = 3, /* the room that making one takes, itself included */
    BUCKETS = 256,
};

static uint64_t larger(uint64_t a, uint64_t b)
{
    return a > b ? a : b;
}

uint64_t budget_table_bytes(const TableStore *store, const Supply *supply, int zone, uint32_t max_size_frames)
{
    const LayerValues *values = &supply->recipe->values;
    TableOrder order = {zone, supply_size_frames(supply, max_size_frames), .rate_hz = store->rate_hz};
    if (values->wavetables[0])
        return frames_most_bytes(values, &order);
    return (1 + values->has_second_spectrum) *
           table_bytes(builder_half_frames(order.size_frames, order.rate_hz));
}

/* The tables of a wavetable grow towards the bass, so they count as their mean. */
static uint64_t bytes_of_each(const TableStore *store, const Supply *supply, uint32_t max_size_frames)
{
    if (!supply->recipe->values.wavetables[0])
        return budget_table_bytes(store, supply, REFERENCE_ZONE, max_size_frames);
    uint64_t bytes = 0, zones = larger(1, supply_keyboard_zones(supply));
    for (int zone = 0; zone < ZONE_COUNT; zone++)
        if (supply->is_on_keyboard[zone])
            bytes += budget_table_bytes(store, supply, zone, max_size_frames);
    return (bytes + zones - 1) / zones;
}

static uint64_t room_for_work(uint64_t largest_table_bytes)
{
    return largest_table_bytes * MAX_BUILDERS * TABLES_PER_BUILD;
}

static bool fits_own_budget(TableStore *store)
{
    store->keyboard_bytes = store->work_bytes = store->longest_frames = store->wavetable_frames = 0;
    for (const Supply *supply = store->supplies; supply; supply = supply->next) {
        int zones = supply_keyboard_zones(supply);
        if (zones == 0)
            continue;
        uint64_t each = bytes_of_each(store, supply, store->own_size_frames);
        store->keyboard_bytes += zones * each;
        store->work_bytes = larger(store->work_bytes, room_for_work(each));
        const Wavetable *wavetable = supply->recipe->values.wavetables[0];
        if (wavetable)
            store->wavetable_frames = (uint32_t)larger(store->wavetable_frames, frames_whole_size(wavetable));
        else if (!recipe_is_of_cycles(&supply->recipe->values))
            store->longest_frames =
                (uint32_t)larger(store->longest_frames, supply_size_frames(supply, MAX_TABLE_SIZE));
    }
    return store->keyboard_bytes + store->work_bytes <= store->budget_bytes;
}

static uint32_t size_under_cap(const TableStore *store, uint32_t cap_frames)
{
    bool is_capped = store->mode == BUILD_IN_BACKGROUND && cap_frames < store->own_size_frames;
    return is_capped ? cap_frames : store->own_size_frames;
}

/* The zones of a supply's keyboard that no supply counted before it has the same tables for. */
static int count_new_zones(Supply *supply, uint64_t key, Supply *buckets[BUCKETS])
{
    Supply **bucket = &buckets[key % BUCKETS], *first = *bucket;
    while (first && first->tally.key != key)
        first = first->tally.next;
    if (!first) {
        supply->tally = (SupplyTally){.key = key, .next = *bucket};
        first = *bucket = supply;
    }
    int count = 0;
    for (int zone = 0; zone < ZONE_COUNT; zone++) {
        count += supply->is_on_keyboard[zone] && !first->tally.is_counted[zone];
        first->tally.is_counted[zone] |= supply->is_on_keyboard[zone];
    }
    return count;
}

static bool fits_process_budget(uint32_t cap_frames, uint64_t *keyboard_bytes, uint64_t *work_bytes)
{
    Supply *buckets[BUCKETS] = {0};
    *keyboard_bytes = *work_bytes = 0;
    for (const TableStore *store = shared_tables.stores; store; store = store->next) {
        uint32_t size_frames = size_under_cap(store, cap_frames);
        for (Supply *supply = store->supplies; supply; supply = supply->next) {
            int zones = count_new_zones(supply, supply_key(supply, size_frames), buckets);
            uint64_t each = zones > 0 ? bytes_of_each(store, supply, size_frames) : 0;
            *keyboard_bytes += zones * each;
            *work_bytes = larger(*work_bytes, room_for_work(each));
        }
    }
    return *keyboard_bytes + *work_bytes <= shared_tables.budget_bytes;
}

static void refresh(TableStore *store)
{
    for (Supply *supply = store->supplies; supply; supply = supply->next)
        supply_refresh(supply, store->max_size_frames);
    shared_announce_work(store);
}

void budget_fit_process(void)
{
    uint64_t budget_bytes = 0, keyboard_bytes = 0, work_bytes = 0;
    for (const TableStore *store = shared_tables.stores; store; store = store->next) {
        budget_bytes = larger(budget_bytes, store->budget_bytes);
        work_bytes = larger(work_bytes, store->work_bytes);
        keyboard_bytes += store->keyboard_bytes;
    }
    shared_tables.budget_bytes = budget_bytes;
    uint32_t cap_frames = MAX_TABLE_SIZE;
    if (keyboard_bytes + work_bytes > budget_bytes)
        while (!fits_process_budget(cap_frames, &keyboard_bytes, &work_bytes) && cap_frames > MIN_TABLE_SIZE)
            cap_frames /= 2;
    shared_tables.cache_bytes = budget_bytes > work_bytes ? budget_bytes - work_bytes : 0;
    shared_tables.room_bytes = larger(shared_tables.cache_bytes, keyboard_bytes);

    for (TableStore *store = shared_tables.stores; store; store = store->next) {
        if (store->max_size_frames != size_under_cap(store, cap_frames)) {
            store->max_size_frames = size_under_cap(store, cap_frames);
            refresh(store);
        }
    }
}

void budget_fit_store(TableStore *store)
{
    store->own_size_frames = MAX_TABLE_SIZE;
    for (Supply *supply = store->supplies; supply; supply = supply->next) /* the newest first */
        if (supply->is_spare && supply_keyboard_zones(supply) > 0 && !fits_own_budget(store))
            supply_retire(supply);
    while (!fits_own_budget(store) && store->own_size_frames > MIN_TABLE_SIZE)
        store->own_size_frames /= 2;
    store->max_size_frames = 0; /* so that it is refreshed */
    budget_fit_process();
}
