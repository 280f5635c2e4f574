#include "engine/time/sequencer.h"

#include "engine/state.h"
#include "engine/time/step.h"

/* A first key that misses a step by less than both of these still plays it. */
#define LATE_KEY_S 0.03
#define LATE_KEY_STEPS 0.25

#define STEP_DIVISIONS (64.0 * 9 * 125 * 7)

/* What the position has just done. */
typedef struct {
    bool has_jumped, has_stopped;
} Motion;

static uint64_t earlier(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static int mode_of(const Part *part)
{
    return part->instrument ? (int)part->controls.value[P_SEQ_MODE] : SEQ_OFF;
}

static bool takes_keys(int mode)
{
    return mode == SEQ_TRANSPOSED || mode == SEQ_ARPEGGIO;
}

static ChordRules rules_of(const Part *part)
{
    return (ChordRules){part->controls.value[P_SEQ_LATCH] == SWITCH_ON, part_obeys(part, P_MIDI_SUSTAIN)};
}

bool sequencer_take_key(Engine *engine, Part *part, const Note *note)
{
    if (!takes_keys(mode_of(part)))
        return false;
    chord_press(&part->sequencer.chord, note, rules_of(part));
    part->sequencer.is_paused = false;
    engine->step_frame = 0;
    return true;
}

void sequencer_let_go(Engine *engine, Part *part)
{
    if (part->sequencer.chord.count == 0)
        return;
    chord_prune(&part->sequencer.chord, rules_of(part));
    engine->step_frame = 0;
}

static uint64_t frame_of(const Engine *engine, const Sequencer *sequencer, int64_t place)
{
    return tempo_frame_of(&engine->tempo, sequencer_beat_of(sequencer, (double)place), &engine->timing);
}

static double late_key_beats(const Engine *engine, const Sequencer *sequencer)
{
    double beats_per_s = tempo_beats_per_frame(&engine->tempo, &engine->timing) * engine->timing.rate_hz;
    return fmin(LATE_KEY_S * beats_per_s, LATE_KEY_STEPS * sequencer->step_beats);
}

/* The first step that is at most `late_beats` behind the present frame. */
static int64_t find_place(const Engine *engine, const Sequencer *sequencer, double late_beats)
{
    double beat = tempo_beat(&engine->tempo, &engine->timing) - late_beats -
                  tempo_beats_per_frame(&engine->tempo, &engine->timing) / 2;
    int64_t place = 2 * (int64_t)floor((beat - sequencer->origin_beat) / (2 * sequencer->step_beats));
    while (sequencer_beat_of(sequencer, (double)place) < beat)
        place++;
    return place;
}

/* While the clock plays, the grid is the song's. Otherwise it starts with the first key. */
static void begin(Engine *engine, Sequencer *sequencer, bool has_jumped)
{
    const Tempo *tempo = &engine->tempo;
    double late_beats = 0;
    if (has_jumped)
        late_beats = POSITION_SLACK_BEATS;
    else if (sequencer->chord.is_new && engine->timing.frame >= sequencer->late_end_frame)
        late_beats = late_key_beats(engine, sequencer);
    sequencer->origin_beat = tempo->is_playing ? 0 : tempo_beat(tempo, &engine->timing);
    sequencer->next = (SeqStep){tempo->is_playing ? find_place(engine, sequencer, late_beats) : 0, 0};
    sequencer->chord.next_turn = 0;
    sequencer->joining_octave = -1;
}

static bool should_be_active(const Engine *engine, Part *part, int mode, Motion motion)
{
    Sequencer *sequencer = &part->sequencer;
    if (!takes_keys(mode))
        sequencer->chord.count = 0;
    chord_prune(&sequencer->chord, rules_of(part));
    if (motion.has_stopped || engine->tempo.is_playing)
        sequencer->is_paused = motion.has_stopped && !chord_has_key_down(&sequencer->chord);
    if (mode == SEQ_STEPS)
        return engine->tempo.is_playing;
    return sequencer->chord.count > 0 && !sequencer->is_paused;
}

static void follow_changes(Engine *engine, Part *part, int mode, Motion motion)
{
    Sequencer *sequencer = &part->sequencer;
    double step_beats = tempo_as_written(part->controls.value[P_SEQ_STEP], STEP_DIVISIONS);
    bool has_new_grid = step_beats != sequencer->step_beats;
    sequencer->step_beats = step_beats;
    sequencer->swing = tempo_as_written(part->controls.value[P_SEQ_SWING], STEP_DIVISIONS);

    bool is_active = should_be_active(engine, part, mode, motion);
    if (is_active != sequencer->is_active || mode != sequencer->mode || motion.has_jumped ||
        sequencer->chord.is_new) {
        step_end_notes(engine, sequencer, NEVER);
        begin(engine, sequencer, motion.has_jumped);
    } else if (has_new_grid) {
        sequencer->next.place = find_place(engine, sequencer, 0);
        sequencer->joining_octave = -1;
    }
    sequencer->mode = mode;
    sequencer->is_active = is_active;
    sequencer->chord.is_new = false;
}

static void play_due_step(Engine *engine, Part *part)
{
    Sequencer *sequencer = &part->sequencer;
    Timing *timing = &engine->timing;
    SeqStep *next = &sequencer->next;
    int64_t first_place = next->place;
    for (; frame_of(engine, sequencer, next->place) <= timing->frame; next->place++)
        next->index++;
    /* Of several that are overdue, only the last is played. */
    SeqStep step = {next->place - 1, (sequencer->mode == SEQ_STEPS ? next->place : next->index) - 1};
    if (next->place > first_place) {
        double late_frames =
            late_key_beats(engine, sequencer) / tempo_beats_per_frame(&engine->tempo, timing);
        sequencer->late_end_frame = timing->frame + (uint64_t)late_frames;
        timing->late_frames =
            sequencer->is_held ? timing->frame - frame_of(engine, sequencer, step.place) : 0;
        step_play(engine, part, step);
        timing->late_frames = 0;
    } else if (timing->frame < sequencer->late_end_frame) {
        step_join(engine, part, step);
    }
}

/* Returns the frame at which it has more to do. */
static uint64_t run(Engine *engine, Part *part, Motion motion)
{
    Sequencer *sequencer = &part->sequencer;
    int mode = mode_of(part);
    if (mode == SEQ_OFF && sequencer->mode == SEQ_OFF && sequencer->chord.count == 0)
        return NEVER;
    follow_changes(engine, part, mode, motion);
    if (!sequencer->is_active)
        return NEVER;
    step_end_notes(engine, sequencer, engine->timing.frame);
    bool is_held = engine_holds_part(engine, (int)(part - engine->parts));
    if (!is_held)
        play_due_step(engine, part);
    sequencer->is_held = is_held;
    return earlier(step_end_notes(engine, sequencer, engine->timing.frame),
                   is_held ? NEVER : frame_of(engine, sequencer, sequencer->next.place));
}

void sequencers_run(Engine *engine)
{
    const Timing *timing = &engine->timing;
    if (timing->frame < engine->step_frame && timing->epoch == engine->step_epoch)
        return;
    bool was_playing = engine->tempo.is_playing;
    Motion motion = {tempo_follow(&engine->tempo, (int)engine->master.value[P_MASTER_CLOCK], timing), false};
    motion.has_stopped = was_playing && !engine->tempo.is_playing;
    engine->step_frame = tempo_lapse_frame(&engine->tempo, timing);
    for (Part *part = engine->parts; part < engine->parts + MAX_PARTS; part++)
        engine->step_frame = earlier(engine->step_frame, run(engine, part, motion));
    engine->step_epoch = timing->epoch;
}
