#include "engine/mix/mix.h"

#include <stdlib.h>

#include "base/memory.h"
#include "engine/mix/patch_mixer.h"

#define MOVING_S 0.03F

_Static_assert(P_PART_SEND_2 == P_PART_SEND_1 + 1 && P_PART_SEND_3 == P_PART_SEND_1 + 2 &&
                   P_PART_SEND_4 == P_PART_SEND_1 + 3 && P_SEND_TO_3 == P_SEND_TO_2 + 1 &&
                   P_SEND_TO_4 == P_SEND_TO_2 + 2,
               "the sends' rows are used as arrays");

Mix *mix_new(void)
{
    Mix *mix = memory_new_resident(sizeof *mix);
    for (int i = 0; mix && i < INSERT_EFFECTS; i++)
        effect_slot_init(&mix->inserts[i], SCOPE_INSERT, NULL, NULL);
    for (int i = 0; mix && i < SEND_EFFECTS; i++)
        effect_slot_init(&mix->sends[i], SCOPE_SEND, NULL, NULL);
    return mix;
}

void mix_free(Mix *mix)
{
    for (int i = 0; mix && i < INSERT_EFFECTS; i++)
        effect_slot_destroy(&mix->inserts[i]);
    for (int i = 0; mix && i < SEND_EFFECTS; i++)
        effect_slot_destroy(&mix->sends[i]);
    free(mix);
}

static bool is_an_insert_awake(const Mix *mix, int place)
{
    bool is_awake = false;
    for (int i = 0; i < INSERT_EFFECTS; i++)
        is_awake |= mix->inserts[i].is_awake && mix->insert_places[i] == place;
    return is_awake;
}

static bool is_fed_by(const Mix *mix, const Part *part)
{
    for (const Instrument *instrument = part->instruments; instrument; instrument = instrument->older)
        if (instrument->mix == mix && instrument_is_sounding(instrument))
            return true;
    return false;
}

static inline bool has_sound(const Engine *engine, const Mix *mix, int part)
{
    return is_fed_by(mix, &engine->parts[part]) ||
           (mix->strips[part].was_sounding && is_an_insert_awake(mix, INSERT_ON_1 + part));
}

/* The present mix stands for all of them. */
bool mix_is_sounding(const Engine *engine, const Mix *mix)
{
    if (mix == engine->mixer.mix && (engine->pool.in_use > 0 || mix->older || !mix->was_sounding))
        return engine->pool.in_use > 0 || mix->older;
    bool is_sounding = is_an_insert_awake(mix, INSERT_ON_MASTER);
    for (int i = 0; i < SEND_EFFECTS; i++)
        is_sounding |= mix->sends[i].is_awake;
    for (int part = 0; part < engine->parts_used; part++)
        is_sounding |= has_sound(engine, mix, part);
    return is_sounding;
}

void mix_place_inserts(Mix *mix)
{
    for (int i = 0; i < INSERT_EFFECTS; i++) {
        EffectSlot *slot = &mix->inserts[i];
        int wanted = (int)slot->controls.value[P_INSERT_PART];
        if (wanted == mix->insert_places[i])
            continue;
        if (!effect_slot_is_out(slot)) {
            effect_slot_end_tail(slot, MOVING_S);
        } else {
            mix->insert_places[i] = wanted;
            if (mix_was_sounding_at(mix, wanted))
                effect_slot_fade_in(slot);
        }
    }
}

void mix_end_tails(Mix *mix, int place, float fade_s)
{
    for (int i = 0; i < INSERT_EFFECTS; i++)
        if (mix->insert_places[i] == place)
            effect_slot_end_tail(&mix->inserts[i], fade_s);
    for (int i = 0; i < SEND_EFFECTS && place == INSERT_ON_MASTER; i++)
        effect_slot_end_tail(&mix->sends[i], fade_s);
}

