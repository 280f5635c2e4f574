/* Instruments -> parts -> master volume -> limiter. Audio thread. */
#include "engine/engine.h"

#define FADE_OUT_S (0.8F * PADLOOM_FADE_OUT_MS / 1000)

static void aim_instrument(Instrument *instrument)
{
    const float *part = instrument->part->controls.value;
    float gain = db_to_gain(part[P_PART_VOLUME] + instrument->controls.value[P_PATCH_VOLUME]);
    float sides[2];
    pan_gains(part[P_PART_PAN], sides);
    gain_ramp_aim(&instrument->gain, gain * sides[0], gain * sides[1], !instrument->was_sounding);
    instrument->was_sounding = instrument->voice_count > 0;
}

void mixer_aim(Engine *engine)
{
    for (Part *part = engine->parts; part < engine->parts + MAX_PARTS; part++)
        for (Instrument *instrument = part->instruments; instrument; instrument = instrument->older)
            aim_instrument(instrument);

    if (engine->must_fade_out)
        engine->output_fade = max_of(0, engine->output_fade - engine->timing.tick_s / FADE_OUT_S);
    engine->system_gain =
        lerp(engine->system_gain, engine->system.gain, engine->was_sounding ? engine->timing.glide_share : 1);
    float gain = db_to_gain(engine->master.value[P_MASTER_VOLUME]) * engine->system_gain *
                 smoothstep(engine->output_fade);
    gain_ramp_aim(&engine->output_gain, gain, gain, !engine->was_sounding);
    gain_ramp_aim(&engine->fade_gain, smoothstep(engine->output_fade), smoothstep(engine->output_fade),
                  !engine->was_sounding);
    engine->was_sounding = engine_is_sounding(engine);
}

static void add_instrument(Engine *engine, Instrument *instrument, Bus *mix, Span span)
{
    for (const Layer *layer = instrument->layers; layer; layer = layer->next)
        renderer_add_layer(&engine->renderer, layer, span.frames, &engine->timing);
    Bus bus;
    bus_clear(&bus);
    renderer_collect(&engine->renderer, &bus, span.frames);
    if (!instrument->was_sounding) /* It began within this tick, perhaps with settings newer than the ramp. */
        aim_instrument(instrument);
    bus_add(mix, &bus, &instrument->gain, span);
}

static void write_out(const Bus *bus, float *left, float *right, uint32_t start, Span span)
{
    memcpy(left + start, bus->left, span.frames * sizeof *left);
    memcpy(right + start, bus->right, span.frames * sizeof *right);
}

static void add_part(Engine *engine, int index, Bus *mix, const Outputs *outputs, uint32_t start, Span span)
{
    const Part *part = &engine->parts[index];
    bool has_output = index < outputs->part_count;
    if (!has_output && !part_is_sounding(part))
        return;
    Bus bus;
    bus_clear(&bus);
    for (Instrument *instrument = part->instruments; instrument; instrument = instrument->older)
        if (instrument->voice_count > 0)
            add_instrument(engine, instrument, &bus, span);
    bus_add(mix, &bus, &(GainRamp){{1, 1}, {1, 1}}, span);
    if (has_output) {
        Bus faded;
        bus_clear(&faded);
        bus_add(&faded, &bus, &engine->fade_gain, span);
        write_out(&faded, outputs->parts[2 * index], outputs->parts[2 * index + 1], start, span);
    }
}

void mixer_render(Engine *engine, const Outputs *outputs, uint32_t start, Span span)
{
    Bus output;
    bus_clear(&output);
    if (engine_is_sounding(engine) || outputs->part_count > 0) {
        Bus mix;
        bus_clear(&mix);
        for (int part = 0; part < MAX_PARTS; part++)
            add_part(engine, part, &mix, outputs, start, span);
        bus_add(&output, &mix, &engine->output_gain, span);
    }
    if (engine->master.value[P_MASTER_LIMITER] == SWITCH_ON)
        limiter_process(&engine->limiter, output.left, output.right, span.frames);
    write_out(&output, outputs->left, outputs->right, start, span);
}
