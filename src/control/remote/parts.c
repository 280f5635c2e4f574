#include "control/remote/parts.h"

#include "base/memory.h"
#include "control/catch_up.h"
#include "control/changes.h"
#include "control/remote/loads.h"

static const int shared_rows[] = {P_PART_CHANNEL, P_PART_KEY_LOW, P_PART_KEY_HIGH, P_PART_VELOCITY_LOW,
                                  P_PART_VELOCITY_HIGH};

static ParamAddress row_of(int part, int item)
{
    return (ParamAddress){SCOPE_PART, (uint8_t)part, 0, (uint16_t)item};
}

static bool put(Settings *settings, int item, float number)
{
    if (!settings_reserve(settings))
        return false;
    settings_put(settings, row_of(0, item), (Value){.number = number}, 0);
    return true;
}

static bool make_companion(const Setup *setup, int part, int split_key, Settings *companion)
{
    bool ok = put(companion, P_MIDI_PROGRAM_CHANGE, SWITCH_OFF);
    for (size_t i = 0; ok && i < COUNT_OF(shared_rows); i++)
        ok = put(companion, shared_rows[i], setup_number(setup, row_of(part, shared_rows[i])));
    return ok && (split_key == NO_SPLIT || put(companion, P_PART_KEY_HIGH, (float)split_key - 1));
}

static bool find_room(const Setup *setup, int part, int split_key, int *added, Fault *fault)
{
    int low = (int)setup_number(setup, row_of(part, P_PART_KEY_LOW));
    int high = (int)setup_number(setup, row_of(part, P_PART_KEY_HIGH));
    if (!setup_has_part(setup, part))
        return refuse(fault, "part %d is not in use", part + 1);
    if (split_key != NO_SPLIT && (split_key <= low || split_key > high))
        return refuse(fault,
                      "part %d plays keys %d to %d, so a split at %d would leave one side with no keys",
                      part + 1, low, high, split_key);
    for (*added = 0; *added < MAX_PARTS; ++*added)
        if (!setup_has_part(setup, *added))
            return true;
    return refuse(fault, "all %d parts are in use", MAX_PARTS);
}

/* The new part has its settings before its patch, so that it never hears a key that is not its own. */
bool remote_add_part(PadloomSynth *synth, int part, const char *name, int split_key, int *added, Fault *fault)
{
    synth_catch_up(synth, CATCH_UP_ALL);
    Setup *setup = &synth->setup;
    Settings companion = {0}, *own = &setup->parts[part];
    if (!find_room(setup, part, split_key, added, fault))
        return false;
    float channel = setup_number(setup, row_of(part, P_PART_CHANNEL));
    bool had_channel = settings_find(own, row_of(part, P_PART_CHANNEL));
    bool ok = (make_companion(setup, part, split_key, &companion) && put(own, P_PART_CHANNEL, channel)) ||
              refuse(fault, "out of memory");
    setup->parts[*added] = companion;
    if (!ok || !remote_load_patch(synth, *added, name, fault)) {
        settings_clear(&setup->parts[*added]);
        if (!had_channel)
            settings_unset(own, row_of(part, P_PART_CHANNEL));
        return false;
    }
    /* Observers hear of a part's own settings only when they are set. */
    for (size_t i = 0; i < setup->parts[*added].count; i++) {
        Setting setting = setup->parts[*added].entries[i];
        synth_restore(synth, row_of(*added, setting.address.item), &setting.value);
    }
    return split_key == NO_SPLIT ||
           synth_set(synth, row_of(part, P_PART_KEY_LOW), (Value){.number = (float)split_key}, fault);
}
