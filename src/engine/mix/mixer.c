#include "engine/mix/mixer.h"

#include "engine/mix/patch_mixer.h"

#define FADE_OUT_S (0.8F * PADLOOM_FADE_OUT_MS / 1000)
#define TAIL_FADE_S (1.5F * QUICK_FADE_S) /* it outlasts the voices */
#define MOVING_S 0.03F

_Static_assert(P_PART_SEND_2 == P_PART_SEND_1 + 1 && P_PART_SEND_3 == P_PART_SEND_1 + 2 &&
                   P_PART_SEND_4 == P_PART_SEND_1 + 3 && P_SEND_TO_3 == P_SEND_TO_2 + 1 &&
                   P_SEND_TO_4 == P_SEND_TO_2 + 2,
               "the sends' rows are used as arrays");

void mixer_init(Mixer *mixer, float rate_hz)
{
    for (int i = 0; i < INSERT_EFFECTS; i++)
        effect_slot_init(&mixer->inserts[i], SCOPE_INSERT, NULL, NULL);
    for (int i = 0; i < SEND_EFFECTS; i++)
        effect_slot_init(&mixer->sends[i], SCOPE_SEND, NULL, NULL);
    mixer->output_fade = 1;
    limiter_init(&mixer->limiter, rate_hz);
}

void mixer_destroy(Mixer *mixer)
{
    for (int i = 0; i < INSERT_EFFECTS; i++)
        effect_slot_destroy(&mixer->inserts[i]);
    for (int i = 0; i < SEND_EFFECTS; i++)
        effect_slot_destroy(&mixer->sends[i]);
}

static bool is_an_insert_awake(const Mixer *mixer, int place)
{
    bool is_awake = false;
    for (int i = 0; i < INSERT_EFFECTS; i++)
        is_awake |= mixer->inserts[i].is_awake && mixer->insert_places[i] == place;
    return is_awake;
}

static bool has_sound(const Engine *engine, int part)
{
    return part_is_sounding(&engine->parts[part]) ||
           (engine->parts[part].was_sounding && is_an_insert_awake(&engine->mixer, INSERT_ON_1 + part));
}

bool mixer_is_sounding(const Engine *engine)
{
    if (engine->pool.in_use > 0 || !engine->mixer.was_sounding)
        return engine->pool.in_use > 0;
    bool is_sounding = is_an_insert_awake(&engine->mixer, INSERT_ON_MASTER);
    for (int i = 0; i < SEND_EFFECTS; i++)
        is_sounding |= engine->mixer.sends[i].is_awake;
    for (int part = 0; part < MAX_PARTS; part++)
        is_sounding |= has_sound(engine, part);
    return is_sounding;
}

static bool was_sounding_at(const Engine *engine, int place)
{
    return place == INSERT_ON_MASTER ? engine->mixer.was_sounding
                                     : engine->parts[place - INSERT_ON_1].was_sounding;
}

EffectSlot *mixer_find_slot(Engine *engine, ParamAddress address, bool *is_heard)
{
    Mixer *mixer = &engine->mixer;
    Instrument *instrument = engine->parts[address.part].instrument;
    if (address.scope == SCOPE_EFFECT) {
        *is_heard = instrument && instrument->was_sounding;
        return instrument ? &instrument->effects[address.index] : NULL;
    }
    bool is_send = address.scope == SCOPE_SEND;
    *is_heard = was_sounding_at(engine, is_send ? INSERT_ON_MASTER : mixer->insert_places[address.index]);
    return is_send ? &mixer->sends[address.index] : &mixer->inserts[address.index];
}

void mixer_place_inserts(Engine *engine)
{
    for (int i = 0; i < INSERT_EFFECTS; i++) {
        EffectSlot *slot = &engine->mixer.inserts[i];
        int wanted = (int)slot->controls.value[P_INSERT_PART];
        if (wanted == engine->mixer.insert_places[i])
            continue;
        if (!effect_slot_is_out(slot)) {
            effect_slot_end_tail(slot, MOVING_S);
        } else {
            engine->mixer.insert_places[i] = wanted;
            if (was_sounding_at(engine, wanted))
                effect_slot_fade_in(slot);
        }
    }
}

static bool has_living_voice(const Engine *engine, const Part *part)
{
    for (int i = 0; i < engine->pool.in_use; i++)
        if (engine->pool.voices[i]->state != VOICE_FADING &&
            engine->pool.voices[i]->layer->instrument->part == part)
            return true;
    return false;
}

