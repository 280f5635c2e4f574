#include "engine/midi/system.h"

#include "engine/midi/controllers.h"
#include "engine/midi/general_midi.h"
#include "engine/midi/keys.h"

enum { SYSEX = 0xF0, SYSEX_END = 0xF7, ACTIVE_SENSING = 0xFE, RESET = 0xFF };
enum { NON_REAL_TIME = 0x7E, REAL_TIME = 0x7F, DEVICE_CONTROL = 4, TUNING_STANDARD = 8, GENERAL_MIDI = 9 };
enum { MASTER_VOLUME = 1, MASTER_FINE_TUNING = 3, MASTER_COARSE_TUNING = 4 };
enum {
    BULK_DUMP = 1,
    NOTE_CHANGE = 2,
    BANK_DUMP = 4,
    BANK_NOTE_CHANGE = 7,
    OCTAVE_1_BYTE = 8,
    OCTAVE_2_BYTE = 9
};
enum { HEAD_BYTES = 5, TUNING_NAME_BYTES = 16, CHANNEL_MASK_BYTES = 3 };

/* The standard asks for a message every 300 ms; the rest allows for a slow path. */
#define SENSING_TIMEOUT_S 0.45F

static void let_go(Engine *engine)
{
    engine->timing.epoch++;
    for (Channel *channel = engine->channels; channel < engine->channels + MIDI_CHANNELS; channel++)
        keys_lift(engine, channel, NO_KEY, USUAL_RELEASE_VELOCITY);
    for (Channel *channel = engine->channels; channel < engine->channels + MIDI_CHANNELS; channel++)
        controllers_let_go(engine, channel);
}

void system_panic(Engine *engine)
{
    let_go(engine);
    for (int channel = 0; channel < MIDI_CHANNELS; channel++)
        keys_silence(engine, &engine->channels[channel]);
}

static void reset(Engine *engine)
{
    system_panic(engine);
    for (int channel = 0; channel <= OMNI_CHANNEL; channel++)
        channel_restart(&engine->channels[channel]);
    for (int part = 0; part < MAX_PARTS; part++)
        engine->parts[part].further_channels = 0;
    system_state_init(&engine->system);
    engine->system.gain_rise_frame =
        engine->timing.frame + (uint64_t)(2 * QUICK_FADE_S * engine->timing.rate_hz);
    general_midi_reset(engine);
}

void system_watch_sensing(Engine *engine)
{
    if (engine->offline.is_freewheeling)
        engine->last_midi_frame = engine->timing.frame;
    float silent_s = (float)(engine->timing.frame - engine->last_midi_frame) * engine->timing.frame_s;
    if (engine->system.is_sensing && silent_s > SENSING_TIMEOUT_S && engine->backlog.used_bytes == 0) {
        engine->system.is_sensing = false;
        let_go(engine);
    }
}

/* Roland's GS Reset and System Mode Set, and Yamaha's XG System On and All Parameter Reset. The byte after
 * the maker's is the device number. */
static bool is_makers_reset(const uint8_t *bytes, size_t size)
{
    enum { ROLAND = 0x41, YAMAHA = 0x43, GS_BYTES = 11, XG_BYTES = 9, XG_PARAMETER_CHANGE = 0x10 };
    if (bytes[1] == ROLAND && size == GS_BYTES)
        return memcmp(bytes + 3, "\x42\x12\x40\x00\x7F\x00", 6) == 0 ||
               memcmp(bytes + 3, "\x42\x12\x00\x00\x7F", 5) == 0;
    return bytes[1] == YAMAHA && size == XG_BYTES && (bytes[2] & 0x70) == XG_PARAMETER_CHANGE &&
           memcmp(bytes + 3, "\x4C\x00\x00", 3) == 0 && bytes[6] >= 0x7E;
}

bool system_is_song_reset(const uint8_t *bytes, size_t size)
{
    if (bytes[0] != SYSEX || size <= HEAD_BYTES)
        return false;
    return is_makers_reset(bytes, size) ||
           (bytes[1] == NON_REAL_TIME && bytes[3] == GENERAL_MIDI && (bytes[4] == 1 || bytes[4] == 3));
}

static void control_device(SystemState *system, int control, int coarse, int fine)
{
    if (control == MASTER_VOLUME)
        system->gain = powf(midi_position(coarse, fine, coarse < MIDI_MAX), 2);
    else if (control == MASTER_FINE_TUNING)
        system->fine_cents = midi_fine_tuning_cents(coarse, fine);
    else if (control == MASTER_COARSE_TUNING)
        system->coarse_cents = 100.0F * (float)(coarse - MIDI_CENTRE);
}

