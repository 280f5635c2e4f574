#include "engine/mix/mixer.h"

#include "engine/mix/mix.h"

#define FADE_OUT_S (0.8F * PADLOOM_FADE_OUT_MS / 1000)
#define TAIL_FADE_S (1.5F * QUICK_FADE_S) /* it outlasts the voices */

bool mixer_init(Mixer *mixer, float rate_hz)
{
    mixer->mix = mix_new();
    mixer->output_fade = 1;
    limiter_init(&mixer->limiter, rate_hz);
    return mixer->mix != NULL;
}

void mixer_destroy(Mixer *mixer)
{
    for (Mix *mix = mixer->mix, *older = NULL; mix; mix = older) {
        older = mix->older;
        mix_free(mix);
    }
}

bool mixer_is_sounding(const Engine *engine)
{
    return mix_is_sounding(engine, engine->mixer.mix);
}

EffectSlot *mixer_find_slot(Engine *engine, ParamAddress address, bool *is_heard)
{
    Mix *mix = engine->mixer.mix;
    Instrument *instrument = engine->parts[address.part].instrument;
    if (address.scope == SCOPE_EFFECT) {
        *is_heard = instrument && instrument->was_sounding;
        return instrument ? &instrument->effects[address.index] : NULL;
    }
    bool is_send = address.scope == SCOPE_SEND;
    *is_heard = mix_was_sounding_at(mix, is_send ? INSERT_ON_MASTER : mix->insert_places[address.index]);
    return is_send ? &mix->sends[address.index] : &mix->inserts[address.index];
}

static bool has_living_voice(const Engine *engine, const Part *part)
{
    for (int i = 0; i < engine->pool.in_use; i++)
        if (engine->pool.voices[i]->state != VOICE_FADING &&
            engine->pool.voices[i]->layer->instrument->part == part)
            return true;
    return false;
}

void mixer_end_tails(Engine *engine, int channel)
{
    for (Mix *mix = engine->mixer.mix; mix; mix = mix->older) {
        for (int index = 0; index < MAX_PARTS; index++) {
            Part *part = &engine->parts[index];
            bool is_elsewhere =
                mix == engine->mixer.mix && part->instrument && !part_listens_to(part, channel);
            if (!mix->strips[index].was_sounding || is_elsewhere || has_living_voice(engine, part))
                continue;
            for (Instrument *instrument = part->instruments; instrument; instrument = instrument->older)
                instrument_end_tails(instrument, TAIL_FADE_S);
            mix_end_tails(mix, INSERT_ON_1 + index, TAIL_FADE_S);
        }
        if (engine->pool.counted == 0 && mix->was_sounding)
            mix_end_tails(mix, INSERT_ON_MASTER, TAIL_FADE_S);
    }
}

void mixer_change_mix(Engine *engine, Mix *mix, float volume_change_db)
{
    mix_keep_levels(engine, engine->mixer.mix);
    mix->older = engine->mixer.mix;
    engine->mixer.mix = mix;
    for (Mix *old = mix->older; old; old = old->older)
        old->trim_db -= volume_change_db;
}

static bool has_instruments(const Engine *engine, const Mix *mix)
{
    for (const Part *part = engine->parts; part < engine->parts + MAX_PARTS; part++)
        for (const Instrument *instrument = part->instruments; instrument; instrument = instrument->older)
            if (instrument->mix == mix)
                return true;
    return false;
}

/* Returns whether the control thread has taken it back. */
static bool tick_older(Engine *engine, Mix *mix, int newer_count)
{
    mix_tick(engine, mix);
    if (has_instruments(engine, mix))
        return false;
    mix->unused_s += engine->timing.tick_s;
    float fade_s = ringing_fade_s(mix->unused_s, newer_count);
    for (int place = 0; place < INSERT_PLACES_COUNT && fade_s > 0; place++)
        mix_end_tails(mix, place, fade_s);
    return !mix_is_sounding(engine, mix) &&
           ring_push(&engine->notices, &(Notice){NOTICE_FREE_MIX, .mix = mix});
}

void mixer_tick(Engine *engine)
{
    Mixer *mixer = &engine->mixer;
    if (engine->must_fade_out)
        mixer->output_fade = max_of(0, mixer->output_fade - engine->timing.tick_s / FADE_OUT_S);
    mix_tick(engine, mixer->mix);
    int count = 1;
    for (Mix **link = &mixer->mix->older; *link; count++) {
        Mix *older = (*link)->older;
        if (tick_older(engine, *link, count))
            *link = older;
        else
            link = &(*link)->older;
    }
}

static void write_out(const Bus *bus, float *left, float *right, uint32_t start, Span span)
{
    memcpy(left + start, bus->left, span.frames * sizeof *left);
    memcpy(right + start, bus->right, span.frames * sizeof *right);
}

void mixer_render(Engine *engine, const Outputs *outputs, uint32_t start, Span span)
{
    Bus output;
    Mix *present = engine->mixer.mix;
    bool is_sounding = present->was_sounding || engine->pool.in_use > 0 || present->older;
    if (!is_sounding || outputs->part_count > 0)
        bus_clear(&output);
    for (int i = 0; i < outputs->part_count; i++)
        write_out(&output, outputs->parts[2 * i], outputs->parts[2 * i + 1], start, span);
    for (Mix *mix = present; is_sounding && mix; mix = mix->older)
        mix_render(engine, mix, outputs, start, &output, span);
    float peaks[2];
    bus_side_peaks(&output, span.frames, peaks);
    if (engine->master.value[P_MASTER_LIMITER] == SWITCH_ON &&
        limiter_process(&engine->mixer.limiter, &output, max_of(peaks[0], peaks[1]), span.frames))
        bus_side_peaks(&output, span.frames, peaks);
    meter_feed(&engine->mixer.meters[METER_LEFT], peaks[0]);
    meter_feed(&engine->mixer.meters[METER_RIGHT], peaks[1]);
    write_out(&output, outputs->left, outputs->right, start, span);
}
