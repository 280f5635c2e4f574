/* The JACK client's connections. It makes the usual ones, learns those that the user makes and cuts, and
 * restores them when a port or the whole server comes back. It outlives the clients. Control thread. */
#pragma once

#include <stdbool.h>

#include "base/text.h"
#include "devices/name_list.h"

typedef struct JackGraph JackGraph;
typedef struct JackWiring JackWiring;

/* Unless `is_automatic`, it keeps to the user's connections. The list must outlive it. NULL when memory runs
 * out. */
JackWiring *jack_wiring_new(bool is_automatic, const NameList *keyboards_off);
void jack_wiring_free(JackWiring *wiring);

/* Before the first update with a new client. */
void jack_wiring_restart(JackWiring *wiring);

/* Call it a few times a second. Adds the keyboards that it connects to the list. */
void jack_wiring_update(JackWiring *wiring, const JackGraph *graph, Text *keyboards);

/* As of the last update. */
bool jack_wiring_has_bridge(const JackWiring *wiring);
void jack_wiring_list_speakers(const JackWiring *wiring, Text *names);
const NameList *jack_wiring_keyboards(const JackWiring *wiring);
