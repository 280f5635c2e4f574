#include "engine/voice/notes.h"

#include "engine/midi/zones.h"
#include "engine/modulation/shared_targets.h"
#include "engine/voice/lifecycle.h"
#include "engine/voice/portamento.h"
#include "engine/voice/tuning.h"

#define LEAST_VELOCITY 1e-4F /* a voice takes its logarithm */
#define RETUNING_S 0.005F

/* A one-note part's last note gives way as the new one rises, within these bounds. */
#define SHORTEST_HANDOVER_S 0.005F
#define LONGEST_HANDOVER_S 0.05F

static void start_voice(Engine *engine, Layer *layer, const Note *note)
{
    int limit = (int)engine->master.value[P_MASTER_POLYPHONY];
    Voice *voice =
        pool_open_voice(&engine->pool, layer, note, limit, random_next(&engine->random), &engine->timing);
    if (!voice)
        return;
    if (!layer->plan.is_shared || layer->voices->next == NULL ||
        layer->modulated_epoch != engine->timing.epoch)
        shared_follow_with_tables(engine, layer);
    engine_fetch_tables(engine, layer->tables);
    voice_try_start(voice, &engine->timing);
}

static bool is_within(int value, float low, float high)
{
    return value >= (int)low && value <= (int)high;
}

static bool layer_takes(const Layer *layer, const Note *note)
{
    const float *params = layer->controls.value;
    return params[P_LAYER_MUTE] == SWITCH_OFF &&
           is_within(clamp_int(note->tuned_key, 0, MIDI_MAX), params[P_LAYER_KEY_LOW],
                     params[P_LAYER_KEY_HIGH]) &&
           is_within(note->midi_velocity, params[P_LAYER_VELOCITY_LOW], params[P_LAYER_VELOCITY_HIGH]);
}

static int mode_of(const Instrument *instrument, const Note *note)
{
    int mode = (int)instrument->controls.value[P_PLAY_MODE];
    return mode == PLAY_POLY && note->channel->is_mono ? PLAY_MONO : mode;
}

static bool is_drum_kit(const Instrument *instrument)
{
    return instrument->controls.value[P_PLAY_DRUMS] == SWITCH_ON;
}

/* NaN for a key that is not mapped. */
static float pitch_of(const Engine *engine, const Instrument *instrument, const Channel *channel, int key)
{
    if (is_drum_kit(instrument))
        return key_pitch(key);
    Tuning tuning = {engine->master.value, engine->master_lists[P_TUNING_SCALE],
                     engine->master_lists[P_TUNING_MAP]};
    const SystemState *system = &engine->system;
    float pitch = key >= 0 && key < MIDI_KEYS ? system->key_pitches[key] : NAN;
    float cents = system->fine_cents + system->coarse_cents + channel->octave_cents[(key + 120) % 12] +
                  instrument->detune_cents;
    return (isnan(pitch) ? tuning_pitch(&tuning, key) : pitch) + cents / CENTS_PER_OCTAVE;
}

void notes_retune(Engine *engine)
{
    const Timing *timing = &engine->timing;
    for (int i = 0; i < engine->pool.in_use; i++) {
        if (engine->pool.voices[i]->layer->instrument->mix != engine->mixer.mix)
            continue; /* It keeps the tuning of its own song. */
        Note *note = &engine->pool.voices[i]->note;
        Instrument *instrument = engine->pool.voices[i]->layer->instrument;
        instrument->detune_cents = instrument->part->controls.value[P_PART_DETUNE];
        float heard = note_pitch_at(note, timing->frame);
        float pitch = pitch_of(engine, instrument, note->key_channel, note->tuned_key);
        if (!isnan(pitch) && pitch != note->pitch) {
            voice_wake(engine->pool.voices[i]);
            note->pitch = pitch;
            note_glide_from(note, heard, RETUNING_S * timing->rate_hz, timing->frame);
        }
    }
}

/* The layer's held voice that the new note takes over, with no new attack. */
static Voice *find_voice_to_slur(const Layer *layer, const Note *note, int from_key, const Timing *timing)
{
    bool is_legato = mode_of(layer->instrument, note) == PLAY_LEGATO;
    for (Voice *voice = layer->voices; voice; voice = voice->next) {
        bool is_named = from_key != NO_KEY && note_is_from(&voice->note, note->key_channel, from_key);
        if (voice->state >= VOICE_PEDAL_HELD &&
            (is_named || (is_legato && note_shares_string(&voice->note, note))) &&
            voice->envelopes[ON_AMP].state != ENVELOPE_ENDED && voice_can_slur(voice, timing))
            return voice;
    }
    return NULL;
}

