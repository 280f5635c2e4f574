#include "engine/midi.h"

#include "engine/edits.h"
#include "engine/keys.h"
#include "engine/notes.h"

enum {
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

Channel *midi_manager_of(Engine *engine, Channel *channel)
{
    const float *master = engine->master.value;
    int lower = (int)master[P_MPE_LOWER];
    if (lower > 0 && channel->index <= lower)
        return &engine->channels[0];
    return channel->index >= MIDI_CHANNELS - 1 - (int)master[P_MPE_UPPER]
               ? &engine->channels[MIDI_CHANNELS - 1]
               : channel;
}

/* Keyboards differ in which half of Bank Select they send, so either alone names the bank. */
static void change_program(Engine *engine, const Channel *channel, int program)
{
    int coarse = channel->bank[0];
    int fine = channel->bank[1];
    int bank = coarse > 0 && fine > 0 ? MIDI_KEYS * coarse + fine : coarse + fine;
    for (int index = 0; index < MAX_PARTS; index++) {
        Part *part = &engine->parts[index];
        if (part_listens_to(part, channel->index) && part_obeys(part, P_MIDI_PROGRAM_CHANGE)) {
            notes_wait_for_patch(part, &engine->timing);
            edits_notify(engine, (Notice){NOTICE_PROGRAM, {.part = index}, .bank = bank, .program = program});
        }
    }
}

void midi_apply(Engine *engine, const uint8_t *bytes, size_t size)
{
    engine->last_midi_frame = engine->timing.frame;
    int kind = size > 0 ? bytes[0] & 0xF0 : 0;
    engine->timing.epoch += kind != NOTE_ON && kind != NOTE_OFF;
    if (kind == SYSTEM) {
        system_apply(engine, bytes, size);
        return;
    }
    size_t last = kind == PROGRAM_CHANGE || kind == CHANNEL_PRESSURE ? 1 : 2;
    if (kind < NOTE_OFF || size <= last || (bytes[1] | bytes[last]) > MIDI_MAX)
        return;
    Channel *channel = &engine->channels[bytes[0] & 0x0F];
    if (kind == NOTE_ON && bytes[2] > 0) {
        keys_press(engine, channel, bytes[1], bytes[2]);
    } else if (kind == NOTE_ON || kind == NOTE_OFF) {
        keys_lift(engine, channel, bytes[1]);
    } else if (kind == KEY_PRESSURE) {
        keys_set_pressure(engine, channel, bytes[1], (float)bytes[2] / MIDI_MAX);
    } else if (kind == CONTROLLER) {
        controllers_apply(engine, channel, bytes[1], bytes[2]);
    } else if (kind == PROGRAM_CHANGE) {
        change_program(engine, channel, bytes[1]);
    } else if (kind == CHANNEL_PRESSURE) {
        controllers_set(engine, channel, CONTROL_PRESSURE, bytes[1]);
    } else {
        int bend = (bytes[2] << 7 | bytes[1]) - BEND_CENTRE;
        controllers_set(engine, channel, CONTROL_BEND,
                        MIDI_MAX * (float)bend / (float)(BEND_CENTRE - (bend > 0)));
    }
}
