#include "tables/room.h"

#include "tables/budget.h"

static int references_of(const Table *table)
{
    return atomic_load_explicit(&table->references, memory_order_relaxed);
}

/* A table that has been replaced or withdrawn stays until the audio thread's next tick, but is as good as
 * gone unless somebody else holds it. */
static const Table *leaving_table(const Supply *supply, int zone)
{
    const Table *table = supply->zones[zone].leaving_key && atomic_load(&supply->set.slots[zone].offered)
                             ? cache_find(&shared_tables.cache, supply->zones[zone].leaving_key)
                             : NULL;
    return table && references_of(table) == 1 ? table : NULL;
}

/* The zone's table, if nobody else holds that. */
static const Table *own_table(const Supply *supply, int zone)
{
    const Table *table = supply->zones[zone].table;
    return table && references_of(table) == 1 && !supply_is_played(supply, zone) ? table : NULL;
}

static uint64_t bytes_in_use(void)
{
    uint64_t bytes = shared_tables.promised_bytes, leaving_bytes = 0;
    for (const Table *table = shared_tables.cache.tables; table; table = table->next)
        bytes += references_of(table) > 0 ? table->bytes : 0;
    if (bytes == 0)
        return 0;
    for (const TableStore *store = shared_tables.stores; store; store = store->next) {
        for (const Supply *supply = store->supplies; supply; supply = supply->next) {
            for (int zone = 0; zone < ZONE_COUNT; zone++) {
                const Table *leaving = leaving_table(supply, zone);
                leaving_bytes += leaving ? leaving->bytes : 0;
            }
        }
    }
    return bytes > leaving_bytes ? bytes - leaving_bytes : 0;
}

static uint64_t free_bytes(void)
{
    uint64_t used = bytes_in_use();
    return used < shared_tables.room_bytes ? shared_tables.room_bytes - used : 0;
}

uint64_t room_cost_bytes(const TableStore *store, const Supply *supply, int zone, uint32_t size_frames)
{
    const Table *cached = cache_find(&shared_tables.cache, supply_table_key_at(supply, zone, size_frames));
    if (cached && references_of(cached) > 0 && cached != leaving_table(supply, zone))
        return 0;
    const Table *replaced = own_table(supply, zone);
    uint64_t bytes = cached ? cached->bytes : budget_table_bytes(store, supply, zone, size_frames);
    return !replaced ? bytes : bytes > replaced->bytes ? bytes - replaced->bytes : 0;
}

/* How gladly a zone's table is given up; 0 for not at all. A shared one that is up to date would only be
 * offered again. */
static Urgency dispensability(const Supply *supply, int zone, bool is_for_note)
{
    if (!supply->zones[zone].table || supply->zones[zone].is_building || supply_is_played(supply, zone))
        return 0;
    if (!supply->is_on_keyboard[zone])
        return URGENCY_NONE + 1;
    if (supply->zones[zone].key != supply_table_key(supply, zone))
        return URGENCY_NONE;
    return is_for_note && own_table(supply, zone) ? supply_keyboard_urgency(supply, zone) : 0;
}

static bool withdraw_one(bool is_for_note)
{
    struct {
        TableStore *store;
        Supply *supply;
        int zone;
    } chosen = {0};
    Urgency most = 0;
    for (TableStore *store = shared_tables.stores; store; store = store->next) {
        for (Supply *supply = store->supplies; supply && store->mode == BUILD_IN_BACKGROUND;
             supply = supply->next) {
            for (int zone = 0; zone < ZONE_COUNT; zone++) {
                Urgency gladness = dispensability(supply, zone, is_for_note);
                if (gladness <= most)
                    continue;
                most = gladness;
                chosen.store = store, chosen.supply = supply, chosen.zone = zone;
            }
        }
    }
    if (!chosen.supply)
        return false;
    supply_withdraw(chosen.supply, chosen.zone);
    shared_announce_work(chosen.store);
    return true;
}

bool room_make(uint64_t bytes, bool is_for_note)
{
    while (bytes > 0 && free_bytes() < bytes)
        if (!withdraw_one(is_for_note))
            return false;
    return true;
}

uint32_t room_stand_in_frames(const TableStore *store, const Supply *supply, int zone)
{
    uint64_t share_bytes = free_bytes() / 2;
    uint32_t size_frames = supply->size_frames;
    while (size_frames > MIN_TABLE_SIZE && room_cost_bytes(store, supply, zone, size_frames) > share_bytes)
        size_frames /= 2;
    return size_frames;
}
