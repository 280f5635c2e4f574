#include "engine/notes.h"

/* CC 5 covers 0 to 5 s, finely at the short end. */
#define LONGEST_CONTROLLED_GLIDE_S 5.0F
#define THRESHOLD_SLACK_SEMITONES 0.01F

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
    tick_modulate_tables(engine, layer);
    engine_fetch_tables(engine, layer->tables);
    voice_try_start(voice, &engine->timing);
}

static bool wants_portamento(const Part *part, const Note *note, float interval_octaves, bool is_overlapping)
{
    const float *patch = part->instrument->controls.value;
    bool is_on = patch[P_PORTAMENTO] == PORTAMENTO_ON ||
                 (patch[P_PORTAMENTO] == PORTAMENTO_FINGERED && is_overlapping);
    if (note->channel->controls.target[CC_PORTAMENTO] != CONTROLLER_UNSENT)
        is_on =
            channel_is_on(note->channel, CC_PORTAMENTO) && (is_on || patch[P_PORTAMENTO] == PORTAMENTO_OFF);
    float excess = fabsf(interval_octaves) * SEMITONES_PER_OCTAVE - patch[P_PORTAMENTO_THRESHOLD];
    return is_on &&
           (patch[P_PORTAMENTO_WHEN] == THRESHOLD_ABOVE ? excess : -excess) > -THRESHOLD_SLACK_SEMITONES;
}

static void glide_from(Note *note, float pitch, const Part *part, const Timing *timing)
{
    float time_s = part->instrument->controls.value[P_PORTAMENTO_TIME];
    float controller = note->channel->controls.target[CC_PORTAMENTO_TIME];
    if (controller != CONTROLLER_UNSENT)
        time_s = LONGEST_CONTROLLED_GLIDE_S * powf(controller * PER_MIDI_MAX, 3);
    note->glide_frames = time_s * timing->rate_hz;
    note->glide_octaves = note->glide_frames >= 1 ? pitch - note->pitch : 0;
    note->glide_start_frame = timing->frame;
}

/* The layer's held voice that the new note takes over, with no new attack. */
static Voice *find_voice_to_slur(const Part *part, const Layer *layer, const Note *note, int from_key)
{
    bool is_legato = part->instrument->controls.value[P_PLAY_MODE] == PLAY_LEGATO;
    for (Voice *voice = layer->voices; voice; voice = voice->next) {
        bool is_named = voice->note.key == from_key && voice->note.channel == note->channel;
        if (voice->state >= VOICE_PEDAL_HELD && (is_legato || is_named) &&
            voice->envelopes[ON_AMP].state != ENVELOPE_ENDED)
            return voice;
    }
    return NULL;
}

static void fade_other_notes(Engine *engine, const Part *part, const Note *note)
{
    for (const Instrument *instrument = part->instruments; instrument; instrument = instrument->older) {
        for (const Layer *layer = instrument->layers; layer; layer = layer->next) {
            float fade_s =
                clamp(layer->controls.value[P_AMP_ENV_ATTACK], SHORTEST_HANDOVER_S, LONGEST_HANDOVER_S);
            for (Voice *voice = layer->voices; voice; voice = voice->next)
                if (voice->note.serial != note->serial)
                    pool_fade_voice(&engine->pool, voice, fade_s, &engine->timing);
        }
    }
}

static void play(Engine *engine, Part *part, Note note, int from_key, bool is_overlapping)
{
    const Timing *timing = &engine->timing;
    if (from_key != NO_KEY)
        glide_from(&note, key_pitch(from_key), part, timing);
    else if (part->latest.serial &&
             wants_portamento(part, &note, note.pitch - part->latest.pitch, is_overlapping))
        glide_from(&note, note_pitch_at(&part->latest, timing->frame), part, timing);
    part->latest = note;

    uint64_t slurred = 0;
    int index = 0;
    for (Layer *layer = part->instrument->layers; layer; layer = layer->next, index++) {
        Voice *voice = find_voice_to_slur(part, layer, &note, from_key);
        if (voice) {
            voice_slur(voice, &note, timing);
            slurred |= (uint64_t)1 << index;
        }
    }
    if (part->instrument->controls.value[P_PLAY_MODE] != PLAY_POLY)
        fade_other_notes(engine, part, &note);
    for (Layer *layer = part->instrument->layers; layer; layer = layer->next, slurred >>= 1)
        if (!(slurred & 1))
            start_voice(engine, layer, &note);
}

static void forget_held(Part *part, const Channel *channel, int key)
{
    int kept = 0;
    for (int i = 0; i < part->held_count; i++)
        if (part->held[i].channel != channel || (key != NO_KEY && part->held[i].key != key))
            part->held[kept++] = part->held[i];
    part->held_count = kept;
}

void notes_press(Engine *engine, Part *part, const Note *note, int from_key)
{
    forget_held(part, note->channel, note->key);
    if (part->held_count == MAX_HELD_KEYS)
        forget_held(part, part->held[0].channel, part->held[0].key);
    part->held[part->held_count++] = *note;
    play(engine, part, *note, from_key, part->held_count > 1);
}

void notes_lift(Engine *engine, Part *part, const Channel *channel, int key)
{
    forget_held(part, channel, key);
    bool was_latest = part->latest.channel == channel && part->latest.key == key;
    if (!was_latest || part->held_count == 0 || !part->instrument ||
        part->instrument->controls.value[P_PLAY_MODE] == PLAY_POLY)
        return;
    Note note = part->held[part->held_count - 1];
    note.serial = ++engine->note_serial;
    play(engine, part, note, NO_KEY, true);
}
