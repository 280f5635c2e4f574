/* Chooses the next table, builds it or finds it in the cache, and offers it. Control and builder threads,
 * under the shared lock, which is let go while building. */
#pragma once

#include "tables/shared.h"

/* Does the next job of the stores that build in the background. They take turns, and played notes come
 * before every keyboard. False when there is none. */
bool jobs_do_background(Workspace *workspace);

/* Lets a store that waits for room go on, if there is some now. */
void jobs_look_for_room(TableStore *store);

/* Does a store's next job that is more urgent than `limit`. False when other threads have them all. */
bool jobs_do_awaited(TableStore *store, Urgency limit, Workspace *workspace);

/* So that a patch heard lately, or in another synth, is there at once, however busy the builders are. */
void jobs_offer_cached(Supply *supply);

/* Whatever is being built for the supply will go only to the cache. */
void jobs_abandon(Supply *supply);
