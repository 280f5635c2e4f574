/* The bind/ settings, as the engine's list of bindings. Control thread. */
#pragma once

#include "control/settings/settings.h"
#include "engine/midi/binding_list.h"

static inline ParamAddress binding_row(int slot, int item)
{
    return (ParamAddress){SCOPE_BINDING, 0, slot, item};
}

/* False for a slot that binds nothing. */
bool binding_read(const Settings *master, int slot, Binding *binding);

/* NULL when memory runs out. */
Bindings *bindings_from_settings(const Settings *master);
