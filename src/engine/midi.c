/* Acts on MIDI messages. What is malformed or unknown is ignored. Audio thread. */
#include "engine/keys.h"

enum {
    NOTE_OFF = 0x80,
    NOTE_ON = 0x90,
    KEY_PRESSURE = 0xA0,
    CONTROLLER = 0xB0,
    CHANNEL_PRESSURE = 0xD0,
    PITCH_BEND = 0xE0,
    BEND_CENTRE = 8192,
};

static void set_control(Engine *engine, Channel *channel, int control, float value)
{
    channel_set(channel, control, value);
    channel_set(&engine->channels[OMNI_CHANNEL], control, value);
}

static void apply_controller(Engine *engine, Channel *channel, int controller, int value)
{
    if (controller == CC_ALL_SOUND_OFF) {
        keys_silence(engine, channel);
    } else if (controller == CC_ALL_NOTES_OFF) {
        keys_lift(engine, channel, NO_KEY);
    } else if (controller == CC_RESET) {
        channel_reset(channel);
        channel_reset(&engine->channels[OMNI_CHANNEL]);
        keys_set_pressure(engine, channel, NO_KEY, 0);
    } else {
        set_control(engine, channel, controller, (float)value);
    }
    if (controller == CC_RESET || controller == CC_SUSTAIN)
        keys_follow_pedals(engine, channel);
}

/* A MIDI file's tempo event holds the microseconds in a beat. */
static void apply_file_tempo(Engine *engine, const uint8_t *bytes)
{
    float beat_us = (float)(bytes[0] << 16 | bytes[1] << 8 | bytes[2]);
    engine->timing.tempo_bpm = param_snap(&engine->master.specs[P_MASTER_TEMPO], 60e6F / max_of(beat_us, 1));
}

void midi_apply(Engine *engine, const uint8_t *bytes, size_t size)
{
    if (size == 6 && memcmp(bytes, "\xFF\x51\x03", 3) == 0)
        apply_file_tempo(engine, bytes + 3);
    if (size >= 2 && (bytes[0] & 0xF0) == CHANNEL_PRESSURE && bytes[1] <= MIDI_MAX)
        set_control(engine, &engine->channels[bytes[0] & 0x0F], CONTROL_PRESSURE, bytes[1]);
    if (size < 3 || bytes[1] > MIDI_MAX || bytes[2] > MIDI_MAX)
        return;
    Channel *channel = &engine->channels[bytes[0] & 0x0F];
    int kind = bytes[0] & 0xF0;
    if (kind == NOTE_ON && bytes[2] > 0) {
        keys_press(engine, channel, bytes[1], (float)bytes[2] / MIDI_MAX);
    } else if (kind == NOTE_ON || kind == NOTE_OFF) {
        keys_lift(engine, channel, bytes[1]);
    } else if (kind == KEY_PRESSURE) {
        keys_set_pressure(engine, channel, bytes[1], (float)bytes[2] / MIDI_MAX);
    } else if (kind == CONTROLLER) {
        apply_controller(engine, channel, bytes[1], bytes[2]);
    } else if (kind == PITCH_BEND) {
        int bend = (bytes[2] << 7 | bytes[1]) - BEND_CENTRE;
        set_control(engine, channel, CONTROL_BEND,
                    MIDI_MAX * (float)bend / (float)(BEND_CENTRE - (bend > 0)));
    }
}
