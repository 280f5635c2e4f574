#include "engine/midi/control_change.h"

#include "engine/edits.h"
#include "engine/midi/bindings.h"
#include "engine/midi/controllers.h"
#include "engine/midi/data_entry.h"
#include "engine/midi/general_midi.h"
#include "engine/midi/keys.h"
#include "engine/midi/modes.h"
#include "engine/midi/zones.h"

/* A bit for each macro that master/macro_cc gives this controller. */
static unsigned macros_of(const Engine *engine, int controller)
{
    const NumberList *controllers = engine->master_lists[P_MASTER_MACRO_CC];
    unsigned macros = 0;
    for (int i = 0; i < list_length(controllers) && controller != 0; i++)
        macros |= (unsigned)(lroundf(controllers->values[i]) == controller) << i;
    return macros;
}

/* On an MPE member channel a controller belongs to one finger, and so moves no macro. */
static bool move_macros(Engine *engine, Channel *channel, int controller, int value)
{
    unsigned macros = midi_manager_of(engine, channel) == channel ? macros_of(engine, controller) : 0;
    for (int part = 0; part < MAX_PARTS && macros; part++)
        for (int macro = 0; macro < MAX_MACROS && part_listens_to(&engine->parts[part], channel->index);
             macro++)
            if (macros >> macro & 1)
                edits_play(engine, (ParamAddress){SCOPE_MACRO, part, macro, P_MACRO_VALUE},
                           midi_position(value, 0, false));
    return macros != 0;
}

bool control_change_may_edit(const Engine *engine, int channel, int controller)
{
    ControllerId alone = {BINDING_CC, CHANNEL_1 + channel, controller};
    ControllerId pair = {BINDING_CC14, alone.channel, controller % FINE_OFFSET};
    return controller == CC_DATA || controller == CC_DATA_FINE || controller == CC_INCREMENT ||
           controller == CC_DECREMENT || controller >= CC_OMNI_OFF || macros_of(engine, controller) ||
           bindings_want(engine, alone) || (controller < 2 * FINE_OFFSET && bindings_want(engine, pair));
}

/* Offers the controller to the bindings, by itself and as half of a pair. */
static bool move_bindings(Engine *engine, const Channel *channel, int controller, int value)
{
    int coarse = controller % FINE_OFFSET;

    ControllerId id = {BINDING_CC, CHANNEL_1 + channel->index, controller};
    bool is_bound = bindings_move(engine, id, (Movement){midi_position(value, 0, false), value, 0});
    if (controller >= 2 * FINE_OFFSET)
        return is_bound;
    float position = midi_position(channel->coarse[coarse], value, controller >= FINE_OFFSET);
    id = (ControllerId){BINDING_CC14, id.channel, coarse};
    return bindings_move(engine, id, (Movement){position, value, 0}) || is_bound;
}

static void set_sends(Engine *engine, const Channel *channel, int item, int value)
{
    for (int part = 0; part < MAX_PARTS; part++)
        if (part_listens_to(&engine->parts[part], channel->index))
            edits_play(engine, (ParamAddress){SCOPE_PART, part, 0, item}, (float)value / MIDI_MAX);
}

void control_change_apply(Engine *engine, Channel *channel, int controller, int value)
{
    if (controller >= CC_ALL_SOUND_OFF) {
        modes_apply(engine, channel, controller, value);
        return;
    }
    if (data_entry_apply(engine, channel, controller, value))
        return;
    if (controller < FINE_OFFSET)
        channel->coarse[controller] = (uint8_t)value;
    if (controller == CC_BANK || controller == CC_BANK_FINE) {
        channel->bank[controller != CC_BANK] =
            move_bindings(engine, channel, controller, value) ? 0 : (uint8_t)value;
        return;
    }
    if (controller == CC_SUSTAIN && engine->master.value[P_MASTER_REVERSE_PEDAL] == SWITCH_ON)
        value = MIDI_MAX - value;

    /* A bound controller loses its usual meaning. That goes to rest, or a volume left down could never come
     * up again. A pedal that is down can still be lifted. */
    bool is_pedal = controller == CC_SUSTAIN || controller == CC_SOSTENUTO;
    bool was_on = channel_is_on(channel, controller);
    bool is_bound =
        move_bindings(engine, channel, controller, value) || move_macros(engine, channel, controller, value);
    if ((is_bound || general_midi_ignores(engine, controller)) && !(is_pedal && was_on)) {
        if (channel->controls.target[controller] != channel_resting_value(controller))
            controllers_set(engine, channel, controller, channel_resting_value(controller));
        return;
    }

    controllers_set(engine, channel, controller, (float)value);
    int coarse = controller - FINE_OFFSET;
    if (coarse >= 0 && coarse < FINE_OFFSET && channel->controls.target[coarse] != CONTROLLER_UNSENT)
        controllers_set(
            engine, channel, coarse,
            min_of(floorf(channel->controls.target[coarse]) + (float)value / MIDI_KEYS, MIDI_MAX));
    if ((controller == CC_REVERB_SEND || controller == CC_CHORUS_SEND) &&
        midi_manager_of(engine, channel) == channel)
        set_sends(engine, channel, controller == CC_REVERB_SEND ? P_PART_SEND_1 : P_PART_SEND_2, value);
    if (controller == CC_SOSTENUTO && !was_on)
        keys_catch_for_sostenuto(engine, channel);
    if (is_pedal)
        keys_follow_pedals(engine, channel);
}
