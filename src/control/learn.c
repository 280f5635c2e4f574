#include "control/learn.h"

#include <stdlib.h>

#include "params/path.h"

static ParamAddress in_slot(int slot, int item)
{
    return (ParamAddress){SCOPE_BINDING, 0, slot, item};
}

static bool read_binding(const Settings *master, int slot, Binding *binding)
{
    const Setting *target = settings_find(master, in_slot(slot, P_BIND_TARGET));
    Fault fault;
    *binding = (Binding){.high = 1, .last_position = NAN, .last_value = NAN};
    if (!target || !*target->value.text || !path_parse(target->value.text, &binding->target, &fault))
        return false;
    float numbers[BINDING_PARAM_COUNT];
    settings_numbers(master, SCOPE_BINDING, slot, numbers);
    binding->controller =
        (ControllerId){(int)numbers[P_BIND_TYPE], (int)numbers[P_BIND_CHANNEL], (int)numbers[P_BIND_NUMBER]};
    binding->mode = (int)numbers[P_BIND_MODE];
    const Setting *range = settings_find(master, in_slot(slot, P_BIND_RANGE));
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
        bindings->count += read_binding(master, slot, &bindings->at[bindings->count]);
    return bindings;
}

int learn_find_slot(const Settings *master, ParamAddress target)
{
    int free_slot = -1;
    for (int slot = MAX_BINDINGS - 1; slot >= 0; slot--) {
        Binding binding;
        if (!read_binding(master, slot, &binding))
            free_slot = slot;
        else if (param_is_same(binding.target, target))
            return slot;
    }
    return free_slot;
}

static bool set_target(PadloomSynth *synth, int slot, const char *path, Fault *fault)
{
    Value value;
    ParamAddress address = in_slot(slot, P_BIND_TARGET);
    return value_parse(param_spec(address), path, &value, fault) && synth_set(synth, address, value, fault);
}

void learn_bind(PadloomSynth *synth, ControllerId controller)
{
    const Settings *master = &synth->setup.master;
    int slot = learn_find_slot(master, synth->learning);
    Fault fault = {"every binding is in use"};
    bool ok = slot >= 0;
    for (int other = 0; ok && other < MAX_BINDINGS; other++) {
        Binding binding;
        if (other != slot && read_binding(master, other, &binding) &&
            memcmp(&binding.controller, &controller, sizeof controller) == 0)
            ok = set_target(synth, other, "", &fault);
    }
    const int numbers[][2] = {{P_BIND_TYPE, controller.type},
                              {P_BIND_NUMBER, controller.number},
                              {P_BIND_CHANNEL, controller.channel}};
    for (int i = 0; ok && i < 3; i++)
        ok = synth_set(synth, in_slot(slot, numbers[i][0]), (Value){.number = (float)numbers[i][1]}, &fault);
    ParamPath path = path_of(synth->learning, PATH_FULL);
    if (!ok || !set_target(synth, slot, path.text, &fault))
        report(&synth->reporter, path.text, 0, "cannot be learned: %s", fault.text);
}
