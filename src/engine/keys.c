#include "engine/keys.h"

#include "engine/midi.h"
#include "engine/notes.h"

#define FOR_EACH_VOICE(voice, engine)                      \
    for (Voice **place_ = (engine)->pool.voices, *(voice); \
         place_ < (engine)->pool.voices + (engine)->pool.in_use && ((voice) = *place_); place_++)

static Expression expression_of(const Engine *engine, const Channel *member)
{
    const float *controls = member->controls.target;
    return (Expression){controls[CONTROL_PRESSURE] * PER_MIDI_MAX,
                        100 * controls[CONTROL_BEND] * PER_MIDI_MAX * engine->master.value[P_MPE_BEND_RANGE],
                        controls[CC_CUTOFF] - MIDI_CENTRE};
}

void keys_press(Engine *engine, Channel *channel, int key, int velocity)
{
    Note note = {.serial = ++engine->note_serial,
                 .channel = midi_manager_of(engine, channel),
                 .key_channel = channel,
                 .velocity = (float)velocity / MIDI_MAX,
                 .random = random_bipolar(&engine->random),
                 .key = (uint8_t)key,
                 .midi_velocity = (uint8_t)velocity};
    if (note.channel != channel)
        note.expression = expression_of(engine, channel);
    int from_key = (int)channel->controls.target[CC_PORTAMENTO_CONTROL];
    channel_set(channel, CC_PORTAMENTO_CONTROL, CONTROLLER_UNSENT);

    /* Like a piano's, a key struck again damps its last note, so that repeats under the pedal do not pile up.
     */
    FOR_EACH_VOICE (voice, engine) {
        if (note_is_from(&voice->note, channel, key) && voice->state >= VOICE_PEDAL_HELD) {
            note.is_sostenuto |= voice->note.is_sostenuto;
            voice_release(voice, &engine->timing);
        }
    }
    for (Part *part = engine->parts; part < engine->parts + MAX_PARTS; part++)
        if (part_listens_to(part, note.channel->index))
            notes_press(engine, part, note, part_obeys(part, P_MIDI_PORTAMENTO) ? from_key : NO_KEY);
}

void keys_catch_for_sostenuto(Engine *engine, const Channel *channel)
{
    for (Part *part = engine->parts; part < engine->parts + MAX_PARTS; part++)
        chord_catch_for_sostenuto(&part->sequencer.chord, channel);
    FOR_EACH_VOICE (voice, engine)
        if (voice->note.channel == channel)
            voice->note.is_sostenuto = voice->state >= VOICE_PEDAL_HELD;
}

void keys_follow_pedals(Engine *engine, const Channel *channel)
{
    for (Part *part = engine->parts; part < engine->parts + MAX_PARTS; part++)
        sequencer_let_go(engine, part);
    FOR_EACH_VOICE (voice, engine) {
        if (voice->state != VOICE_PEDAL_HELD || !note_is_from(&voice->note, channel, NO_KEY))
            continue;
        if (!note_is_pedalled(&voice->note) || !part_obeys(voice->layer->instrument->part, P_MIDI_SUSTAIN))
            voice_release(voice, &engine->timing);
    }
}

void keys_lift(Engine *engine, const Channel *channel, int key)
{
    for (Part *part = engine->parts; part < engine->parts + MAX_PARTS; part++)
        notes_lift(engine, part, channel, key);
    FOR_EACH_VOICE (voice, engine)
        if (voice->state == VOICE_KEY_DOWN && note_is_from(&voice->note, channel, key))
            voice->state = VOICE_PEDAL_HELD;
    keys_follow_pedals(engine, channel);
}

void keys_set_pressure(Engine *engine, const Channel *channel, int key, float pressure)
{
    for (Part *part = engine->parts; part < engine->parts + MAX_PARTS; part++) {
        chord_set_pressure(&part->sequencer.chord, channel, key, pressure);
        if (note_is_from(&part->latest, channel, key))
            part->latest.expression.pressure = pressure;
    }
    FOR_EACH_VOICE (voice, engine)
        if (note_is_from(&voice->note, channel, key))
            voice->note.expression.pressure = pressure;
}

void keys_follow_member(Engine *engine, const Channel *channel)
{
    Expression expression = expression_of(engine, channel);
    for (Part *part = engine->parts; part < engine->parts + MAX_PARTS; part++) {
        chord_follow_member(&part->sequencer.chord, channel, expression);
        if (part->latest.key_channel == channel)
            part->latest.expression = expression;
    }
    FOR_EACH_VOICE (voice, engine)
        if (voice->note.key_channel == channel && voice->state == VOICE_KEY_DOWN)
            voice->note.expression = expression;
}

void keys_silence(Engine *engine, const Channel *channel)
{
    for (Part *part = engine->parts; part < engine->parts + MAX_PARTS; part++) {
        notes_lift(engine, part, channel, NO_KEY);
        chord_forget(&part->sequencer.chord, channel, NO_KEY);
    }
    FOR_EACH_VOICE (voice, engine)
        if (note_is_from(&voice->note, channel, NO_KEY))
            pool_fade_voice(&engine->pool, voice, QUICK_FADE_S, &engine->timing);
    mixer_hush(engine, channel->index);
}