static void aim_strip(Strip *strip, const Part *part)
{
    const float *params = part->controls.value;
    float gain = db_to_gain(params[P_PART_VOLUME]);
    float sides[2];
    pan_gains(params[P_PART_PAN], sides);
    gain_ramp_aim(&strip->gain, gain * sides[0], gain * sides[1], !strip->was_sounding);
    for (int i = 0; i < SEND_EFFECTS; i++)
        gain_ramp_aim(&strip->sends[i], params[P_PART_SEND_1 + i], params[P_PART_SEND_1 + i],
                      !strip->was_sounding);
}

static void hold_strip(Strip *strip)
{
    gain_ramp_aim(&strip->gain, strip->gain.end[0], strip->gain.end[1], true);
    for (GainRamp *send = strip->sends; send < strip->sends + SEND_EFFECTS; send++)
        gain_ramp_aim(send, send->end[0], send->end[1], true);
}

static void aim_master(Engine *engine, Mix *mix)
{
    Mixer *mixer = &engine->mixer;
    bool at_once = !mix->was_sounding;
    float fade = smoothstep(mixer->output_fade);
    if (mix == mixer->mix) {
        if (at_once || engine->timing.frame >= engine->system.gain_rise_frame)
            mixer->system_gain =
                lerp(mixer->system_gain, engine->system.gain, at_once ? 1 : engine->timing.glide_share);
        gain_ramp_aim(&mixer->fade_gain, fade, fade, at_once);
    }
    float level_db = engine->master.value[P_MASTER_VOLUME] + offset_of(&engine->offsets, P_OFFSET_LEVEL);
    float gain = db_to_gain(level_db + mix->trim_db) * mixer->system_gain * fade;
    gain_ramp_aim(&mix->output_gain, gain, gain, at_once);
    for (int from = 0; from < SEND_EFFECTS; from++) {
        for (int to = from + 1; to < SEND_EFFECTS; to++) {
            float share = mix->sends[from].controls.value[P_SEND_TO_2 + to - 1];
            gain_ramp_aim(&mix->send_feeds[from][to], share, share, at_once);
        }
    }
}

void mix_keep_levels(Engine *engine, Mix *mix)
{
    for (int part = 0; part < MAX_PARTS; part++)
        if (!mix->strips[part].was_sounding)
            aim_strip(&mix->strips[part], &engine->parts[part]);
}

/* What is silent is not aimed. It is aimed when it is next rendered, with the settings of that frame. */
void mix_tick(Engine *engine, Mix *mix)
{
    mix_place_inserts(mix);
    for (int i = 0; i < INSERT_EFFECTS; i++)
        effect_slot_tick(&mix->inserts[i], mix_was_sounding_at(mix, mix->insert_places[i]), &engine->timing,
                         &engine->notices);
    for (int i = 0; i < SEND_EFFECTS; i++)
        effect_slot_tick(&mix->sends[i], mix->was_sounding, &engine->timing, &engine->notices);
    if (!mix->was_sounding)
        return;
    for (int part = 0; part < engine->parts_used; part++) {
        Strip *strip = &mix->strips[part];
        strip->was_sounding = strip->was_sounding && has_sound(engine, mix, part);
        if (strip->was_sounding && mix == engine->mixer.mix)
            aim_strip(strip, &engine->parts[part]);
        else if (strip->was_sounding)
            hold_strip(strip);
    }
    mix->was_sounding = mix_is_sounding(engine, mix);
    aim_master(engine, mix);
}

static void run_inserts(Engine *engine, Mix *mix, int place, Bus *bus, bool is_fed, Span span)
{
    for (int i = 0; i < INSERT_EFFECTS; i++) {
        EffectSlot *slot = &mix->inserts[i];
        if (mix->insert_places[i] != place || !effect_slot_is_used(slot))
            continue;
        Bus input = *bus;
        bus_clear(bus);
        effect_slot_run(slot, &input, is_fed, bus, bus, span, &engine->timing);
        is_fed |= slot->is_awake;
    }
}

/* The inputs of the sends. A bus holds nothing until it is fed. */
typedef struct {
    Bus buses[SEND_EFFECTS];
    bool is_fed[SEND_EFFECTS];
} SendInputs;

