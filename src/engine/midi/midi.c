#include "engine/midi/midi.h"

#include "engine/edits.h"
#include "engine/midi/bindings.h"
#include "engine/midi/control_change.h"
#include "engine/midi/controllers.h"
#include "engine/midi/keys.h"
#include "engine/midi/program_change.h"
#include "engine/midi/system.h"
#include "engine/midi/zones.h"

enum {
    MALFORMED = 0,
    NOTE_OFF = 0x80,
    NOTE_ON = 0x90,
    KEY_PRESSURE = 0xA0,
    CONTROLLER = 0xB0,
    PROGRAM_CHANGE = 0xC0,
    CHANNEL_PRESSURE = 0xD0,
    PITCH_BEND = 0xE0,
    SYSTEM = 0xF0,
    BEND_CENTRE = 8192,
};

static int kind_of(const uint8_t *bytes, size_t size)
{
    int kind = size > 0 ? bytes[0] & 0xF0 : 0;
    if (kind == SYSTEM)
        return kind;
    size_t last = kind == PROGRAM_CHANGE || kind == CHANNEL_PRESSURE ? 1 : 2;
    if (kind < NOTE_OFF || size <= last || (bytes[1] | bytes[last]) > MIDI_MAX)
        return MALFORMED;
    return kind == NOTE_ON && bytes[2] == 0 ? NOTE_OFF : kind;
}

/* A key or a program change, as a binding names it. */
static ControllerId button_of(int kind, const uint8_t *bytes)
{
    int channel = CHANNEL_1 + (bytes[0] & 0x0F);
    return kind == PROGRAM_CHANGE ? (ControllerId){BINDING_PROGRAM, channel, bytes[1] + 1}
                                  : (ControllerId){BINDING_NOTE, channel, bytes[1]};
}

/* Returns whether a binding has used it up. A key is always lifted, in case it was down before it was bound.
 */
static bool press_button(Engine *engine, int kind, const uint8_t *bytes)
{
    ControllerId button = button_of(kind, bytes);
    if (kind == NOTE_OFF && engine->learning.kind != LEARN_NOTHING)
        return false;
    return bindings_move(engine, button, (Movement){kind != NOTE_OFF, button.number, 0}) && kind != NOTE_OFF;
}

static bool is_button(int kind)
{
    return kind == NOTE_ON || kind == NOTE_OFF || kind == PROGRAM_CHANGE;
}

MidiReach midi_reach(const Engine *engine, const uint8_t *bytes, size_t size)
{
    int kind = kind_of(bytes, size);
    if (kind == MALFORMED || kind == SYSTEM)
        return kind == SYSTEM && system_changes_sound(bytes, size) ? REACH_EVERYTHING : REACH_CLOCK;
    if (kind == CONTROLLER && control_change_may_edit(engine, bytes[0] & 0x0F, bytes[1]))
        return REACH_EVERYTHING;
    if (is_button(kind) && bindings_want(engine, button_of(kind, bytes)))
        return REACH_EVERYTHING;
    return kind == NOTE_ON ? REACH_PATCH : REACH_CHANNEL;
}

void midi_apply(Engine *engine, const uint8_t *bytes, size_t size)
{
    int kind = kind_of(bytes, size);
    engine->timing.epoch += kind != NOTE_ON && kind != NOTE_OFF;
    if (kind == SYSTEM)
        system_apply(engine, bytes, size);
    if (kind == SYSTEM || kind == MALFORMED)
        return;

    engine->monitor.message_count++;
    Channel *channel = &engine->channels[bytes[0] & 0x0F];
    if (is_button(kind)) {
        bindings_forget_prefix(engine);
        if (press_button(engine, kind, bytes))
            return;
    }
    if (kind == NOTE_ON) {
        controllers_spring_back(engine, channel);
        keys_press(engine, channel, bytes[1], bytes[2]);
    } else if (kind == NOTE_OFF) {
        keys_lift(engine, channel, bytes[1],
                  (bytes[0] & 0xF0) == NOTE_OFF && bytes[2] > 0 ? bytes[2] : USUAL_RELEASE_VELOCITY);
    } else if (kind == KEY_PRESSURE) {
        keys_set_pressure(engine, channel, bytes[1], (float)bytes[2] / MIDI_MAX);
    } else if (kind == CONTROLLER) {
        control_change_apply(engine, channel, bytes[1], bytes[2]);
    } else if (kind == PROGRAM_CHANGE) {
        if (midi_manager_of(engine, channel) == channel)
            program_change_apply(engine, channel, bytes[1]);
    } else if (kind == CHANNEL_PRESSURE) {
        controllers_set(engine, channel, CONTROL_PRESSURE, bytes[1]);
    } else {
        int bend = (bytes[2] << 7 | bytes[1]) - BEND_CENTRE;
        controllers_set(engine, channel, CONTROL_BEND,
                        MIDI_MAX * (float)bend / (float)(BEND_CENTRE - (bend > 0)));
    }
}
