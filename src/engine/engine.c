#include "engine/engine.h"

#include <stdlib.h>

#include "base/clock.h"
#include "base/memory.h"
#include "dsp/denormals.h"

enum { COMMAND_CAPACITY = 4096, NOTICE_CAPACITY = 4096 };

#define GLIDE_S 0.005F
#define LOAD_AVERAGING_S 0.3

Engine *engine_new(uint32_t rate_hz, uint64_t seed, TableWaiter table_waiter)
{
    Engine *engine = memory_new_resident(sizeof *engine);
    if (!engine)
        return NULL;
    if (!ring_init(&engine->commands, sizeof(EngineCommand), COMMAND_CAPACITY) ||
        !ring_init(&engine->notices, sizeof(Notice), NOTICE_CAPACITY)) {
        engine_free(engine);
        return NULL;
    }
    engine->table_waiter = table_waiter;
    float tick_s = (float)TICK_FRAMES / (float)rate_hz;
    engine->timing = (Timing){.rate_hz = (float)rate_hz,
                              .frame_s = 1 / (float)rate_hz,
                              .tick_s = tick_s,
                              .glide_share = 1 - expf(-tick_s / GLIDE_S)};
    engine->random = random_mix(seed);
    engine->output_fade = 1;
    controls_init(&engine->master, SCOPE_MASTER, 1, NULL);
    for (int i = 0; i <= OMNI_CHANNEL; i++)
        channel_init(&engine->channels[i]);
    for (int i = 0; i < MAX_PARTS; i++)
        controls_init(&engine->parts[i].controls, SCOPE_PART, 1, NULL);
    limiter_init(&engine->limiter, (float)rate_hz);
    renderer_init(&engine->renderer, kernel_choose());
    pool_init(&engine->pool);
    return engine;
}

void engine_free(Engine *engine)
{
    if (!engine)
        return;
    for (Part *part = engine->parts; part < engine->parts + MAX_PARTS; part++) {
        while (part->instruments) {
            Instrument *instrument = part->instruments;
            part->instruments = instrument->older;
            instrument_free(instrument);
        }
    }
    ring_destroy(&engine->commands);
    ring_destroy(&engine->notices);
    free(engine);
}

static void render(Engine *engine, float *left, float *right, uint32_t frames)
{
    for (uint32_t done = 0; done < frames;) {
        Span span = {(int)(engine->timing.frame % TICK_FRAMES), frames_left_in_tick(engine->timing.frame)};
        if ((uint32_t)span.frames > frames - done)
            span.frames = (int)(frames - done);
        if (span.offset == 0)
            tick_begin(engine);
        mixer_render(engine, left + done, right + done, span);
        engine->timing.frame += span.frames;
        done += span.frames;
    }
}

static void record_load(Engine *engine, double busy_s, uint32_t frames)
{
    double block_s = frames * (double)engine->timing.frame_s;
    double load = atomic_load_explicit(&engine->load, memory_order_relaxed);
    load = (load * LOAD_AVERAGING_S + busy_s) / (LOAD_AVERAGING_S + block_s);
    atomic_store_explicit(&engine->load, (float)load, memory_order_relaxed);
}

void engine_process(Engine *engine, const PadloomMidiEvent *events, size_t event_count, float *left,
                    float *right, uint32_t frames)
{
    double start_s = clock_now_s();
    FloatMode float_mode = denormals_flush();
    commands_apply(engine);
    uint32_t done = 0;
    for (size_t i = 0; i < event_count; i++) {
        uint32_t frame = events[i].frame < frames ? events[i].frame : frames;
        if (frame > done) {
            render(engine, left + done, right + done, frame - done);
            done = frame;
        }
        midi_apply(engine, events[i].bytes, events[i].size);
    }
    render(engine, left + done, right + done, frames - done);
    atomic_store_explicit(&engine->voice_count, engine->pool.counted, memory_order_relaxed);
    record_load(engine, clock_now_s() - start_s, frames);
    denormals_restore(float_mode);
}
