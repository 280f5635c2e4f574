/* Control changes and channel modes. */
#include "engine/edits.h"
#include "engine/keys.h"
#include "engine/midi.h"

enum { CC_BANK = 0, FINE_OFFSET = 32, CC_OMNI_OFF = 124, CC_OMNI_ON = 125, CC_MONO = 126, CC_POLY = 127 };

void controllers_set(Engine *engine, Channel *channel, int control, float value)
{
    channel_set(channel, control, value);
    if (midi_manager_of(engine, channel) == channel)
        channel_set(&engine->channels[OMNI_CHANNEL], control, value);
    else
        keys_follow_member(engine, channel);
}

void controllers_reset(Engine *engine, Channel *channel)
{
    channel_reset(channel);
    channel_reset(&engine->channels[OMNI_CHANNEL]);
    keys_set_pressure(engine, channel, NO_KEY, 0);
    keys_follow_pedals(engine, channel);
}

/* Omni Off and Poly only undo Omni On and Mono: many senders begin with them, and the settings must stand. */
static void apply_mode(Engine *engine, Channel *channel, int controller)
{
    if (controller == CC_ALL_SOUND_OFF)
        keys_silence(engine, channel);
    else if (controller == CC_RESET)
        controllers_reset(engine, channel);
    else if (controller >= CC_ALL_NOTES_OFF)
        keys_lift(engine, channel, NO_KEY);
    if (controller == CC_MONO || controller == CC_POLY)
        channel->is_mono = controller == CC_MONO;
    for (Part *part = engine->parts; part < engine->parts + MAX_PARTS; part++)
        if ((controller == CC_OMNI_ON || controller == CC_OMNI_OFF) && part_listens_to(part, channel->index))
            part->is_omni = controller == CC_OMNI_ON;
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
            edits_make(engine, (ParamAddress){SCOPE_PART, part, 0, item}, (float)value / MIDI_MAX);
}

void controllers_apply(Engine *engine, Channel *channel, int controller, int value)
{
    if (controller >= CC_ALL_SOUND_OFF) {
        apply_mode(engine, channel, controller);
        return;
    }
    if (controller == CC_BANK || controller == CC_BANK + FINE_OFFSET) {
        channel->bank[controller != CC_BANK] = (uint8_t)value;
        return;
    }
    if (data_entry_apply(engine, channel, controller, value))
        return;
    if (controller < FINE_OFFSET)
        channel->coarse[controller] = (uint8_t)value;
    /* A bound controller loses its usual meaning. That goes to rest, or a volume left down could never come
     * up again. A pedal that is down can still be lifted. */
    bool is_pedal = controller == CC_SUSTAIN || controller == CC_SOSTENUTO;
    bool was_on = channel_is_on(channel, controller);
    if (move_bindings(engine, channel, controller, value) && !(is_pedal && was_on)) {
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
    if (controller == CC_REVERB_SEND || controller == CC_CHORUS_SEND)
        set_sends(engine, channel, controller == CC_REVERB_SEND ? P_PART_SEND_1 : P_PART_SEND_2, value);
    if (controller == CC_SOSTENUTO && !was_on)
        keys_catch_for_sostenuto(engine, channel);
    if (is_pedal)
        keys_follow_pedals(engine, channel);
}
