/* Control changes and channel modes. */
#include "engine/edits.h"
#include "engine/midi/keys.h"
#include "engine/midi/midi.h"

void controllers_set(Engine *engine, Channel *channel, int control, float value)
{
    channel_set(channel, control, value);
    if (control >= CONTROL_BEND)
        channel->is_stale[control - CONTROL_BEND] = false;
    if (midi_manager_of(engine, channel) == channel)
        channel_set(&engine->channels[OMNI_CHANNEL], control, value);
    else
        keys_follow_member(engine, channel);
}

static void reset(Engine *engine, Channel *channel)
{
    keys_cap_tails(engine, channel);
    channel_reset(channel);
    if (midi_manager_of(engine, channel) == channel)
        channel_reset(&engine->channels[OMNI_CHANNEL]);
    else
        keys_follow_member(engine, channel);
    keys_set_pressure(engine, channel, NO_KEY, 0);
    keys_follow_pedals(engine, channel);
}

void controllers_let_go(Engine *engine, Channel *channel)
{
    controllers_set(engine, channel, CC_SUSTAIN, 0);
    controllers_set(engine, channel, CC_SOSTENUTO, 0);
    keys_lift(engine, channel, NO_KEY);
    channel->is_stale[0] = channel->is_stale[1] = true;
}

void controllers_spring_back(Engine *engine, Channel *channel)
{
    Channel *const both[] = {channel, midi_manager_of(engine, channel)};
    for (int i = 0; i < 2; i++) {
        for (int control = CONTROL_BEND; control <= CONTROL_PRESSURE; control++) {
            if (both[i]->is_stale[control - CONTROL_BEND]) {
                controllers_set(engine, both[i], control, 0);
                engine->timing.epoch++;
            }
        }
    }
}

void controllers_reverse_pedal(Engine *engine, bool is_reversed)
{
    if (atomic_exchange(&engine->is_pedal_reversed, is_reversed) == is_reversed)
        return;
    for (Channel *channel = engine->channels; channel < engine->channels + MIDI_CHANNELS; channel++) {
        controllers_set(engine, channel, CC_SUSTAIN, 0);
        keys_follow_pedals(engine, channel);
    }
}

static bool has_own_part(const Engine *engine, int channel)
{
    for (const Part *part = engine->parts; part < engine->parts + MAX_PARTS; part++)
        if (part->instrument && (int)part->controls.value[P_PART_CHANNEL] == CHANNEL_1 + channel)
            return true;
    return false;
}

/* Mono mode gives `count` channels from this one up a note each, as for a guitar's strings. The channel's
 * parts play those that have no part of their own. A count of 0 ends it. */
static void set_mono(Engine *engine, Channel *channel, int count)
{
    uint16_t before = channel->strings;
    channel->strings = 0;
    for (int index = channel->index; index < channel->index + count && index < MIDI_CHANNELS; index++)
        channel->strings |= (uint16_t)((index == channel->index || !has_own_part(engine, index)) << index);
    for (int index = 0; index < MIDI_CHANNELS; index++)
        if (((before | channel->strings) >> index & 1) || index == channel->index)
            engine->channels[index].is_mono = channel->strings >> index & 1;
    for (Part *part = engine->parts; part < engine->parts + MAX_PARTS; part++)
        if ((int)part->controls.value[P_PART_CHANNEL] == CHANNEL_1 + channel->index &&
            part->further_channels != UINT16_MAX)
            part->further_channels = channel->strings;
}

/* Omni Off and Poly only undo Omni On and Mono: many senders begin with them, and the settings must stand. */
static void apply_mode(Engine *engine, Channel *channel, int controller, int value)
{
    if (controller == CC_ALL_SOUND_OFF)
        keys_silence(engine, channel);
    else if (controller == CC_RESET)
        reset(engine, channel);
    else if (controller >= CC_ALL_NOTES_OFF)
        keys_lift(engine, channel, NO_KEY);

    if (controller == CC_MONO || controller == CC_POLY)
        set_mono(engine, channel,
                 controller == CC_POLY                 ? 0
                 : value > 0 && value <= MIDI_CHANNELS ? value
                                                       : 1);
    for (Part *part = engine->parts; part < engine->parts + MAX_PARTS; part++) {
        if (controller == CC_OMNI_ON && part_listens_to(part, channel->index))
            part->further_channels = UINT16_MAX;
        else if (controller == CC_OMNI_OFF && part->further_channels == UINT16_MAX)
            part->further_channels = 0;
    }
}

bool controllers_may_edit(const Engine *engine, int channel, int controller)
{
    ControllerId alone = {BINDING_CC, CHANNEL_1 + channel, controller};
    ControllerId pair = {BINDING_CC14, alone.channel, controller % FINE_OFFSET};
    return controller == CC_DATA || controller == CC_DATA_FINE || controller == CC_INCREMENT ||
           controller == CC_DECREMENT || controller >= CC_OMNI_OFF || bindings_want(engine, alone) ||
           (controller < 2 * FINE_OFFSET && bindings_want(engine, pair));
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
        apply_mode(engine, channel, controller, value);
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
    if ((controller == CC_REVERB_SEND || controller == CC_CHORUS_SEND) &&
        midi_manager_of(engine, channel) == channel)
        set_sends(engine, channel, controller == CC_REVERB_SEND ? P_PART_SEND_1 : P_PART_SEND_2, value);
    if (controller == CC_SOSTENUTO && !was_on)
        keys_catch_for_sostenuto(engine, channel);
    if (is_pedal)
        keys_follow_pedals(engine, channel);
}
