#include "control/settings/binding_rows.h"

#include <math.h>
#include <stdlib.h>

#include "params/path.h"
#include "params/travel.h"

bool binding_read(const Settings *master, int slot, Binding *binding)
{
    const Setting *target = settings_find(master, binding_row(slot, P_BIND_TARGET));
    Fault fault;
    *binding = (Binding){.high = 1, .last_position = NAN, .last_value = NAN};
    if (!target || !*target->value.text || !path_parse(target->value.text, &binding->target, &fault))
        return false;
    float numbers[BINDING_PARAM_COUNT];
    settings_numbers(master, SCOPE_BINDING, slot, numbers);
    binding->controller =
        (ControllerId){(int)numbers[P_BIND_TYPE], (int)numbers[P_BIND_CHANNEL], (int)numbers[P_BIND_NUMBER]};
    binding->mode = (int)numbers[P_BIND_MODE];
    const Setting *range = settings_find(master, binding_row(slot, P_BIND_RANGE));
    const ParamSpec *spec = param_spec(binding->target);
    if (range && list_length(range->value.list) > 0) {
        binding->low = param_to_position(spec, param_snap(spec, range->value.list->values[0]));
        binding->high = param_to_position(spec, param_snap(spec, range->value.list->values[1]));
    }
    return true;
}

Bindings *bindings_from_settings(const Settings *master)
{
    Bindings *bindings = calloc(1, sizeof *bindings + MAX_BINDINGS * sizeof(Binding));
    for (int slot = 0; bindings && slot < MAX_BINDINGS; slot++)
        bindings->count += binding_read(master, slot, &bindings->at[bindings->count]);
    return bindings;
}
