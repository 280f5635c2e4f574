/* Decides how long tables may be. Control and builder threads, under the shared lock.
 *
 * A store's tables always fit its own budget. The process's budget is the largest of the stores', and in it
 * identical tables count once. It shortens only the stores that build in the background, so that the others
 * get the same tables in any company. */
#pragma once

#include "tables/shared.h"

/* What a zone's table counts as before it is built. */
uint64_t budget_table_bytes(const TableStore *store, const Supply *supply, int zone,
                            uint32_t max_size_frames);

/* After a change to a store's sets, budget or mode. Refreshes every supply that this affects. */
void budget_fit_store(TableStore *store);

/* After a store has gone, or a modulation has changed which tables are identical. */
void budget_fit_process(void);