static void end_insert_tails(Mixer *mixer, int place)
{
    for (int i = 0; i < INSERT_EFFECTS; i++)
        if (mixer->insert_places[i] == place)
            effect_slot_end_tail(&mixer->inserts[i], TAIL_FADE_S);
}

void mixer_end_tails(Engine *engine, int channel)
{
    for (int index = 0; index < MAX_PARTS; index++) {
        Part *part = &engine->parts[index];
        if (!part->was_sounding || (part->instrument && !part_listens_to(part, channel)) ||
            has_living_voice(engine, part))
            continue;
        for (Instrument *instrument = part->instruments; instrument; instrument = instrument->older)
            instrument_end_tails(instrument, TAIL_FADE_S);
        end_insert_tails(&engine->mixer, INSERT_ON_1 + index);
    }
    if (engine->pool.counted > 0 || !engine->mixer.was_sounding)
        return;
    end_insert_tails(&engine->mixer, INSERT_ON_MASTER);
    for (int i = 0; i < SEND_EFFECTS; i++)
        effect_slot_end_tail(&engine->mixer.sends[i], TAIL_FADE_S);
}

static void aim_part(Part *part)
{
    const float *params = part->controls.value;
    float gain = db_to_gain(params[P_PART_VOLUME]);
    float sides[2];
    pan_gains(params[P_PART_PAN], sides);
    gain_ramp_aim(&part->gain, gain * sides[0], gain * sides[1], !part->was_sounding);
    for (int i = 0; i < SEND_EFFECTS; i++)
        gain_ramp_aim(&part->sends[i], params[P_PART_SEND_1 + i], params[P_PART_SEND_1 + i],
                      !part->was_sounding);
}

static void aim_master(Engine *engine)
{
    Mixer *mixer = &engine->mixer;
    bool at_once = !mixer->was_sounding;
    if (at_once || engine->timing.frame >= engine->system.gain_rise_frame)
        mixer->system_gain =
            lerp(mixer->system_gain, engine->system.gain, at_once ? 1 : engine->timing.glide_share);
    float fade = smoothstep(mixer->output_fade);
    float level_db = engine->master.value[P_MASTER_VOLUME] + offset_of(&engine->offsets, P_OFFSET_LEVEL);
    float gain = db_to_gain(level_db) * mixer->system_gain * fade;
    gain_ramp_aim(&mixer->output_gain, gain, gain, at_once);
    gain_ramp_aim(&mixer->fade_gain, fade, fade, at_once);
    for (int from = 0; from < SEND_EFFECTS; from++) {
        for (int to = from + 1; to < SEND_EFFECTS; to++) {
            float share = mixer->sends[from].controls.value[P_SEND_TO_2 + to - 1];
            gain_ramp_aim(&mixer->send_feeds[from][to], share, share, at_once);
        }
    }
}

/* What is silent is not aimed. It is aimed when it is next rendered, with the settings of that frame. */
void mixer_tick(Engine *engine)
{
    Mixer *mixer = &engine->mixer;
    mixer_place_inserts(engine);
    for (int i = 0; i < INSERT_EFFECTS; i++)
        effect_slot_tick(&mixer->inserts[i], was_sounding_at(engine, mixer->insert_places[i]),
                         &engine->timing, &engine->notices);
    for (int i = 0; i < SEND_EFFECTS; i++)
        effect_slot_tick(&mixer->sends[i], mixer->was_sounding, &engine->timing, &engine->notices);
    if (engine->must_fade_out)
        mixer->output_fade = max_of(0, mixer->output_fade - engine->timing.tick_s / FADE_OUT_S);
    if (!mixer->was_sounding)
        return;
    for (int index = 0; index < MAX_PARTS; index++) {
        Part *part = &engine->parts[index];
        part->was_sounding = part->was_sounding && has_sound(engine, index);
        if (part->was_sounding)
            aim_part(part);
    }
    mixer->was_sounding = mixer_is_sounding(engine);
    aim_master(engine);
}

static void run_inserts(Engine *engine, int place, Bus *bus, bool is_fed, Span span)
{
    for (int i = 0; i < INSERT_EFFECTS; i++) {
        EffectSlot *slot = &engine->mixer.inserts[i];
        if (engine->mixer.insert_places[i] != place || !effect_slot_is_used(slot))
            continue;
        Bus input = *bus;
        bus_clear(bus);
        effect_slot_run(slot, &input, is_fed, bus, bus, span, &engine->timing);
        is_fed |= slot->is_awake;
    }
}

