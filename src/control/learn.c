#include "control/learn.h"

#include <stdlib.h>

#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "control/changes.h"
#include "control/news.h"
#include "control/settings/binding_rows.h"
#include "params/path.h"

/* The parameter's own if it has one, else the first free one; -1 when all are taken. */
static int find_slot(const Settings *master, ParamAddress target)
{
    int free_slot = -1;
    for (int slot = MAX_BINDINGS - 1; slot >= 0; slot--) {
        Binding binding;
        if (!binding_read(master, slot, &binding))
            free_slot = slot;
        else if (param_is_same(binding.target, target))
            return slot;
    }
    return free_slot;
}

bool learn_start(PadloomSynth *synth, ParamAddress target, Fault *fault)
{
    if (!param_takes_controller(target))
        return refuse(fault,
                      "a controller cannot set %s, only a number or a choice outside bind/ and status/",
                      path_of(target, PATH_SHORTEST).text);
    if (find_slot(&synth->setup.master, target) < 0)
        return refuse(fault, "all %d bindings are in use", MAX_BINDINGS);
    LearningKind kind = LEARN_CONTROLLER;
    if (param_spec(target)->flags & IS_ACTION)
        kind = target.item == P_SETLIST_GO ? LEARN_PROGRAMS_TOO : LEARN_BUTTON_TOO;
    if (!sync_send(synth->sync, (EngineCommand){COMMAND_LEARN, .number = (float)kind}))
        return refuse(fault, "out of memory");
    synth->learning = target;
    synth->learning_until_s = clock_now_s() + LEARN_PATIENCE_S;
    return true;
}

void learn_stop(PadloomSynth *synth)
{
    if (sync_send(synth->sync, (EngineCommand){COMMAND_LEARN, .number = LEARN_NOTHING}))
        synth->learning_until_s = 0;
}

void learn_poll(PadloomSynth *synth, double now_s)
{
    if (synth->learning_until_s > 0 && now_s > synth->learning_until_s)
        learn_stop(synth);
}

void learn_clear_slot(PadloomSynth *synth, int slot)
{
    for (int item = 0; item < BINDING_PARAM_COUNT; item++)
        if (settings_find(&synth->setup.master, binding_row(slot, item)))
            synth_restore(synth, binding_row(slot, item), NULL);
}

bool learn_forget(PadloomSynth *synth, ParamAddress target, Fault *fault)
{
    bool was_bound = false;
    for (int slot = 0; slot < MAX_BINDINGS; slot++) {
        Binding binding;
        if (binding_read(&synth->setup.master, slot, &binding) && param_is_same(binding.target, target)) {
            learn_clear_slot(synth, slot);
            was_bound = true;
        }
    }
    return was_bound || refuse(fault, "no controller is bound to %s", path_of(target, PATH_FULL).text);
}

/* A fader on a volume must not boost by 24 dB, so it ends at 0 dB, or at the present level if that is higher.
 */
static bool limit_volume(PadloomSynth *synth, int slot, ParamAddress target, Fault *fault)
{
    enum { SILENT_DB = -90 };
    const ParamSpec *spec = param_spec(target);
    if (strcmp(spec->unit, "dB") != 0 || spec->min > SILENT_DB || spec->max <= 0)
        return true;
    const float ends[] = {spec->min, fmaxf(0, setup_number(&synth->setup, target))};
    ParamAddress range = binding_row(slot, P_BIND_RANGE);
    Value value;
    return value_from_numbers(param_spec(range), ends, 2, &value, fault) &&
           synth_set(synth, range, value, fault);
}

/* Frees the controller for one slot, and lists the paths that it has set until now. */
static Text take_controller(PadloomSynth *synth, int slot, ControllerId controller)
{
    Text taken = {0};
    Binding binding;
    for (int other = 0; other < MAX_BINDINGS; other++) {
        if (other != slot && binding_read(&synth->setup.master, other, &binding) &&
            memcmp(&binding.controller, &controller, sizeof controller) == 0) {
            text_append_item(&taken,
                             settings_text(&synth->setup.master, binding_row(other, P_BIND_TARGET), ""));
            learn_clear_slot(synth, other);
        }
    }
    return taken;
}

static void tell_of_binding(PadloomSynth *synth, const char *path, ControllerId controller, const char *taken)
{
    static const char *const types[] = {[BINDING_CC] = "CC",
                                        [BINDING_CC14] = "14-bit CC",
                                        [BINDING_NRPN] = "NRPN",
                                        [BINDING_PROGRAM] = "Program",
                                        [BINDING_NOTE] = "Key"};
    _Static_assert(COUNT_OF(types) == BINDING_TYPES_COUNT, "each type needs a name");
    Text name = {0};
    if (controller.type == BINDING_PROGRAM && controller.number == 0)
        text_append(&name, "Program change");
    else
        text_append(&name, "%s %d", types[controller.type], controller.number);
    if (controller.channel != CHANNEL_ALL)
        text_append(&name, " on channel %d", controller.channel - CHANNEL_1 + 1);
    report_notice(&synth->reporter, NULL, 0, "%s now sets %s%s%s.", name.chars, path,
                  *taken ? ", and no longer " : "", taken);
    news_tell(synth, (News){"/learned", {path, name.chars, taken}});
}

static bool fill_slot(PadloomSynth *synth, int slot, ControllerId controller, const char *path, Fault *fault)
{
    Binding binding;
    bool ok = true;
    if (!binding_read(&synth->setup.master, slot, &binding)) {
        learn_clear_slot(synth, slot);
        ok = limit_volume(synth, slot, synth->learning, fault);
    }
    const int numbers[][2] = {{P_BIND_TYPE, controller.type},
                              {P_BIND_NUMBER, controller.number},
                              {P_BIND_CHANNEL, controller.channel}};
    for (int i = 0; ok && i < 3; i++)
        ok = synth_set(synth, binding_row(slot, numbers[i][0]), (Value){.number = (float)numbers[i][1]},
                       fault);
    ParamAddress target = binding_row(slot, P_BIND_TARGET);
    Value value;
    return ok && value_parse(param_spec(target), path, &value, fault) &&
           synth_set(synth, target, value, fault);
}

void learn_bind(PadloomSynth *synth, ControllerId controller)
{
    synth->learning_until_s = 0;
    int slot = find_slot(&synth->setup.master, synth->learning);
    ParamPath path = path_of(synth->learning, PATH_FULL);
    Fault fault = {"every binding is in use"};
    Text taken = slot < 0 ? (Text){0} : take_controller(synth, slot, controller);
    if (slot >= 0 && fill_slot(synth, slot, controller, path.text, &fault))
        tell_of_binding(synth, path.text, controller, taken.chars);
    else
        report(&synth->reporter, path.text, 0, "cannot be learned: %s", fault.text);
}