/* A semitone and two bytes of fraction; all ones means no change. */
static void tune_key(SystemState *system, int key, const uint8_t *pitch)
{
    if ((pitch[0] & pitch[1] & pitch[2]) != MIDI_MAX)
        system->key_pitches[key] =
            key_pitch(pitch[0]) + (float)(pitch[1] << 7 | pitch[2]) / 16384 / SEMITONES_PER_OCTAVE;
}

static void tune_octave(Engine *engine, const uint8_t *data, int width)
{
    int channels = data[0] << 14 | data[1] << 7 | data[2];
    const uint8_t *offsets = data + CHANNEL_MASK_BYTES;
    for (int channel = 0; channel < MIDI_CHANNELS; channel++)
        for (int step = 0; step < 12 && (channels >> channel & 1); step++)
            engine->channels[channel].octave_cents[step] =
                width == 1 ? (float)(offsets[step] - MIDI_CENTRE)
                           : midi_fine_tuning_cents(offsets[2 * step], offsets[2 * step + 1]);
}

/* There is one tuning, so whatever program or bank a message names, it acts at once. */
static void tune(Engine *engine, int kind, const uint8_t *data, int size)
{
    int numbers = kind == BANK_DUMP || kind == BANK_NOTE_CHANGE ? 2 : 1;
    if ((kind == BULK_DUMP || kind == BANK_DUMP) && size >= numbers + TUNING_NAME_BYTES + 3 * MIDI_KEYS) {
        for (int key = 0; key < MIDI_KEYS; key++)
            tune_key(&engine->system, key, data + numbers + TUNING_NAME_BYTES + 3 * key);
    } else if ((kind == NOTE_CHANGE || kind == BANK_NOTE_CHANGE) && size > numbers) {
        for (int i = 0, at = numbers + 1; i < data[numbers] && at + 4 <= size; i++, at += 4)
            tune_key(&engine->system, data[at], data + at + 1);
    } else if (kind == OCTAVE_1_BYTE || kind == OCTAVE_2_BYTE) {
        int width = kind == OCTAVE_1_BYTE ? 1 : 2;
        if (size >= CHANNEL_MASK_BYTES + 12 * width)
            tune_octave(engine, data, width);
    }
}

/* F0, the universal id, the device, two sub-ids, the data, F7. */
static void apply_sysex(Engine *engine, const uint8_t *bytes, size_t size)
{
    if (size <= HEAD_BYTES || bytes[size - 1] != SYSEX_END)
        return;
    for (size_t i = 1; i < size - 1; i++)
        if (bytes[i] > MIDI_MAX)
            return;
    bool is_reset = system_is_song_reset(bytes, size);
    if (is_reset)
        reset(engine);
    general_midi_take_sysex(engine, bytes, size, is_reset);
    if (bytes[1] < NON_REAL_TIME)
        return;
    int data_size = (int)size - HEAD_BYTES - 1;
    if (bytes[3] == TUNING_STANDARD)
        tune(engine, bytes[4], bytes + HEAD_BYTES, data_size);
    else if (bytes[1] == REAL_TIME && bytes[3] == DEVICE_CONTROL && data_size >= 2)
        control_device(&engine->system, bytes[4], bytes[6], bytes[5]);
    engine->must_retune = true;
}

bool system_changes_sound(const uint8_t *bytes, size_t size)
{
    return bytes[0] == SYSEX || (bytes[0] == RESET && size == 1);
}

void system_apply(Engine *engine, const uint8_t *bytes, size_t size)
{
    if (bytes[0] == SYSEX) {
        apply_sysex(engine, bytes, size);
    } else if (bytes[0] == ACTIVE_SENSING) {
        engine->system.is_sensing = true;
    } else if (bytes[0] == RESET && size == 1) {
        reset(engine);
    } else if (size == 6 && memcmp(bytes, "\xFF\x51\x03", 3) == 0) {
        /* A MIDI file's tempo event holds the microseconds in a beat. */
        const ParamSpec *spec = &engine->master.specs[P_MASTER_TEMPO];
        double beat_us = bytes[3] << 16 | bytes[4] << 8 | bytes[5];
        engine->tempo.internal_bpm = fmax(spec->min, fmin(60e6 / fmax(beat_us, 1), spec->max));
    } else {
        midi_clock_take(&engine->tempo.midi, bytes, size, tempo_beat(&engine->tempo, &engine->timing),
                        &engine->timing);
    }
}
