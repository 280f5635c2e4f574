#include "control/setlist/layering.h"

#include "control/settings/binding_rows.h"
#include "params/travel.h"

/* Copies one setting, or with NULL takes it away. */
static bool put(Settings *settings, ParamAddress address, const Setting *from)
{
    Value copy;
    if (!from)
        settings_unset(settings, address);
    else if (settings_reserve(settings) && value_copy(&from->value, &copy))
        settings_put(settings, address, copy, 0);
    else
        return false;
    return true;
}

/* Gives each parameter that `which` mentions its setting in `from`. */
static bool take_some(Settings *to, const Settings *which, const Settings *from)
{
    bool ok = true;
    for (const Setting *each = which->entries; ok && each < which->entries + which->count; each++)
        ok = put(to, each->address, settings_find(from, each->address));
    return ok;
}

static bool take_mentioned(Setup *to, const Setup *which, const Setup *from)
{
    bool ok = take_some(&to->master, &which->master, &from->master);
    for (int part = 0; ok && part < MAX_PARTS; part++)
        ok = take_some(&to->parts[part], &which->parts[part], &from->parts[part]) &&
             take_some(&to->patches[part], &which->patches[part], &from->patches[part]);
    return ok;
}

static bool overlay(Setup *to, const Setup *from)
{
    return take_mentioned(to, from, from);
}

bool layer_lets_through(const SongLayer *layer, ParamAddress address)
{
    if (address.scope == SCOPE_BINDING && layer->is_setup)
        return !settings_mention(&layer->own.master, SCOPE_BINDING, address.index);
    if (settings_find(setup_settings_const(&layer->own, address), address))
        return false;
    return layer->is_setup ? param_spec(address)->flags & CARRIED
                           : address.part > 0 || !param_scopes[address.scope].in_patch;
}

/* Makes what a setup song lets through the same in `to` as in `from`. */
static bool carry(Settings *to, const Settings *from, const SongLayer *layer)
{
    for (size_t i = to->count; i-- > 0;)
        if (layer_lets_through(layer, to->entries[i].address))
            settings_unset(to, to->entries[i].address);
    bool ok = true;
    for (const Setting *each = from->entries; ok && each < from->entries + from->count; each++)
        ok = !layer_lets_through(layer, each->address) || put(to, each->address, each);
    return ok;
}

static bool is_taken(const Settings *base, ControllerId controller)
{
    Binding binding;
    for (int slot = 0; slot < MAX_BINDINGS; slot++)
        if (binding_read(base, slot, &binding) && binding.controller.type == controller.type &&
            binding.controller.number == controller.number &&
            (binding.controller.channel == controller.channel || binding.controller.channel == CHANNEL_ALL ||
             controller.channel == CHANNEL_ALL))
            return true;
    return false;
}

/* A setup's own bindings go in the last places, out of the way of the player's. Where both use one
 * controller, the player's wins, so that the pedal which steps through the list always does. */
static bool move_bindings(Settings *own, const Settings *base)
{
    Settings before;
    if (!settings_copy(own, &before))
        return false;
    for (size_t i = own->count; i-- > 0;)
        if (own->entries[i].address.scope == SCOPE_BINDING)
            settings_unset(own, own->entries[i].address);
    bool ok = true;
    for (int slot = 0, place = MAX_BINDINGS - 1; ok && slot < MAX_BINDINGS; slot++) {
        Binding binding;
        if (!binding_read(&before, slot, &binding) || is_taken(base, binding.controller))
            continue;
        while (place >= 0 && settings_mention(base, SCOPE_BINDING, place))
            place--;
        for (int item = 0; ok && place >= 0 && item < BINDING_PARAM_COUNT; item++)
            ok = put(own, binding_row(place, item), settings_find(&before, binding_row(slot, item)));
        place--;
    }
    settings_clear(&before);
    return ok;
}

static bool transpose(Setup *whole, Setup *own, int keys)
{
    bool ok = true;
    for (int part = 0; ok && keys != 0 && part < MAX_PARTS; part++) {
        ParamAddress address = {SCOPE_PART, part, 0, P_PART_TRANSPOSE};
        Setting moved = {.value.number =
                             param_snap(param_spec(address), setup_number(whole, address) + (float)keys)};
        ok = !setup_has_part(whole, part) ||
             (put(&whole->parts[part], address, &moved) && put(&own->parts[part], address, &moved));
    }
    return ok;
}

bool layer_song(const Setup *base, const Song *song, SongLayer *layer, Setup *whole)
{
    *layer = (SongLayer){.is_setup = !song->is_patch};
    *whole = (Setup){0};
    Setup *own = &layer->own;
    bool ok = false;
    if (song->is_patch)
        ok = overlay(own, &song->overrides) && overlay(whole, base) && overlay(whole, &song->sound) &&
             overlay(whole, own) && patch_mark_present(&whole->patches[0]);
    else
        ok = overlay(own, &song->sound) && overlay(own, &song->overrides) &&
             move_bindings(&own->master, &base->master) && overlay(whole, own) &&
             carry(&whole->master, &base->master, layer);
    if (ok && transpose(whole, own, song->transpose))
        return true;
    setup_clear(own);
    setup_clear(whole);
    return false;
}

bool layer_lift(const Setup *base, const SongLayer *layer, const Setup *playing, Setup *new_base)
{
    *new_base = (Setup){0};
    bool ok = layer->is_setup ? overlay(new_base, base) && carry(&new_base->master, &playing->master, layer)
                              : overlay(new_base, playing) && take_mentioned(new_base, &layer->own, base);
    settings_clear(&new_base->patches[0]);
    if (!ok)
        setup_clear(new_base);
    return ok;
}
