#include "engine/tick.h"

#include "engine/backlog.h"
#include "engine/midi/bindings.h"
#include "engine/midi/system.h"
#include "engine/mix/mixer.h"
#include "engine/mix/patch_mixer.h"
#include "engine/modulation/shared_targets.h"
#include "engine/voice/lifecycle.h"
#include "engine/voice/notes.h"

/* Tables follow controllers about fifty times a second: a crossfade takes longer than that anyway. */
enum { TABLE_MODULATION_TICKS = 16 };

static void follow_tables(Engine *engine, Voice *voice, float reach)
{
    TableSet *set = voice->layer->tables;
    const float *settings = voice->layer->controls.value;
    float pitch = voice->sounding_pitch, zones = settings[P_PAD_ZONES];
    bool is_kept = settings[P_PAD_ANCHORS_KEPT] == SWITCH_ON;
    if (!is_kept && pad_source_is_settled(&voice->source, set, pitch, reach))
        return;
    if (is_kept ? pad_source_keep_home(&voice->source, set, pitch, layer_pitch(settings, voice->note.pitch),
                                       zones)
                : pad_source_follow(&voice->source, set, pitch, zones))
        engine_fetch_tables(engine, set);
    pad_source_take_table(&voice->source, set);
    if (voice->source.fading.table)
        voice_wake(voice);
}

/* Returns whether the voice is to be stepped. */
static bool tick_voice(Engine *engine, Voice *voice, float reach)
{
    Layer *layer = voice->layer;
    if (voice->is_unaimed)
        return true;
    if (voice->owes_release || voice->owes_fade)
        voice_end_when_due(voice, &engine->timing);
    if ((voice->state <= VOICE_RELEASING || voice_is_fading_out(voice)) &&
        voice_is_over(voice, &engine->timing)) {
        pool_close_voice(&engine->pool, voice);
        return false;
    }
    if (!voice->has_started) {
        voice_try_start(voice, &engine->timing);
        return voice->has_started;
    }
    if (!layer->source)
        follow_tables(engine, voice, reach);
    voice->starts_silent = voice->ends_silent;
    if (voice->starts_silent) /* clears what rounding left */
        voice->amplifier.gain[0] = voice->amplifier.gain[1] = 0;
    return true;
}

/* What a layer and an oscillator have in common. `has_moved` is true if anything above it has, that a plan
 * depends on. Returns the same for what is below it. */
static bool tick_settings(Layer *layer, bool is_sounding, bool has_moved, const Timing *timing)
{
    const float *params = layer->controls.value;
    if (controls_tick(&layer->controls, timing->glide_share))
        layer->is_routed_stale = has_moved = true;
    layer->plan.is_shared &= !layer->has_moving_routes;
    for (int target = 0; target < MODULATION_TARGETS; target++) {
        if (params[lfo_params[target] + LFO_START] != LFO_CONTINUOUS)
            continue;
        const Note *latest = &layer->instrument->latest;
        const float *routed =
            latest->channel ? plan_route(layer, latest, &latest->expression, layer->instrument->matrix.newest)
                            : params;
        lfo_advance(&layer->continuous_lfos[target], routed + lfo_params[target], NULL, timing->tick_s, 0,
                    timing->tempo_bpm, &layer->random);
    }
    table_set_collect(layer->tables);
    if (layer->second_tables)
        table_set_collect(layer->second_tables);
    if ((is_sounding && filter_blend_tick(&layer->filter_blend, params + P_FILTER_TYPE, timing->tick_s)) ||
        has_moved)
        plan_outdate(&layer->plan);
    return has_moved;
}

