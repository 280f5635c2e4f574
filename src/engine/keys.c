#include "engine/keys.h"

enum { ANY_KEY = -1 };

static bool is_played_by(const Engine *engine, const Voice *voice, int channel, int key)
{
    return voice->note.channel == &engine->channels[channel] && (key == ANY_KEY || voice->note.key == key);
}

static void start_voice(Engine *engine, Layer *layer, const Note *note)
{
    int limit = (int)engine->master.value[P_MASTER_POLYPHONY];
    Voice *voice =
        pool_open_voice(&engine->pool, layer, note, limit, random_next(&engine->random), &engine->timing);
    if (!voice)
        return;
    tick_modulate_tables(engine, layer);
    engine_fetch_tables(engine, layer->tables);
    voice_try_start(voice, &engine->timing);
}

void keys_press(Engine *engine, int channel, int key, float velocity)
{
    /* Like a piano's, a key struck again damps its last note, so that repeats under the pedal do not pile up.
     */
    for (int i = 0; i < engine->pool.in_use; i++) {
        Voice *voice = engine->pool.voices[i];
        if (is_played_by(engine, voice, channel, key) && voice->state >= VOICE_PEDAL_HELD)
            voice_release(voice, &engine->timing);
    }
    Note note = {++engine->note_serial, &engine->channels[channel],
                 (float)(key - REFERENCE_KEY) / SEMITONES_PER_OCTAVE, velocity, (uint8_t)key};
    for (Part *part = engine->parts; part < engine->parts + MAX_PARTS; part++)
        if (part_listens_to(part, channel))
            for (Layer *layer = part->instrument->layers; layer; layer = layer->next)
                start_voice(engine, layer, &note);
}

void keys_follow_pedals(Engine *engine, int channel)
{
    if (channel_is_on(&engine->channels[channel], CC_SUSTAIN))
        return;
    for (int i = 0; i < engine->pool.in_use; i++) {
        Voice *voice = engine->pool.voices[i];
        if (voice->state == VOICE_PEDAL_HELD && is_played_by(engine, voice, channel, ANY_KEY))
            voice_release(voice, &engine->timing);
    }
}

void keys_lift(Engine *engine, int channel, int key)
{
    for (int i = 0; i < engine->pool.in_use; i++) {
        Voice *voice = engine->pool.voices[i];
        if (voice->state == VOICE_KEY_DOWN && is_played_by(engine, voice, channel, key))
            voice->state = VOICE_PEDAL_HELD;
    }
    keys_follow_pedals(engine, channel);
}

void keys_lift_all(Engine *engine, int channel)
{
    keys_lift(engine, channel, ANY_KEY);
}

void keys_silence(Engine *engine, int channel)
{
    for (int i = 0; i < engine->pool.in_use; i++)
        if (is_played_by(engine, engine->pool.voices[i], channel, ANY_KEY))
            pool_fade_voice(&engine->pool, engine->pool.voices[i], &engine->timing);
}
