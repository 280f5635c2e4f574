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
    float gain = db_to_gain(engine->master.value[P_MASTER_VOLUME]) * smoothstep(engine->output_fade);
    gain_ramp_aim(&engine->output_gain, gain, gain, !engine->was_sounding);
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

void mixer_render(Engine *engine, float *left, float *right, Span span)
{
    Bus output;
    bus_clear(&output);
    if (engine_is_sounding(engine)) {
        Bus mix;
        bus_clear(&mix);
        for (Part *part = engine->parts; part < engine->parts + MAX_PARTS; part++)
            for (Instrument *instrument = part->instruments; instrument; instrument = instrument->older)
                if (instrument->voice_count > 0)
                    add_instrument(engine, instrument, &mix, span);
        bus_add(&output, &mix, &engine->output_gain, span);
    }
    if (engine->master.value[P_MASTER_LIMITER] == SWITCH_ON)
        limiter_process(&engine->limiter, output.left, output.right, span.frames);
    memcpy(left, output.left, span.frames * sizeof *left);
    memcpy(right, output.right, span.frames * sizeof *right);
}
