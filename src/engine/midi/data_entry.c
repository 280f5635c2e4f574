#include "engine/midi/data_entry.h"

#include "engine/edits.h"
#include "engine/midi/bindings.h"
#include "engine/midi/mpe.h"
#include "engine/midi/zones.h"
#include "engine/notices.h"
#include "params/travel.h"

enum {
    RPN_BEND_RANGE,
    RPN_FINE_TUNING,
    RPN_COARSE_TUNING,
    RPN_WHEEL_RANGE = 5,
    RPN_MPE_ZONE,
    NRPN_LAYER = 0,
    NRPN_OSCILLATOR = 127
};

enum { ZYN_SENDS = 4, ZYN_INSERTS = 8 };

static void set_rpn(Engine *engine, Channel *channel, int number, int coarse, int fine)
{
    if (number == RPN_BEND_RANGE) {
        float semitones = min_of((float)coarse + (float)fine / 100, 96);
        if (midi_manager_of(engine, channel) == channel)
            channel->bend_range = semitones;
        else
            edits_play(engine, (ParamAddress){SCOPE_MASTER, .item = P_MPE_BEND_RANGE}, semitones);
    } else if (number == RPN_FINE_TUNING) {
        channel_set(channel, CONTROL_FINE_TUNING, midi_fine_tuning_cents(coarse, fine));
    } else if (number == RPN_COARSE_TUNING) {
        channel_set(channel, CONTROL_COARSE_TUNING, (float)(coarse - MIDI_CENTRE));
    } else if (number == RPN_WHEEL_RANGE) {
        channel->wheel_cents = 100 * ((float)coarse + (float)fine / MIDI_KEYS);
    } else if (number == RPN_MPE_ZONE) {
        mpe_configure(engine, channel, coarse);
    }
}

/* Fine tuning steps by its fine byte, the bend and wheel ranges too, and the rest by the coarse. */
static void step_rpn(Engine *engine, Channel *channel, int number, int steps)
{
    const float *controls = channel->controls.target;
    if (number == RPN_BEND_RANGE) {
        int cents = clamp_int((int)lroundf(100 * (channel->bend_range < 0 ? 2 : channel->bend_range)) + steps,
                              0, 9600);
        set_rpn(engine, channel, number, cents / 100, cents % 100);
    } else if (number == RPN_FINE_TUNING) {
        channel_set(channel, CONTROL_FINE_TUNING,
                    clamp(controls[CONTROL_FINE_TUNING] + (float)steps * 100 / 8192, -100, 100));
    } else if (number == RPN_COARSE_TUNING) {
        channel_set(channel, CONTROL_COARSE_TUNING,
                    clamp(controls[CONTROL_COARSE_TUNING] + (float)steps, -64, 63));
    } else if (number == RPN_WHEEL_RANGE) {
        channel->wheel_cents = clamp(channel->wheel_cents + (float)steps * 100 / MIDI_KEYS, 0, 12800);
    }
}

static void move_parameter(Engine *engine, ParamAddress address, Movement movement)
{
    const ParamSpec *spec = param_spec(address);
    edits_make(engine, address,
               movement.steps ? edits_stepped(spec, edits_get(engine, address), movement.steps, PER_MIDI_MAX)
                              : param_from_position(spec, movement.position));
}

static void move_nrpn(Engine *engine, Channel *channel, int number, Movement movement)
{
    if (bindings_move(engine, (ControllerId){BINDING_NRPN, CHANNEL_1 + channel->index, number}, movement) ||
        engine->is_general_midi)
        return;
    if (number == NRPN_LAYER || number == NRPN_OSCILLATOR) {
        int *chosen = number == NRPN_LAYER ? &channel->nrpn_layer : &channel->nrpn_oscillator;
        *chosen = clamp_int(movement.steps ? *chosen + movement.steps : movement.data, 0,
                            (number == NRPN_LAYER ? MAX_LAYERS : MAX_OSCILLATORS) - 1);
        return;
    }
    ParamAddress address;
    if (!param_find_number(number, &address))
        return;
    if (address.scope == SCOPE_LAYER)
        address.index = (uint16_t)channel->nrpn_layer;
    if (address.scope == SCOPE_OSCILLATOR)
        address.index = (uint16_t)(channel->nrpn_layer * MAX_OSCILLATORS + channel->nrpn_oscillator);
    if (!param_scopes[address.scope].in_part) {
        if (part_obeys(&engine->parts[0], P_MIDI_NRPN))
            move_parameter(engine, address, movement);
        return;
    }
    for (address.part = 0; address.part < MAX_PARTS; address.part++)
        if (part_listens_to(&engine->parts[address.part], channel->index) &&
            part_obeys(&engine->parts[address.part], P_MIDI_NRPN))
            move_parameter(engine, address, movement);
}

