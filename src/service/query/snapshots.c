#include "service/query/snapshots.h"

#include "control/catch_up.h"
#include "control/values.h"

static bool add_read_only(PadloomSynth *synth, ParamAddress row, Setup *copy)
{
    Settings *settings = setup_settings(copy, row);
    for (; row.item < param_scopes[row.scope].spec_count; row.item++) {
        Value value = {0};
        if (!(param_spec(row)->flags & READ_ONLY))
            continue;
        if (!settings_reserve(settings) || !synth_get(synth, row, &value))
            return false;
        settings_put(settings, row, value, 0);
    }
    return true;
}

static bool make_copy(PadloomSynth *synth, void *user)
{
    Setup *copy = user;
    synth_catch_up(synth, CATCH_UP_PROGRAMS);
    bool is_whole =
        setup_copy(&synth->setup, copy) && add_read_only(synth, (ParamAddress){.scope = SCOPE_MASTER}, copy);
    for (int part = 0; is_whole && part < MAX_PARTS; part++)
        if (setup_has_part(&synth->setup, part))
            is_whole = add_read_only(synth, (ParamAddress){SCOPE_PART, part, 0, 0}, copy);
    return is_whole;
}

bool snapshots_take(Errands *errands, Setup *copy)
{
    *copy = (Setup){0};
    return errands_ask(errands, make_copy, copy);
}