static void fade_other_notes(Engine *engine, const Instrument *instrument, const Note *note)
{
    for (const Layer *layer = instrument->layers; layer; layer = layer->next) {
        float fade_s =
            clamp(layer->controls.value[P_AMP_ENV_ATTACK], SHORTEST_HANDOVER_S, LONGEST_HANDOVER_S);
        for (Voice *voice = layer->voices; voice; voice = voice->next)
            if (voice->note.serial != note->serial && note_shares_string(&voice->note, note))
                pool_fade_voice(&engine->pool, voice, fade_s, &engine->timing);
    }
}

static void choke(Engine *engine, const Layer *by, const Note *note)
{
    float group = by->controls.value[P_LAYER_CHOKE];
    for (const Layer *layer = by->instrument->layers; layer && group > 0; layer = layer->next)
        for (Voice *voice = layer->voices; voice && layer->controls.value[P_LAYER_CHOKE] == group;
             voice = voice->next)
            if (voice->note.serial != note->serial)
                pool_fade_voice(&engine->pool, voice, QUICK_FADE_S, &engine->timing);
}

/* Releases all but the newest `limit` of a part's held notes. */
static void limit_keys(Engine *engine, const Part *part, int limit)
{
    uint64_t oldest_kept = UINT64_MAX;
    for (int round = 0; round <= limit && oldest_kept > 0; round++) {
        uint64_t newest = 0;
        for (int i = 0; i < engine->pool.in_use; i++) {
            Voice *voice = engine->pool.voices[i];
            if (voice->state < VOICE_PEDAL_HELD || voice->layer->instrument->part != part ||
                voice->note.serial >= oldest_kept)
                continue;
            newest = voice->note.serial > newest ? voice->note.serial : newest;
            if (round == limit)
                voice_release(voice, &engine->timing);
        }
        oldest_kept = newest;
    }
}

static void start_layers(Engine *engine, const Instrument *instrument, const Note *note, int from_key)
{
    uint64_t slurred = 0;
    int index = 0;
    for (Layer *layer = instrument->layers; layer; layer = layer->next, index++) {
        Voice *voice =
            layer_takes(layer, note) ? find_voice_to_slur(layer, note, from_key, &engine->timing) : NULL;
        if (voice) {
            voice_slur(voice, note, &engine->timing);
            slurred |= (uint64_t)1 << index;
        }
    }
    if (mode_of(instrument, note) != PLAY_POLY)
        fade_other_notes(engine, instrument, note);
    for (Layer *layer = instrument->layers; layer; layer = layer->next, slurred >>= 1) {
        if (!(slurred & 1) && layer_takes(layer, note)) {
            choke(engine, layer, note);
            start_voice(engine, layer, note);
        }
    }
}

/* Returns false for a key that the tuning leaves silent. */
static bool play(Engine *engine, Instrument *instrument, Note note, int from_key, bool is_overlapping)
{
    const Timing *timing = &engine->timing;
    const float *params = instrument->part->controls.value;
    if (instrument->mix == engine->mixer.mix) {
        instrument->transposition = (int)params[P_PART_TRANSPOSE];
        instrument->detune_cents = params[P_PART_DETUNE];
    }
    int transposition = is_drum_kit(instrument) ? 0 : instrument->transposition;
    note.frame = event_frame(timing);
    note.tuned_key = (int16_t)(note.key + transposition);
    note.pitch = pitch_of(engine, instrument, note.key_channel, note.tuned_key);
    if (isnan(note.pitch))
        return false;
    float from =
        from_key == NO_KEY ? NAN : pitch_of(engine, instrument, note.key_channel, from_key + transposition);
    if (!isnan(from))
        portamento_glide_from(&note, from, instrument, timing);
    else if (portamento_is_wanted(instrument, &note, is_overlapping))
        portamento_glide_from(&note, note_pitch_at(&instrument->latest, timing->frame), instrument, timing);
    instrument->latest = note;

    start_layers(engine, instrument, &note, from_key);
    if (params[P_PART_KEY_LIMIT] > 0)
        limit_keys(engine, instrument->part, (int)params[P_PART_KEY_LIMIT]);
    return true;
}

