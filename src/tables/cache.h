/* Owns every table. Control and builder threads, under the shared lock. */
#pragma once

#include "tables/table.h"

typedef struct {
    Table *tables;
    uint64_t serial;
} TableCache;

void cache_add(TableCache *cache, Table *table, uint64_t key);
Table *cache_find(const TableCache *cache, uint64_t key);

/* Marks a table as worth keeping while unused, and as the most recently used. */
void cache_keep(TableCache *cache, uint64_t key);

/* Takes out the unused tables, except the kept ones that fit the budget beside those in use. Returns
 * them as a list for cache_free_list(), which needs no lock. */
Table *cache_sweep(TableCache *cache, uint64_t budget_bytes);
Table *cache_take_all(TableCache *cache);
void cache_free_list(Table *tables);
