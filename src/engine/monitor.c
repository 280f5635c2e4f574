#include "engine/monitor.h"

#include "engine/modulation/shared_targets.h"

static void put(_Atomic float *place, float value)
{
    atomic_store_explicit(place, value, memory_order_relaxed);
}

static float take(const _Atomic float *place)
{
    return atomic_load_explicit(place, memory_order_relaxed);
}

/* Each route has its own `cc`, and an LFO or an envelope runs only while a route reads it. */
static bool has_value(const Matrix *matrix, int source)
{
    if (source >= FROM_LFO_1 && source <= FROM_ENV_2)
        return matrix->used >> (source - FROM_LFO_1) & 1;
    return source != FROM_CC;
}

static void publish_part(Engine *engine, int part)
{
    const Instrument *instrument = engine->parts[part].instrument;
    RouteInputs inputs = instrument ? shared_inputs(engine, instrument) : (RouteInputs){0};
    for (int route = 0; route < MAX_ROUTES; route++)
        put(&engine->monitor.changes[part][route],
            instrument && matrix_route_is_on(inputs.matrix, route) ? routes_change(&inputs, route) : 0);
    for (int source = 0; source < ROUTE_SOURCES_COUNT; source++)
        put(&engine->monitor.sources[part][source],
            instrument && has_value(inputs.matrix, source) ? routes_source(&inputs, source, 0) : 0);
}

static void publish_output(Monitor *monitor, const Outputs *outputs, uint32_t frames)
{
    uint32_t written = atomic_load_explicit(&monitor->written_frames, memory_order_relaxed);
    for (uint32_t i = 0; i < frames; i++) {
        put(&monitor->samples[0][(written + i) % MONITOR_KEPT_FRAMES], outputs->left[i]);
        put(&monitor->samples[1][(written + i) % MONITOR_KEPT_FRAMES], outputs->right[i]);
    }
    atomic_store_explicit(&monitor->written_frames, written + frames, memory_order_release);
    if (monitor->unbroken_frames < MONITOR_WINDOW_FRAMES)
        monitor->unbroken_frames += frames;
}

void monitor_publish(Engine *engine, const Outputs *outputs, uint32_t frames)
{
    Monitor *monitor = &engine->monitor;
    unsigned subjects = atomic_load_explicit(&monitor->watched, memory_order_relaxed);
    for (unsigned left = subjects & ~(1U << MONITOR_OUTPUT); left; left &= left - 1)
        publish_part(engine, __builtin_ctz(left));
    if (subjects >> MONITOR_OUTPUT & 1)
        publish_output(monitor, outputs, frames);
    else
        monitor->unbroken_frames = 0;
    if (monitor->unbroken_frames < MONITOR_WINDOW_FRAMES)
        subjects &= ~(1U << MONITOR_OUTPUT);
    atomic_store_explicit(&monitor->shown, subjects, memory_order_release);
}

void monitor_watch(Monitor *monitor, unsigned subjects)
{
    atomic_store_explicit(&monitor->watched, subjects, memory_order_relaxed);
}

static bool is_shown(const Monitor *monitor, int subject)
{
    return atomic_load_explicit(&monitor->shown, memory_order_acquire) >> subject & 1;
}

bool monitor_read_part(const Monitor *monitor, int part, ModulationReading *reading)
{
    if (!is_shown(monitor, part))
        return false;
    for (int route = 0; route < MAX_ROUTES; route++)
        reading->changes[route] = take(&monitor->changes[part][route]);
    for (int source = 0; source < ROUTE_SOURCES_COUNT; source++)
        reading->sources[source] = take(&monitor->sources[part][source]);
    return true;
}

bool monitor_read_output(const Monitor *monitor, int side, float samples[MONITOR_WINDOW_FRAMES])
{
    if (!is_shown(monitor, MONITOR_OUTPUT))
        return false;
    uint32_t start =
        atomic_load_explicit(&monitor->written_frames, memory_order_acquire) - MONITOR_WINDOW_FRAMES;
    for (uint32_t i = 0; i < MONITOR_WINDOW_FRAMES; i++)
        samples[i] = take(&monitor->samples[side][(start + i) % MONITOR_KEPT_FRAMES]);
    return true;
}
