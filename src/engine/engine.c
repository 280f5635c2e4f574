#include "engine/engine.h"

#include <float.h>
#include <stdlib.h>

#include "base/clock.h"
#include "base/memory.h"
#include "base/pages.h"
#include "dsp/denormals.h"
#include "engine/backlog.h"
#include "engine/commands.h"
#include "engine/edits.h"
#include "engine/mix/mixer.h"
#include "engine/monitor.h"
#include "engine/parameter_id.h"
#include "engine/tick.h"
#include "engine/time/sequencer.h"
#include "params/travel.h"
#include "params/value.h"

enum { COMMAND_CAPACITY = 4096, NOTICE_CAPACITY = 4096 };

#define GLIDE_S 0.005F
#define CLOCK_CATCH_UP 0.02 /* of real time */
#define LOAD_AVERAGING_S 0.3

Engine *engine_new(uint32_t rate_hz, uint64_t seed, OfflineHooks offline)
{
    Engine *engine = memory_new_resident(sizeof *engine);
    if (!engine)
        return NULL;
    if (!ring_init(&engine->commands, sizeof(EngineCommand), COMMAND_CAPACITY) ||
        !ring_init(&engine->notices, sizeof(Notice), NOTICE_CAPACITY) ||
        !mixer_init(&engine->mixer, (float)rate_hz)) {
        engine_free(engine);
        return NULL;
    }
    pages_touch_code();
    engine->offline = offline;
    engine->source_memory.offline = &engine->offline;
    engine->governor = governor_new();
    float tick_s = (float)TICK_FRAMES / (float)rate_hz;
    engine->timing = (Timing){.rate_hz = (float)rate_hz,
                              .frame_s = 1 / (float)rate_hz,
                              .tick_s = tick_s,
                              .glide_share = 1 - expf(-tick_s / GLIDE_S),
                              .offsets = &engine->offsets};
    engine->random = random_mix(seed);

    controls_init(&engine->master, SCOPE_MASTER, 1, NULL);
    offsets_init(&engine->offsets);
    for (int i = 0; i <= OMNI_CHANNEL; i++) {
        engine->channels[i].index = i;
        channel_restart(&engine->channels[i]);
    }
    system_state_init(&engine->system);
    for (int i = 0; i < MAX_PARTS; i++) {
        controls_init(&engine->parts[i].controls, SCOPE_PART, 1, NULL);
        engine->parts[i].offsets = &engine->offsets;
    }
    batcher_init(&engine->batcher, kernel_choose());
    pool_init(&engine->pool);
    return engine;
}

void engine_free(Engine *engine)
{
    if (!engine)
        return;
    for (Part *part = engine->parts; part < engine->parts + MAX_PARTS; part++) {
        lists_free(part->lists, PART_PARAM_COUNT);
        while (part->instruments) {
            Instrument *instrument = part->instruments;
            part->instruments = instrument->older;
            instrument_free(instrument);
        }
    }
    mixer_destroy(&engine->mixer);
    lists_free(engine->master_lists, MASTER_PARAM_COUNT);
    free(engine->bindings);
    ring_destroy(&engine->commands);
    ring_destroy(&engine->notices);
    free(engine);
}

static void settle_if_offline(Engine *engine)
{
    if (engine->offline.settle && (engine->has_notified || engine->backlog.waiting_parts))
        engine->offline.settle(engine->offline.user);
    engine->has_notified = false;
}

static void render(Engine *engine, const Outputs *outputs, uint32_t from, uint32_t to)
{
    while (from < to) {
        commands_apply_due(engine);
        settle_if_offline(engine);
        sequencers_run(engine);
        uint64_t frame = engine->timing.frame;
        uint64_t frames = to - from;
        if (engine->timed_count > 0 && engine->timed[engine->timed_count - 1].frame - frame < frames)
            frames = engine->timed[engine->timed_count - 1].frame - frame;
        Span span = {(int)(frame % TICK_FRAMES), frames_left_in_tick(frame)};
        if (frames < (uint64_t)span.frames)
            span.frames = (int)frames;
        if (span.offset == 0)
            tick_begin(engine);
        if (engine->step_frame < frame + span.frames) /* The tick itself may have lifted keys. */
            span.frames = engine->step_frame > frame ? (int)(engine->step_frame - frame) : 1;
        mixer_render(engine, outputs, from, span);
        engine->timing.frame += span.frames;
        from += span.frames;
    }
}

