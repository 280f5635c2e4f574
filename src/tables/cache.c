#include "tables/cache.h"

/* Enough for a set list, without hoarding on a large machine. */
#define MAX_UNUSED_BYTES ((uint64_t)512 << 20)

void cache_add(TableCache *cache, Table *table, uint64_t key)
{
    table->key = key;
    table->next = cache->tables;
    cache->tables = table;
}

Table *cache_find(const TableCache *cache, uint64_t key)
{
    Table *table = cache->tables;
    while (table && table->key != key)
        table = table->next;
    return table;
}

void cache_keep(TableCache *cache, uint64_t key)
{
    Table *table = cache_find(cache, key);
    if (table)
        table->kept_serial = ++cache->serial;
}

static bool is_unused(Table *table)
{
    return atomic_load_explicit(&table->references, memory_order_acquire) == 0;
}

static void move_out(Table **link, Table **swept)
{
    Table *table = *link;
    *link = table->next;
    table->next = *swept;
    *swept = table;
}

Table *cache_sweep(TableCache *cache, uint64_t budget_bytes)
{
    Table *swept = NULL;
    for (;;) {
        uint64_t bytes = 0;
        uint64_t unused_bytes = 0;
        Table **oldest = NULL;
        for (Table **link = &cache->tables; *link;) {
            Table *table = *link;
            bool unused = is_unused(table);
            if (unused && table->kept_serial == 0) {
                move_out(link, &swept);
                continue;
            }
            bytes += table->bytes;
            unused_bytes += unused ? table->bytes : 0;
            if (unused && (!oldest || table->kept_serial < (*oldest)->kept_serial))
                oldest = link;
            link = &table->next;
        }
        if (!oldest || (bytes <= budget_bytes && unused_bytes <= MAX_UNUSED_BYTES))
            return swept;
        move_out(oldest, &swept);
    }
}

Table *cache_take_all(TableCache *cache)
{
    Table *tables = cache->tables;
    cache->tables = NULL;
    return tables;
}

void cache_free_list(Table *tables)
{
    while (tables) {
        Table *next = tables->next;
        table_free(tables);
        tables = next;
    }
}
