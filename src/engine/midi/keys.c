#include "engine/midi/keys.h"

#include <string.h>

#include "engine/midi/zones.h"
#include "engine/mix/mixer.h"
#include "engine/time/sequencer.h"
#include "engine/voice/lifecycle.h"
#include "engine/voice/notes.h"

#define FOR_EACH_VOICE(voice, engine)                      \
    for (Voice **place_ = (engine)->pool.voices, *(voice); \
         place_ < (engine)->pool.voices + (engine)->pool.in_use && ((voice) = *place_); place_++)

static Expression expression_of(const Engine *engine, const Channel *member)
{
    const float *controls = member->controls.target;
    return (Expression){controls[CONTROL_PRESSURE] * PER_MIDI_MAX,
                        100 * controls[CONTROL_BEND] * PER_MIDI_MAX * engine->master.value[P_MPE_BEND_RANGE],
                        controls[CC_CUTOFF] - MIDI_CENTRE, 0};
}

static void mark_keys_up(Engine *engine, Channel *channel, int key)
{
    if (key != NO_KEY) {
        channel->keys_down[key / KEYS_IN_WORD] &= ~(1ULL << key % KEYS_IN_WORD);
        return;
    }
    for (Channel *each = engine->channels; each < engine->channels + MIDI_CHANNELS; each++)
        if (each == channel || midi_manager_of(engine, each) == channel)
            memset(each->keys_down, 0, sizeof each->keys_down);
}

void keys_press(Engine *engine, Channel *channel, int key, int velocity)
{
    channel->keys_down[key / KEYS_IN_WORD] |= 1ULL << key % KEYS_IN_WORD;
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

    /* A key struck again damps its last note, so that repeats under the pedal do not pile up. Where the patch
     * lets that note ring, the key holds it again, as a piano's key lifts its damper. */
    FOR_EACH_VOICE (voice, engine) {
        if (!note_is_from(&voice->note, channel, key) || voice->state < VOICE_PEDAL_HELD)
            continue;
        note.is_sostenuto |= voice->note.is_sostenuto;
        if (voice->layer->instrument->controls.value[P_PLAY_REPEAT] == REPEAT_RING)
            voice->state = VOICE_KEY_DOWN;
        else
            voice_release(voice, &engine->timing);
    }
    for (Part *part = engine->parts; part < engine->parts + MAX_PARTS; part++) {
        notes_take_from_older(part, &note);
        if (part_listens_to(part, note.channel->index) && notes_part_takes(part, &note) &&
            !sequencer_take_key(engine, part, &note))
            notes_press(engine, part, note, part_obeys(part, P_MIDI_PORTAMENTO) ? from_key : NO_KEY);
    }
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

static void lift_note(Note *note, int velocity)
{
    note->is_lifted = true;
    note->expression.release_velocity = (float)velocity * PER_MIDI_MAX;
}

void keys_lift(Engine *engine, Channel *channel, int key, int velocity)
{
    mark_keys_up(engine, channel, key);
    for (Part *part = engine->parts; part < engine->parts + MAX_PARTS; part++) {
        for (Instrument *instrument = part->instruments; instrument; instrument = instrument->older)
            if (note_is_from(&instrument->latest, channel, key) && !instrument->latest.is_lifted)
                lift_note(&instrument->latest, velocity);
        notes_lift(engine, part, channel, key);
    }
    FOR_EACH_VOICE (voice, engine) {
        if (voice->state == VOICE_KEY_DOWN && note_is_from(&voice->note, channel, key)) {
            voice->state = VOICE_PEDAL_HELD;
            lift_note(&voice->note, velocity);
        }
    }
    keys_follow_pedals(engine, channel);
}

/* Gives a finger's expression to a note of its own. */
typedef struct {
    const Channel *channel;
    int key;
    Expression expression;
    bool is_pressure_only;
} Touch;

static void touch_note(Note *note, const Touch *touch)
{
    if (!note_is_from(note, touch->channel, touch->key))
        return;
    note->expression.pressure = touch->expression.pressure;
    if (!touch->is_pressure_only) {
        note->expression.bend_cents = touch->expression.bend_cents;
        note->expression.timbre = touch->expression.timbre;
    }
}

/* The keys that a one-note patch may fall back to keep following their fingers. */
static void touch_notes(Engine *engine, const Touch *touch)
{
    for (Part *part = engine->parts; part < engine->parts + MAX_PARTS; part++) {
        Chord *chord = &part->sequencer.chord;
        for (ChordKey *key = chord->keys; key < chord->keys + chord->count; key++)
            if (key->is_down || touch->is_pressure_only)
                touch_note(&key->note, touch);
        for (Instrument *instrument = part->instruments; instrument; instrument = instrument->older) {
            touch_note(&instrument->latest, touch);
            for (int i = 0; i < instrument->held_count; i++)
                touch_note(&instrument->held[i], touch);
        }
    }
    FOR_EACH_VOICE (voice, engine)
        if (voice->state == VOICE_KEY_DOWN || touch->is_pressure_only)
            touch_note(&voice->note, touch);
}

void keys_set_pressure(Engine *engine, const Channel *channel, int key, float pressure)
{
    touch_notes(engine, &(Touch){channel, key, {.pressure = pressure}, true});
}

void keys_follow_member(Engine *engine, const Channel *channel)
{
    touch_notes(engine, &(Touch){channel, NO_KEY, expression_of(engine, channel), false});
}

void keys_cap_tails(Engine *engine, const Channel *channel)
{
    FOR_EACH_VOICE (voice, engine)
        if (voice->state < VOICE_KEY_DOWN && note_is_from(&voice->note, channel, NO_KEY))
            voice->gain_ceiling = min_of(voice->gain_ceiling, voice_plan(voice, &engine->timing)->gain);
}

void keys_silence(Engine *engine, Channel *channel)
{
    mark_keys_up(engine, channel, NO_KEY);
    for (Part *part = engine->parts; part < engine->parts + MAX_PARTS; part++) {
        notes_lift(engine, part, channel, NO_KEY);
        chord_forget(&part->sequencer.chord, channel, NO_KEY);
    }
    FOR_EACH_VOICE (voice, engine)
        if (note_is_from(&voice->note, channel, NO_KEY))
            pool_cut_voice(&engine->pool, voice, &engine->timing);
    keys_cap_tails(engine, channel);
    mixer_end_tails(engine, channel->index);
}