static void feed_send(SendInputs *sends, int index, const Bus *from, const GainRamp *share, Span span)
{
    if (share->start[0] == 0 && share->end[0] == 0)
        return;
    if (!sends->is_fed[index])
        bus_clear(&sends->buses[index]);
    sends->is_fed[index] = true;
    bus_add(&sends->buses[index], from, share, span);
}

static void run_sends(Engine *engine, Mix *mix, SendInputs *sends, Bus *sum, Span span)
{
    for (int i = 0; i < SEND_EFFECTS; i++) {
        EffectSlot *slot = &mix->sends[i];
        if (!slot->is_awake && !(sends->is_fed[i] && slot->playing.effect))
            continue;
        if (!sends->is_fed[i])
            bus_clear(&sends->buses[i]);
        Bus returned;
        bus_clear(&returned);
        effect_slot_run(slot, &sends->buses[i], sends->is_fed[i], &returned, &returned, span,
                        &engine->timing);
        bus_add(sum, &returned, &unit_gain, span);
        for (int to = i + 1; to < SEND_EFFECTS; to++)
            feed_send(sends, to, &returned, &mix->send_feeds[i][to], span);
    }
}

static void render_part(Engine *engine, Mix *mix, int index, Bus *output, Span span)
{
    Part *part = &engine->parts[index];
    Strip *strip = &mix->strips[index];
    if (!strip->was_sounding && mix == engine->mixer.mix)
        aim_strip(strip, part);
    strip->was_sounding = true;
    BlockMode mode = BLOCK_REPLACE;
    for (Instrument *instrument = part->instruments; instrument; instrument = instrument->older) {
        if (instrument->mix == mix && instrument_is_sounding(instrument)) {
            patch_mixer_render(engine, instrument, output, mode, span);
            mode = BLOCK_ADD;
        }
    }
    if (mode == BLOCK_REPLACE)
        bus_clear(output);
    run_inserts(engine, mix, INSERT_ON_1 + index, output, is_fed_by(mix, part), span);
    if (!gain_is_unit(&strip->gain))
        bus_set(output, output, &strip->gain, span);
    meter_feed(&engine->mixer.meters[index], bus_peak(output, span.frames));
}

static void add_out(const Bus *bus, float *left, float *right, int frames)
{
    for (int frame = 0; frame < frames; frame++) {
        left[frame] += bus->left[frame];
        right[frame] += bus->right[frame];
    }
}

void mix_render(Engine *engine, Mix *mix, const Outputs *outputs, uint32_t start, Bus *output, Span span)
{
    if (!mix->was_sounding)
        aim_master(engine, mix);
    mix->was_sounding = true;
    Bus sum, own;
    SendInputs sends;
    memset(sends.is_fed, 0, sizeof sends.is_fed);
    bool is_fed = false;
    for (int index = 0; index < engine->parts_used; index++) {
        if (!has_sound(engine, mix, index))
            continue;
        Bus *bus = is_fed ? &own : &sum;
        render_part(engine, mix, index, bus, span);
        if (is_fed)
            bus_add(&sum, bus, &unit_gain, span);
        is_fed = true;
        for (int i = 0; i < SEND_EFFECTS; i++)
            feed_send(&sends, i, bus, &mix->strips[index].sends[i], span);
        if (index < outputs->part_count) {
            bus_set(&own, bus, &engine->mixer.fade_gain, span);
            add_out(&own, outputs->parts[2 * index] + start, outputs->parts[2 * index + 1] + start,
                    span.frames);
        }
    }
    if (!is_fed)
        bus_clear(&sum);
    run_sends(engine, mix, &sends, &sum, span);
    for (int i = 0; i < SEND_EFFECTS; i++)
        is_fed |= mix->sends[i].is_awake;
    run_inserts(engine, mix, INSERT_ON_MASTER, &sum, is_fed, span);
    bus_give(output, &sum, &mix->output_gain, span, mix == engine->mixer.mix ? BLOCK_REPLACE : BLOCK_ADD);
}