static void tick_layer(Engine *engine, Layer *layer, bool has_moved)
{
    const Timing *timing = &engine->timing;
    const float *params = layer->controls.value;
    has_moved = tick_settings(layer, layer->voices, has_moved, timing);
    for (int i = 0; i < MAX_OSCILLATORS && layer->oscillators[0]; i++)
        if (layer->oscillators[i])
            tick_settings(layer->oscillators[i], layer->voices, has_moved, timing);
    if (timing->frame / TICK_FRAMES % TABLE_MODULATION_TICKS == 0 && shared_follow_with_tables(engine, layer))
        engine_fetch_tables(engine, layer->tables);
    if (!layer->voices)
        return;
    Voice *due[VOICES_STEPPED_TOGETHER];
    int count = 0;
    float reach = zone_reach(params[P_PAD_ZONES]);
    for (Voice *voice = layer->voices, *next = NULL; voice; voice = next) {
        next = voice->next;
        due[count] = voice;
        count += tick_voice(engine, voice, reach);
        if (count == VOICES_STEPPED_TOGETHER || !next) {
            engine->batcher.step_voices(due, count, timing->frame, timing);
            count = 0;
        }
    }
}

static void limit_ringing(Instrument *instrument, int newer_count, float tick_s)
{
    instrument->retired_s += tick_s;
    float fade_s = ringing_fade_s(instrument->retired_s, newer_count);
    if (fade_s > 0)
        instrument_end_tails(instrument, fade_s);
}

static void tick_part(Engine *engine, Part *part, bool has_moved)
{
    has_moved |= controls_tick(&part->controls, engine->timing.glide_share);
    int count = 0;
    for (Instrument **link = &part->instruments; *link; count++) {
        Instrument *instrument = *link;
        Instrument *older = instrument->older;
        controls_tick(&instrument->controls, engine->timing.glide_share);
        bool has_matrix_moved = matrix_glide(&instrument->matrix, engine->timing.glide_share);
        if (instrument->matrix.free)
            shared_step_lfos(engine, instrument);
        for (Layer *layer = instrument->layers; layer; layer = layer->next)
            tick_layer(engine, layer, has_moved || has_matrix_moved);
        if (instrument != part->instrument && instrument->voice_count == 0)
            limit_ringing(instrument, count, engine->timing.tick_s);
        patch_mixer_tick(engine, instrument);
        bool is_finished = instrument != part->instrument && !instrument_is_sounding(instrument);
        if (is_finished &&
            ring_push(&engine->notices, &(Notice){NOTICE_FREE_INSTRUMENT, .instrument = instrument}))
            *link = older;
        else
            link = &instrument->older;
    }
}

void tick_begin(Engine *engine)
{
    controls_tick(&engine->master, engine->timing.glide_share);
    bool has_moved = offsets_tick(&engine->offsets, engine->timing.glide_share);
    for (Channel *channel = engine->channels; channel < engine->channels + MIDI_CHANNELS; channel++)
        has_moved |= controls_tick(&channel->controls, engine->timing.glide_share);
    float bpm = (float)tempo_bpm(&engine->tempo, (int)engine->master.value[P_MASTER_CLOCK], &engine->timing);
    has_moved |= bpm != engine->timing.tempo_bpm;
    engine->timing.tempo_bpm = bpm;
    if (engine->backlog.waiting_parts && engine->timing.frame >= engine->backlog.give_up_frame)
        backlog_give_up(engine);
    system_watch_sensing(engine);
    bindings_tick(engine);
    if (engine->must_retune)
        notes_retune(engine);
    engine->must_retune = false;
    pool_make_room(&engine->pool, (int)engine->master.value[P_MASTER_POLYPHONY], 0, &engine->timing);
    int excess = engine->pool.counted - (int)engine->governor.ceiling;
    if (excess > 0) {
        pool_shed(&engine->pool, excess, &engine->timing);
        atomic_fetch_add_explicit(&engine->shed_count, excess, memory_order_relaxed);
    }
    for (Part *part = engine->parts; part < engine->parts + engine->parts_used; part++)
        if (part->instruments)
            tick_part(engine, part, has_moved);
    mixer_tick(engine);
}