/* ZynAddSubFX's effect NRPNs: the fine number is the slot, the coarse data the parameter, and the fine data
 * its value. On channels after the first, it means an insert's number as an effect of the part before. */
static void set_zyn_effect(Engine *engine, Channel *channel, int number)
{
    DataEntry *entry = &channel->entry;
    ParamAddress address = {number >> 7 == ZYN_SENDS ? SCOPE_SEND : SCOPE_INSERT, 0, number & 127,
                            entry->coarse};
    if (address.scope == SCOPE_INSERT && channel->index > 0 && address.index < PATCH_EFFECTS &&
        engine->parts[channel->index - 1].instrument &&
        !effect_slot_is_used(&engine->mixer.mix->inserts[address.index]))
        address = (ParamAddress){SCOPE_EFFECT, channel->index - 1, address.index, address.item};
    if (address.index < param_scopes[address.scope].instances && !engine->is_general_midi &&
        part_obeys(&engine->parts[address.part], P_MIDI_NRPN))
        notices_request(engine, (Notice){NOTICE_ZYN_NRPN, address, .number = entry->fine});
}

/* A new parameter waits for its own value, but further values go to the same parameter. */
static void take_zyn_data(Engine *engine, Channel *channel, int number, bool is_fine, int value)
{
    DataEntry *entry = &channel->entry;
    *(is_fine ? &entry->fine : &entry->coarse) = (uint8_t)value;
    *(is_fine ? &entry->has_fine : &entry->has_coarse) = true;
    if (entry->has_coarse && entry->has_fine) {
        set_zyn_effect(engine, channel, number);
        entry->has_fine = false;
    }
}

/* The first data byte after a selection shows which order the sender uses. Returns whether a value is ready.
 */
static bool take_data(DataEntry *entry, bool is_fine, int value)
{
    if (!entry->has_coarse && !entry->has_fine)
        entry->is_fine_first = is_fine;
    if (is_fine) {
        entry->fine = (uint8_t)value;
        entry->has_fine = true;
        return !entry->is_fine_first;
    }
    entry->coarse = (uint8_t)value;
    entry->has_coarse = true;
    entry->has_fine &= entry->is_fine_first;
    return true;
}

static void select_number(DataEntry *entry, int controller, int value)
{
    bool is_nrpn = controller == CC_NRPN || controller == CC_NRPN_FINE;
    bool is_fine = controller == CC_NRPN_FINE || controller == CC_RPN_FINE;
    entry->numbers[is_nrpn][is_fine] = (uint8_t)value;
    entry->is_nrpn = is_nrpn;
    entry->has_coarse = entry->has_fine = false;
}

bool data_entry_apply(Engine *engine, Channel *channel, int controller, int value)
{
    DataEntry *entry = &channel->entry;
    if (controller >= CC_NRPN_FINE && controller <= CC_RPN) {
        select_number(entry, controller, value);
        return true;
    }
    int number = entry->numbers[entry->is_nrpn][0] << 7 | entry->numbers[entry->is_nrpn][1];
    int steps = (controller == CC_INCREMENT) - (controller == CC_DECREMENT);
    if (number == NULL_PARAMETER || (steps == 0 && controller != CC_DATA && controller != CC_DATA_FINE))
        return false;
    if (entry->is_nrpn && (number >> 7 == ZYN_SENDS || number >> 7 == ZYN_INSERTS) && steps == 0 &&
        !bindings_want(engine, (ControllerId){BINDING_NRPN, CHANNEL_1 + channel->index, number})) {
        take_zyn_data(engine, channel, number, controller == CC_DATA_FINE, value);
        return true;
    }
    if (steps == 0 && !take_data(entry, controller == CC_DATA_FINE, value))
        return true;
    if (entry->is_nrpn)
        move_nrpn(
            engine, channel, number,
            (Movement){midi_position(entry->coarse, entry->fine, entry->has_fine), entry->coarse, steps});
    else if (steps != 0)
        step_rpn(engine, channel, number, steps);
    else
        set_rpn(engine, channel, number, entry->coarse, entry->has_fine ? entry->fine : 0);
    entry->has_fine &= steps != 0 || !entry->is_fine_first;
    entry->has_coarse &= steps != 0 || !entry->is_fine_first;
    return true;
}
