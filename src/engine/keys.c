#include "engine/keys.h"

#include "engine/notes.h"

static bool is_played_by(const Note *note, const Channel *channel, int key)
{
    return note->channel == channel && (key == NO_KEY || note->key == key);
}

void keys_press(Engine *engine, Channel *channel, int key, float velocity)
{
    Note note = {++engine->note_serial, channel, key_pitch(key), velocity, random_bipolar(&engine->random),
                 .key = (uint8_t)key};
    int from_key = (int)channel->controls.target[CC_PORTAMENTO_CONTROL];
    channel_set(channel, CC_PORTAMENTO_CONTROL, CONTROLLER_UNSENT);

    /* Like a piano's, a key struck again damps its last note, so that repeats under the pedal do not pile up.
     */
    for (int i = 0; i < engine->pool.in_use; i++) {
        Voice *voice = engine->pool.voices[i];
        if (is_played_by(&voice->note, channel, key) && voice->state >= VOICE_PEDAL_HELD)
            voice_release(voice, &engine->timing);
    }
    for (Part *part = engine->parts; part < engine->parts + MAX_PARTS; part++)
        if (part_listens_to(part, (int)(channel - engine->channels)))
            notes_press(engine, part, &note, from_key);
}

void keys_follow_pedals(Engine *engine, const Channel *channel)
{
    if (channel_is_on(channel, CC_SUSTAIN))
        return;
    for (int i = 0; i < engine->pool.in_use; i++) {
        Voice *voice = engine->pool.voices[i];
        if (voice->state == VOICE_PEDAL_HELD && voice->note.channel == channel)
            voice_release(voice, &engine->timing);
    }
}

void keys_lift(Engine *engine, const Channel *channel, int key)
{
    for (Part *part = engine->parts; part < engine->parts + MAX_PARTS; part++)
        notes_lift(engine, part, channel, key);
    for (int i = 0; i < engine->pool.in_use; i++) {
        Voice *voice = engine->pool.voices[i];
        if (voice->state == VOICE_KEY_DOWN && is_played_by(&voice->note, channel, key))
            voice->state = VOICE_PEDAL_HELD;
    }
    keys_follow_pedals(engine, channel);
}

void keys_set_pressure(Engine *engine, const Channel *channel, int key, float pressure)
{
    for (Part *part = engine->parts; part < engine->parts + MAX_PARTS; part++)
        if (is_played_by(&part->latest, channel, key))
            part->latest.pressure = pressure;
    for (int i = 0; i < engine->pool.in_use; i++)
        if (is_played_by(&engine->pool.voices[i]->note, channel, key))
            engine->pool.voices[i]->note.pressure = pressure;
}

void keys_silence(Engine *engine, const Channel *channel)
{
    for (Part *part = engine->parts; part < engine->parts + MAX_PARTS; part++)
        notes_lift(engine, part, channel, NO_KEY);
    for (int i = 0; i < engine->pool.in_use; i++)
        if (engine->pool.voices[i]->note.channel == channel)
            pool_fade_voice(&engine->pool, engine->pool.voices[i], QUICK_FADE_S, &engine->timing);
}
