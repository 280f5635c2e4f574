#include "control/remote/removal.h"

#include "control/catch_up.h"
#include "control/changes.h"
#include "control/learn.h"
#include "control/remote/remote.h"
#include "params/path.h"

enum { NO_LAYER = -1 };

static bool is_in_layer(ParamAddress address, int layer)
{
    return (address.scope == SCOPE_LAYER || address.scope == SCOPE_OSCILLATOR) &&
           param_layer(address) == layer;
}

/* A layer takes along its oscillators, and the routes that reach only it. */
static bool goes(const Settings *patch, ParamAddress gone, ParamAddress address)
{
    if (gone.scope != SCOPE_LAYER)
        return address.scope == gone.scope && address.index == gone.index;
    if (address.scope == SCOPE_ROUTE)
        return (int)settings_number(patch, param_beside(address, P_ROUTE_LAYER)) == gone.index + 1;
    return is_in_layer(address, gone.index);
}

/* `heir` is the layer that becomes the first. */
static bool keep(Settings *kept, const Setting *setting, int heir)
{
    ParamAddress address = setting->address;
    Value value;
    if (!settings_reserve(kept) || !value_copy(&setting->value, &value))
        return false;
    if (is_in_layer(address, heir))
        address.index = address.scope == SCOPE_LAYER ? 0 : address.index % MAX_OSCILLATORS;
    bool names_layer = address.scope == SCOPE_ROUTE && address.item == P_ROUTE_LAYER;
    if (names_layer && heir != NO_LAYER && (int)value.number == heir + 1)
        value.number = 1;
    settings_put(kept, address, value, 0);
    return true;
}

static int heir_of(const Settings *patch, ParamAddress gone)
{
    for (int layer = 1; gone.scope == SCOPE_LAYER && gone.index == 0 && layer < MAX_LAYERS; layer++)
        if (patch_has_layer(patch, layer))
            return layer;
    return NO_LAYER;
}

/* No reload is needed, so the notes that are held follow this edit and later ones. */
static bool unset_instance(PadloomSynth *synth, ParamAddress gone)
{
    bool ok = true;
    for (gone.item = 0; gone.item < param_scopes[gone.scope].spec_count; gone.item++)
        if (settings_find(setup_settings(&synth->setup, gone), gone))
            ok &= synth_restore(synth, gone, NULL);
    return ok;
}

static bool remove_from_patch(PadloomSynth *synth, ParamAddress gone)
{
    if (gone.scope == SCOPE_ROUTE || gone.scope == SCOPE_MOD_LFO || gone.scope == SCOPE_MOD_ENV ||
        gone.scope == SCOPE_MACRO)
        return unset_instance(synth, gone);
    const Settings *patch = &synth->setup.patches[gone.part];
    int heir = heir_of(patch, gone);
    Settings kept = {0};
    for (size_t i = 0; i < patch->count; i++) {
        if (!goes(patch, gone, patch->entries[i].address) && !keep(&kept, &patch->entries[i], heir)) {
            settings_clear(&kept);
            return false;
        }
    }
    return synth_take_edited_patch(synth, gone.part, kept);
}

bool remote_remove(PadloomSynth *synth, const char *folder, Fault *fault)
{
    synth_catch_up(synth, CATCH_UP_ALL);
    int part = path_names_patch(folder);
    if (part >= 0)
        return synth_take_patch(synth, part, (Settings){0}, NULL) || refuse(fault, "out of memory");
    ParamAddress gone;
    if (!path_parse_instance(folder, &gone, fault))
        return false;
    if (!param_scopes[gone.scope].in_part && gone.scope != SCOPE_BINDING && gone.scope != SCOPE_PROGRAM_MAP)
        return refuse(fault,
                      "only a part, a binding, a program map entry or a section of a patch can be removed");
    if (param_scopes[gone.scope].in_patch && !synth_stop_comparing(synth, gone.part))
        return refuse(fault, "out of memory");
    if (!remote_is_in_use(synth, gone))
        return refuse(fault, "'%s' is not in use", folder);
    if (gone.scope == SCOPE_BINDING) {
        learn_clear_slot(synth, gone.index);
        return true;
    }
    if (gone.scope == SCOPE_PROGRAM_MAP)
        return unset_instance(synth, gone) || refuse(fault, "out of memory");
    if (gone.scope == SCOPE_PART && gone.part == 0)
        return refuse(fault, "part 1 cannot be removed");
    return (gone.scope == SCOPE_PART ? synth_drop_part(synth, gone.part) : remove_from_patch(synth, gone)) ||
           refuse(fault, "out of memory");
}

bool remote_clear_patch(PadloomSynth *synth, int part, Fault *fault)
{
    synth_catch_up(synth, CATCH_UP_ALL);
    return (synth_stop_comparing(synth, part) && synth_take_edited_patch(synth, part, (Settings){0})) ||
           refuse(fault, "out of memory");
}

bool remote_unset(PadloomSynth *synth, ParamAddress address, Fault *fault)
{
    if (!(param_spec(address)->flags & INHERITS))
        return refuse(fault, "only a pad/morph_ setting can be unset");
    synth_catch_up(synth, CATCH_UP_ALL);
    const Settings *patch = &synth->setup.patches[address.part];
    if (!settings_find(patch, address))
        return true;
    /* A layer after the first lasts only while something in it is set. */
    ParamAddress source = param_beside(address, P_LAYER_SOURCE);
    Value kept = {.number = settings_number(patch, source)};
    return ((address.index == 0 || synth_restore(synth, source, &kept)) &&
            synth_restore(synth, address, NULL)) ||
           refuse(fault, "out of memory");
}
