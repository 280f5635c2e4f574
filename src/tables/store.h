/* Keeps every layer supplied with tables: builds what is missing or out of date, the pitches being played
 * first, and frees what is no longer used. A store belongs to one synth's control thread. The stores of a
 * process share the builder threads, the tables that are identical, and a budget. */
#pragma once

#include "base/report.h"
#include "tables/build_mode.h"
#include "tables/table_set.h"

typedef struct TableStore TableStore;

/* NULL when memory or threads run out. */
TableStore *store_new(BuildMode mode, uint32_t rate_hz, uint64_t seed);

/* False, changing nothing, when threads run out. A store that has once built in the background keeps the
 * builders running until it is freed, so later switches are quick and cannot fail. */
bool store_set_mode(TableStore *store, BuildMode mode);

/* Frees every set too. Accepts NULL. */
void store_free(TableStore *store);

/* NULL when memory runs out. */
TableSet *store_add_set(TableStore *store, const LayerValues *values, PitchRange keyboard);

/* The latest values win. Returns false, changing nothing, when memory runs out. */
bool store_update_set(TableStore *store, TableSet *set, const LayerValues *values, PitchRange keyboard);

/* A spare set is one that may be played soon. Its keyboard is built last, and is dropped rather than make any
 * table shorter. */
void store_make_spare(TableSet *set, bool is_spare);

/* From now on the set gets only the tables that its last notes ask for. */
void store_retire_set(TableStore *store, TableSet *set);

/* The audio thread must have finished with the set. Its tables stay cached while there is room. */
void store_remove_set(TableStore *store, TableSet *set);

/* 0 stands for a quarter of the machine's memory. budget.h says how several stores' budgets combine. */
void store_set_budget(TableStore *store, uint64_t bytes);

/* Takes up the audio thread's requests, frees unused tables, and passes on any warning. */
void store_poll(TableStore *store, const Reporter *reporter);

typedef enum { TABLES_PLAYED, TABLES_ALL } TableNeed;

/* Returns once those tables are on offer, but for any that room.h holds back. Any thread that may wait, even
 * while another uses the store. */
void store_wait(TableStore *store, TableNeed need);

int store_tables_pending(TableStore *store);

/* Whether the builder threads have work for it. */
bool store_is_building(TableStore *store);