/* The inputs of the sends. */
typedef struct {
    Bus buses[SEND_EFFECTS];
    bool is_fed[SEND_EFFECTS];
} SendInputs;

static void feed_send(SendInputs *sends, int index, const Bus *from, const GainRamp *share, Span span)
{
    if (share->start[0] == 0 && share->end[0] == 0)
        return;
    sends->is_fed[index] = true;
    bus_add(&sends->buses[index], from, share, span);
}

static void run_sends(Engine *engine, SendInputs *sends, Bus *mix, Span span)
{
    for (int i = 0; i < SEND_EFFECTS; i++) {
        EffectSlot *slot = &engine->mixer.sends[i];
        if (!slot->is_awake && !(sends->is_fed[i] && slot->playing.effect))
            continue;
        Bus returned;
        bus_clear(&returned);
        effect_slot_run(slot, &sends->buses[i], sends->is_fed[i], &returned, &returned, span,
                        &engine->timing);
        bus_add(mix, &returned, &unit_gain, span);
        for (int to = i + 1; to < SEND_EFFECTS; to++)
            feed_send(sends, to, &returned, &engine->mixer.send_feeds[i][to], span);
    }
}

static void render_part(Engine *engine, int index, Bus *output, Span span)
{
    Part *part = &engine->parts[index];
    if (!part->was_sounding)
        aim_part(part);
    part->was_sounding = true;
    Bus bus;
    bus_clear(&bus);
    for (Instrument *instrument = part->instruments; instrument; instrument = instrument->older)
        if (instrument_is_sounding(instrument))
            patch_mixer_render(engine, instrument, &bus, span);
    run_inserts(engine, INSERT_ON_1 + index, &bus, part_is_sounding(part), span);
    bus_clear(output);
    bus_add(output, &bus, &part->gain, span);
    meter_feed(&engine->mixer.meters[index], bus_peak(output, span.frames));
}

static void write_out(const Bus *bus, float *left, float *right, uint32_t start, Span span)
{
    memcpy(left + start, bus->left, span.frames * sizeof *left);
    memcpy(right + start, bus->right, span.frames * sizeof *right);
}

static void render_mix(Engine *engine, const Outputs *outputs, uint32_t start, Bus *output, Span span)
{
    Mixer *mixer = &engine->mixer;
    if (!mixer->was_sounding)
        aim_master(engine);
    mixer->was_sounding = true;
    Bus mix;
    bus_clear(&mix);
    SendInputs sends = {0};
    bool is_fed = false;
    for (int index = 0; index < MAX_PARTS; index++) {
        if (!has_sound(engine, index))
            continue;
        Bus bus;
        render_part(engine, index, &bus, span);
        bus_add(&mix, &bus, &unit_gain, span);
        is_fed = true;
        for (int i = 0; i < SEND_EFFECTS; i++)
            feed_send(&sends, i, &bus, &engine->parts[index].sends[i], span);
        if (index < outputs->part_count) {
            bus_scale(&bus, (Ramp){mixer->fade_gain.start[0], mixer->fade_gain.end[0]}, span);
            write_out(&bus, outputs->parts[2 * index], outputs->parts[2 * index + 1], start, span);
        }
    }
    run_sends(engine, &sends, &mix, span);
    for (int i = 0; i < SEND_EFFECTS; i++)
        is_fed |= mixer->sends[i].is_awake;
    run_inserts(engine, INSERT_ON_MASTER, &mix, is_fed, span);
    bus_add(output, &mix, &mixer->output_gain, span);
}

void mixer_render(Engine *engine, const Outputs *outputs, uint32_t start, Span span)
{
    Bus output;
    bus_clear(&output);
    for (int i = 0; i < outputs->part_count; i++)
        write_out(&output, outputs->parts[2 * i], outputs->parts[2 * i + 1], start, span);
    if (engine->mixer.was_sounding || engine->pool.in_use > 0)
        render_mix(engine, outputs, start, &output, span);
    if (engine->master.value[P_MASTER_LIMITER] == SWITCH_ON)
        limiter_process(&engine->mixer.limiter, output.left, output.right, span.frames);
    meter_feed(&engine->mixer.meters[METER_LEFT], side_peak(output.left, span.frames));
    meter_feed(&engine->mixer.meters[METER_RIGHT], side_peak(output.right, span.frames));
    write_out(&output, outputs->left, outputs->right, start, span);
}
