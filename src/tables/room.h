/* Keeps the tables that are in use within the budget, those of patches that still ring included. Control and
 * builder threads, under the shared lock.
 *
 * budget.h sizes tables so that the keyboards alone would fit. When notes hold other tables, the room comes
 * out of those that nobody is playing. No table is ever taken from a voice. */
#pragma once

#include "tables/shared.h"

/* What a zone's table of this size would add to the tables in use. */
uint64_t room_cost_bytes(const TableStore *store, const Supply *supply, int zone, uint32_t size_frames);

/* Withdraws idle tables until that much is free, and returns whether it is. Those that no keyboard wants go
 * first. For a note, so do the keyboards' own, from the least urgent on. */
bool room_make(uint64_t bytes, bool is_for_note);

/* The size at which a note's table takes at most half of what is free, or else the shortest. */
uint32_t room_stand_in_frames(const TableStore *store, const Supply *supply, int zone);