/* A block can only start late, so the earliest starts tell the truth; later ones are believed slowly. */
static void record_time(Engine *engine, double now_s, uint32_t frames)
{
    double zero_s = now_s - (double)engine->timing.frame / engine->timing.rate_hz;
    double known_s = atomic_load_explicit(&engine->frame_zero_s, memory_order_relaxed);
    double block_s = frames * (double)engine->timing.frame_s;
    bool has_stalled = zero_s - known_s > 4 * block_s + 0.02;
    atomic_store_explicit(&engine->frame_zero_s,
                          has_stalled ? zero_s : fmin(zero_s, known_s + CLOCK_CATCH_UP * block_s),
                          memory_order_relaxed);
    atomic_store_explicit(&engine->block_frames, frames, memory_order_relaxed);
}

static void record_load(Engine *engine, double busy_s, uint32_t frames)
{
    double block_s = frames * (double)engine->timing.frame_s;
    double load = atomic_load_explicit(&engine->load, memory_order_relaxed);
    load = (load * LOAD_AVERAGING_S + busy_s) / (LOAD_AVERAGING_S + block_s);
    atomic_store_explicit(&engine->load, (float)load, memory_order_relaxed);
    governor_observe(&engine->governor, busy_s, block_s, engine->pool.counted,
                     engine->offline.settle ? 0 : engine->master.value[P_MASTER_MAX_LOAD]);
}

void engine_set_offline(Engine *engine, OfflineHooks offline)
{
    engine->offline = offline;
    engine->governor = governor_new();
}

void engine_take_controllers(Engine *engine, const Engine *from)
{
    for (int index = 0; index <= OMNI_CHANNEL; index++)
        for (int control = 0; control < CONTROL_BEND; control++)
            if (control != CC_SUSTAIN && control != CC_SOSTENUTO)
                channel_set(&engine->channels[index], control,
                            from->channels[index].controls.target[control]);
    engine->system.gain = from->system.gain;
    for (int i = 0; i < OFFSET_COUNT; i++)
        edits_set_host_offset(engine, FIRST_OFFSET + i, from->offsets.host_shares[i]);
}

static void take_parameter(Engine *engine, const PadloomParameterEvent *event)
{
    Input input = {.kind = INPUT_AUTOMATION};
    if (!parameter_id_read(event->id, &input.address) || isnan(event->value))
        return;
    const ParamSpec *spec = param_spec(input.address);
    input.number = param_snap(spec, (float)fmin(fmax(event->value, -FLT_MAX), FLT_MAX));
    backlog_take(engine, input, NULL);
}

void engine_process(Engine *engine, Events events, const Outputs *outputs, uint32_t frames)
{
    double start_s = clock_now_s();
    FloatMode float_mode = denormals_flush();
    if (engine->timing.frame == 0 && frames > 0)
        pages_touch_stack();
    record_time(engine, start_s, frames);
    commands_apply(engine);
    settle_if_offline(engine);
    uint32_t done = 0;
    for (size_t midi = 0, parameter = 0; midi < events.midi_count || parameter < events.parameter_count;) {
        bool is_midi =
            parameter == events.parameter_count ||
            (midi < events.midi_count && events.midi[midi].frame < events.parameters[parameter].frame);
        uint32_t frame = is_midi ? events.midi[midi].frame : events.parameters[parameter].frame;
        frame = frame < frames ? frame : frames;
        render(engine, outputs, done, frame);
        done = frame > done ? frame : done;
        if (is_midi) {
            backlog_take(engine, (Input){INPUT_MIDI, .size = events.midi[midi].size},
                         events.midi[midi].bytes);
            midi++;
        } else {
            take_parameter(engine, &events.parameters[parameter++]);
        }
        settle_if_offline(engine);
    }
    render(engine, outputs, done, frames);
    settle_if_offline(engine);
    atomic_store_explicit(&engine->voice_count, engine->pool.counted, memory_order_relaxed);
    atomic_store_explicit(&engine->tempo_bpm, engine->timing.tempo_bpm, memory_order_relaxed);
    atomic_store(&engine->commands_done, engine->commands_seen);
    atomic_store(&engine->frames_done, engine->timing.frame);
    meters_publish(engine->mixer.meters, (float)frames * engine->timing.frame_s);
    monitor_publish(engine, outputs, frames);
    record_load(engine, clock_now_s() - start_s, frames);
    denormals_restore(float_mode);
}

bool engine_take_activity(Engine *engine)
{
    uint64_t progress = engine->commands_seen + engine->monitor.message_count;
    bool is_active = progress != engine->progress_seen || engine->has_wanted_tables ||
                     engine->pool.in_use > 0 || !ring_is_empty(&engine->notices);
    engine->progress_seen = progress;
    engine->has_wanted_tables = false;
    for (int meter = 0; meter < METER_COUNT && !is_active; meter++)
        is_active = meter_read(&engine->mixer.meters[meter]) > 0;
    return is_active;
}
