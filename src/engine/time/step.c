#include "engine/time/step.h"

#include "engine/voice/lifecycle.h"
#include "engine/voice/notes.h"

#define USUAL_VELOCITY 100

/* Each list loops by itself. */
static float value_at(const Part *part, int item, int64_t index, float if_empty)
{
    int count = list_length(part->lists[item]);
    return count > 0 ? part->lists[item]->values[(index % count + count) % count] : if_empty;
}

/* A tied note ends with the gate of its last step. */
static double end_beat_of(const Part *part, SeqStep step)
{
    int ties = 0;
    while (ties < MAX_STEPS && value_at(part, P_SEQ_NOTES, step.index + ties + 1, STEP_REST) == STEP_TIE)
        ties++;
    double gate = value_at(part, P_SEQ_GATES, step.index + ties, 1);
    return sequencer_beat_of(&part->sequencer, (double)(step.place + ties) + gate);
}

/* A note is known by its serial alone, so it ends whatever has become of its patch, channel or list. */
static void end_note(Engine *engine, Sequencer *sequencer, int index)
{
    StepNote *note = &sequencer->notes[index];
    for (int i = 0; i < engine->pool.in_use; i++) {
        Voice *voice = engine->pool.voices[i];
        if (voice->note.serial == note->serial && voice->state >= VOICE_PEDAL_HELD)
            voice_release(voice, &engine->timing);
    }
    memmove(note, note + 1, (--sequencer->note_count - index) * sizeof *note);
}

uint64_t step_end_notes(Engine *engine, Sequencer *sequencer, uint64_t frame)
{
    uint64_t next_frame = NEVER;
    for (int i = sequencer->note_count - 1; i >= 0; i--) {
        uint64_t end_frame = tempo_frame_of(&engine->tempo, sequencer->notes[i].end_beat, &engine->timing);
        if (end_frame <= frame)
            end_note(engine, sequencer, i);
        else if (end_frame < next_frame)
            next_frame = end_frame;
    }
    return next_frame;
}

/* `note` gives the channel, the expression and the velocity as played. */
static void strike(Engine *engine, Part *part, SeqStep step, Note note, int key)
{
    Sequencer *sequencer = &part->sequencer;
    long velocity = lroundf(value_at(part, P_SEQ_VELOCITIES, step.index, note.midi_velocity));
    if (key < 0 || key > MIDI_MAX || velocity == 0)
        return;
    bool is_overlapping = sequencer->note_count > 0;
    for (int i = sequencer->note_count - 1; i >= 0; i--)
        if (sequencer->notes[i].key == key || (i == 0 && sequencer->note_count == MAX_STEP_NOTES))
            end_note(engine, sequencer, i);
    note.serial = ++engine->note_serial;
    note.key = (uint8_t)key;
    note.midi_velocity = (uint8_t)velocity;
    note.velocity = (float)velocity / MIDI_MAX;
    note.random = random_bipolar(&engine->random);
    note.is_sequenced = true;
    sequencer->notes[sequencer->note_count++] = (StepNote){note.serial, end_beat_of(part, step), key};
    notes_play_step(engine, part, note, is_overlapping);
}

void step_join(Engine *engine, Part *part, SeqStep step)
{
    Sequencer *sequencer = &part->sequencer;
    for (int i = 0; i < sequencer->chord.count && sequencer->joining_octave >= 0; i++) {
        const Note *note = &sequencer->chord.keys[i].note;
        if (note->serial > sequencer->struck_serial)
            strike(engine, part, step, *note, note->key + 12 * sequencer->joining_octave);
    }
    sequencer->struck_serial = engine->note_serial;
}

static void play_arpeggio(Engine *engine, Part *part, SeqStep step)
{
    Sequencer *sequencer = &part->sequencer;
    const float *params = part->controls.value;
    ChordTurn turn = chord_take_turn(&sequencer->chord, (int)params[P_SEQ_ORDER], (int)params[P_SEQ_OCTAVES],
                                     &engine->random);
    if (turn.note) {
        strike(engine, part, step, *turn.note, turn.note->key + 12 * turn.octave);
        return;
    }
    sequencer->joining_octave = turn.octave;
    sequencer->struck_serial = 0;
    step_join(engine, part, step);
}

void step_play(Engine *engine, Part *part, SeqStep step)
{
    Sequencer *sequencer = &part->sequencer;
    const float *params = part->controls.value;
    int key = (int)value_at(part, P_SEQ_NOTES, step.index, STEP_REST);
    sequencer->joining_octave = -1;
    if (key == STEP_REST || key == STEP_TIE)
        return;
    if (sequencer->mode == SEQ_ARPEGGIO) {
        play_arpeggio(engine, part, step);
    } else if (sequencer->mode == SEQ_TRANSPOSED) {
        const Note *newest = &sequencer->chord.keys[sequencer->chord.count - 1].note;
        strike(engine, part, step, *newest, key + newest->key - (int)params[P_SEQ_ROOT]);
    } else {
        int setting = (int)params[P_PART_CHANNEL];
        Channel *channel = &engine->channels[setting == CHANNEL_ALL ? 0 : setting - CHANNEL_1];
        strike(engine, part, step,
               (Note){.channel = channel, .key_channel = channel, .midi_velocity = USUAL_VELOCITY}, key);
    }
}
