#include "control/edits/baseline.h"

/* Among the played parameters, this one stands for the choice of the whole patch. */
static const ParamAddress program_mark = {SCOPE_PATCH, .item = P_PATCH_FORMAT};

void baseline_clear(Baseline *baseline)
{
    setup_clear(&baseline->setup);
    setup_clear(&baseline->patches);
    setup_clear(&baseline->played);
}

void baseline_save_patch(Baseline *baseline, int part, const Settings *patch)
{
    settings_clear(&baseline->patches.patches[part]);
    settings_copy(patch, &baseline->patches.patches[part]);
}

void baseline_load_patch(Baseline *baseline, int part, const Settings *patch, bool is_played)
{
    baseline_save_patch(baseline, part, patch);
    settings_clear(&baseline->played.patches[part]);
    if (is_played)
        patch_mark_present(&baseline->played.patches[part]);
}

void baseline_save_setup(Baseline *baseline, const Setup *setup, uint32_t but)
{
    setup_clear(&baseline->setup);
    setup_copy(setup, &baseline->setup);
    for (int part = 0; part < MAX_PARTS; part++) {
        if (!(but >> part & 1)) {
            baseline_save_patch(baseline, part, &setup->patches[part]);
            settings_unset(&baseline->played.patches[part], program_mark);
        }
    }
}

void baseline_load_setup(Baseline *baseline, const Setup *setup, uint32_t but)
{
    settings_clear(&baseline->played.master);
    for (int part = 0; part < MAX_PARTS; part++) {
        settings_clear(&baseline->played.parts[part]);
        if (but >> part & 1)
            settings_unset(&baseline->played.patches[part], program_mark);
        else
            settings_clear(&baseline->played.patches[part]);
    }
    baseline_save_setup(baseline, setup, but);
}

void baseline_note_change(Baseline *baseline, const Setup *now, ParamAddress address, bool is_played)
{
    Settings *played = setup_settings(&baseline->played, address);
    if (!is_played)
        settings_unset(played, address);
    else if (settings_reserve(played))
        settings_put(played, address, (Value){.number = setup_number(now, address)}, 0);
}

bool baseline_is_program(const Baseline *baseline, int part)
{
    return settings_find(&baseline->played.patches[part], program_mark) != NULL;
}

static bool is_played(const Baseline *baseline, ParamAddress address)
{
    return (param_scopes[address.scope].in_patch && !param_edits_patch(address)) ||
           settings_find(setup_settings_const(&baseline->played, address), address);
}

/* A layer or an oscillator sounds once it is mentioned, even with nothing but defaults. */
static bool has_place_for(const Settings *patch, ParamAddress address)
{
    if (address.scope == SCOPE_OSCILLATOR)
        return patch_has_oscillator(patch, address.index);
    return address.scope != SCOPE_LAYER || patch_has_layer(patch, address.index);
}

void baseline_carry_played(const Baseline *baseline, int part, const Settings *from, Settings *to)
{
    for (size_t i = 0; i < from->count; i++) {
        ParamAddress address = from->entries[i].address;
        address.part = (uint8_t)part;
        if (is_played(baseline, address) && has_place_for(to, address) && settings_reserve(to))
            settings_put(to, address, (Value){.number = from->entries[i].value.number}, 0);
    }
}

static bool has_same_value(const Setup *a, const Setup *b, ParamAddress address)
{
    Value first = {0}, second = {0};
    bool is_same =
        setup_value(a, address, &first) && setup_value(b, address, &second) && value_is_same(&first, &second);
    value_free(&first);
    value_free(&second);
    return is_same;
}

static bool is_edited(const Baseline *baseline, const Setup *saved, const Setup *now, ParamAddress address)
{
    const Settings *settings = setup_settings_const(now, address);
    bool is_left_to_played_preset = param_is_of_effect(address) && !settings_find(settings, address) &&
                                    is_played(baseline, param_beside(address, FX_PRESET));
    if (is_left_to_played_preset || is_played(baseline, address))
        return false;
    return !has_same_value(saved, now, address) ||
           has_place_for(settings, address) != has_place_for(setup_settings_const(saved, address), address);
}

/* Looks at the master, a part or a patch: wherever the scope's parameters are kept. */
static bool has_edits(const Baseline *baseline, const Setup *saved, const Setup *now, ScopeId scope, int part)
{
    ParamAddress place = {scope, .part = (uint8_t)part};
    const Settings *versions[] = {setup_settings_const(saved, place), setup_settings_const(now, place)};
    for (int version = 0; version < 2; version++) {
        for (size_t i = 0; i < versions[version]->count; i++) {
            ParamAddress address = versions[version]->entries[i].address;
            address.part = place.part;
            if (is_edited(baseline, saved, now, address))
                return true;
        }
    }
    return false;
}

bool baseline_patch_is_edited(const Baseline *baseline, const Setup *now, int part)
{
    return has_edits(baseline, &baseline->patches, now, SCOPE_PATCH, part);
}

static bool has_edits_around_patches(const Baseline *baseline, const Setup *now)
{
    const Setup *saved = &baseline->setup;
    bool has_any = has_edits(baseline, saved, now, SCOPE_MASTER, 0);
    for (int part = 0; part < MAX_PARTS && !has_any; part++)
        has_any = setup_has_part(saved, part) != setup_has_part(now, part) ||
                  has_edits(baseline, saved, now, SCOPE_PART, part);
    return has_any;
}

bool baseline_setup_is_edited(const Baseline *baseline, const Setup *now)
{
    bool has_any = has_edits_around_patches(baseline, now);
    for (int part = 0; part < MAX_PARTS && !has_any; part++)
        has_any =
            has_edits(baseline, baseline_is_program(baseline, part) ? &baseline->patches : &baseline->setup,
                      now, SCOPE_PATCH, part);
    return has_any;
}

bool baseline_is_only_patch_new(const Baseline *baseline, const Setup *now)
{
    for (int part = 1; part < MAX_PARTS; part++)
        if (setup_has_part(now, part))
            return false;
    return !has_edits_around_patches(baseline, now);
}
