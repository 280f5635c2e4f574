#include "engine/mix/patch_mixer.h"

#include "engine/modulation/shared_targets.h"

#define REROUTING_S 0.03F

static void aim(const Engine *engine, Instrument *instrument, float tick_s)
{
    bool at_once = !instrument->was_sounding;
    const float *params = instrument->routed ? instrument->routed : instrument->controls.value;
    float gain = db_to_gain(params[P_PATCH_VOLUME] +
                            engine->master.value[P_MASTER_MATCH_LEVELS] * params[P_PATCH_MATCH_GAIN]);
    gain_ramp_aim(&instrument->gain, gain, gain, at_once);
    for (int i = 0; i < PATCH_EFFECTS; i++) {
        float route = instrument->effects[i].controls.value[P_FX_ROUTE];
        float step = at_once ? 1 : tick_s / REROUTING_S;
        Ramp *dry = &instrument->dry_to_next[i], *wet = &instrument->wet_to_next[i];
        ramp_aim(dry, approach(dry->end, route == ROUTE_NEXT, step), at_once);
        ramp_aim(wet, approach(wet->end, route != ROUTE_OUTPUT, step), at_once);
    }
}

void patch_mixer_tick(Engine *engine, Instrument *instrument)
{
    shared_follow_routes(engine, instrument, instrument->was_sounding ? engine->timing.glide_share : 1);
    for (int i = 0; i < PATCH_EFFECTS; i++)
        effect_slot_tick(&instrument->effects[i], instrument->was_sounding, &engine->timing,
                         &engine->notices);
    instrument->was_sounding &= instrument_is_sounding(instrument);
    if (instrument->was_sounding)
        aim(engine, instrument, engine->timing.tick_s);
}

/* Adds the layers whose outputs lie from `first` to `last`, and returns whether any has a voice. */
static bool add_layers(Engine *engine, const Instrument *instrument, int first, int last, Bus *bus, Span span)
{
    bool has_voices = false;
    for (const Layer *layer = instrument->layers; layer; layer = layer->next) {
        if (layer->voices && layer->output >= first && layer->output <= last) {
            batcher_add_layer(&engine->batcher, layer, span.frames, &engine->timing);
            has_voices = true;
        }
    }
    batcher_collect(&engine->batcher, bus, span.frames, &engine->timing);
    return has_voices;
}

/* Where a sound goes that is shared between the next effect and the output. Only while it moves from one to
 * the other does it need a bus of its own, and share_out(). */
static Bus *bus_for(Ramp to_next, Bus *next, Bus *output, Bus *own)
{
    if (next == output || ramp_stays_at(to_next, 0))
        return output;
    if (ramp_stays_at(to_next, 1))
        return next;
    bus_clear(own);
    return own;
}

static void share_out(const Bus *from, Ramp to_next, Bus *next, Bus *output, Span span)
{
    if (from == next || from == output)
        return;
    float start = smoothstep(to_next.start), end = smoothstep(to_next.end);
    bus_add(next, from, &(GainRamp){{start, start}, {end, end}}, span);
    bus_add(output, from, &(GainRamp){{1 - start, 1 - start}, {1 - end, 1 - end}}, span);
}

void patch_mixer_render(Engine *engine, Instrument *instrument, Bus *sum, BlockMode mode, Span span)
{
    if (!instrument->was_sounding || instrument->matrix.is_stale)
        shared_follow_routes(engine, instrument, !instrument->was_sounding);
    if (!instrument->was_sounding)
        aim(engine, instrument, 0);
    instrument->was_sounding = true;
    int used = PATCH_EFFECTS;
    while (used > 0 && !effect_slot_is_used(&instrument->effects[used - 1]))
        used--;

    Bus output, chain[2], moving[2];
    bus_clear(&output);
    add_layers(engine, instrument, used, OUTPUT_DRY, &output, span);
    bool is_fed = false;
    if (used > 0)
        bus_clear(&chain[0]);
    for (int i = 0; i < used; i++) {
        Bus *input = &chain[i % 2], *next = i + 1 < used ? &chain[1 - i % 2] : &output;
        is_fed |= add_layers(engine, instrument, i, i, input, span);
        if (next != &output)
            bus_clear(next);
        Bus *dry = bus_for(instrument->dry_to_next[i], next, &output, &moving[0]);
        Bus *wet = bus_for(instrument->wet_to_next[i], next, &output, &moving[1]);
        effect_slot_run(&instrument->effects[i], input, is_fed, dry, wet, span, &engine->timing);
        share_out(dry, instrument->dry_to_next[i], next, &output, span);
        share_out(wet, instrument->wet_to_next[i], next, &output, span);
        is_fed |= instrument->effects[i].is_awake;
    }
    bus_give(sum, &output, &instrument->gain, span, mode);
}