static void forget_at(Instrument *instrument, int index)
{
    instrument->held_keys[instrument->held[index].key]--;
    memmove(instrument->held + index, instrument->held + index + 1,
            (--instrument->held_count - index) * sizeof(Note));
}

static void forget_held(Instrument *instrument, const Channel *channel, int key)
{
    for (int i = instrument->held_count - 1; i >= 0; i--)
        if (note_is_from(&instrument->held[i], channel, key))
            forget_at(instrument, i);
}

/* The newest key that is down on a note's string, or NULL. */
static Note *newest_held(Instrument *instrument, const Note *note)
{
    for (int i = instrument->held_count - 1; i >= 0; i--)
        if (note_shares_string(&instrument->held[i], note))
            return &instrument->held[i];
    return NULL;
}

static void shape_velocity(const Part *part, Note *note)
{
    const float *params = part->controls.value;
    if (params[P_PART_VELOCITY_CURVE] != 1 || params[P_PART_VELOCITY_OFFSET] != 0)
        note->velocity =
            clamp(powf(note->velocity, params[P_PART_VELOCITY_CURVE]) + params[P_PART_VELOCITY_OFFSET],
                  LEAST_VELOCITY, 1);
    if (channel_is_on(note->channel, CC_SOFT))
        note->velocity *= 1 - params[P_MIDI_SOFT_DEPTH];
}

void notes_play_step(Engine *engine, Part *part, Note note, bool is_overlapping)
{
    shape_velocity(part, &note);
    if (part->controls.value[P_PART_ENABLED] == SWITCH_ON)
        play(engine, part->instrument, note, NO_KEY, is_overlapping);
}

bool notes_part_takes(const Part *part, const Note *note)
{
    const float *params = part->controls.value;
    return params[P_PART_ENABLED] == SWITCH_ON &&
           is_within(note->key, params[P_PART_KEY_LOW], params[P_PART_KEY_HIGH]) &&
           is_within(note->midi_velocity, params[P_PART_VELOCITY_LOW], params[P_PART_VELOCITY_HIGH]);
}

void notes_take_from_older(Part *part, const Note *note)
{
    for (Instrument *each = part->instruments; each; each = each->older)
        if (each != part->instrument && each->held_keys[note->key] > 0)
            forget_held(each, note->key_channel, note->key);
}

void notes_press(Engine *engine, Part *part, Note note, int from_key)
{
    Instrument *instrument = part->instrument;
    shape_velocity(part, &note);
    note.is_solo = mode_of(instrument, &note) != PLAY_POLY;
    if (instrument->held_keys[note.key] > 0)
        forget_held(instrument, note.key_channel, note.key);
    if (!play(engine, instrument, note, from_key, newest_held(instrument, &note) != NULL))
        return;
    for (int i = 0; note.is_solo && i < instrument->held_count; i++)
        instrument->held[i].is_solo &= !note_shares_string(&instrument->held[i], &note);
    if (instrument->held_count == MAX_HELD_KEYS)
        forget_at(instrument, 0);
    instrument->held[instrument->held_count++] = note;
    instrument->held_keys[note.key]++;
}

static void lift(Engine *engine, Instrument *instrument, Channel *channel, int key)
{
    const Note lifted = {.channel = midi_manager_of(engine, channel), .key_channel = channel};
    const Note *newest = newest_held(instrument, &lifted);
    bool was_solo = newest && key != NO_KEY && newest->is_solo && note_is_from(newest, channel, key);
    forget_held(instrument, channel, key);
    Note *earlier = was_solo ? newest_held(instrument, &lifted) : NULL;
    if (!earlier || mode_of(instrument, earlier) == PLAY_POLY)
        return;
    earlier->serial = ++engine->note_serial;
    earlier->is_solo = true;
    play(engine, instrument, *earlier, NO_KEY, true);
}

void notes_lift(Engine *engine, Part *part, Channel *channel, int key)
{
    chord_lift(&part->sequencer.chord, channel, key);
    for (Instrument *instrument = part->instruments; instrument; instrument = instrument->older)
        lift(engine, instrument, channel, key);
}
