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

static void publish_input(Engine *engine)
{
    Monitor *monitor = &engine->monitor;
    for (int place = 0; place <= MIDI_CHANNELS; place++) {
        const Channel *channel = &engine->channels[place == 0 ? OMNI_CHANNEL : place - 1];
        _Atomic float *shown = &monitor->controls[(size_t)place * SHOWN_CONTROLS];
        put(&shown[SHOWN_BEND], channel->controls.target[CONTROL_BEND] / MIDI_MAX);
        put(&shown[SHOWN_WHEEL], channel->controls.target[CC_WHEEL] / MIDI_MAX);
        put(&shown[SHOWN_SUSTAIN], channel_is_on(channel, CC_SUSTAIN));
    }
    for (int word = 0; word < KEY_WORDS; word++) {
        uint64_t keys = 0;
        for (int channel = 0; channel < MIDI_CHANNELS; channel++)
            keys |= engine->channels[channel].keys_down[word];
        atomic_store_explicit(&monitor->keys_down[word], keys, memory_order_relaxed);
    }
    atomic_store_explicit(&monitor->shown_message_count, monitor->message_count, memory_order_relaxed);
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
    for (unsigned left = subjects & ((1U << MAX_PARTS) - 1); left; left &= left - 1)
        publish_part(engine, __builtin_ctz(left));
    if (subjects >> MONITOR_INPUT & 1)
        publish_input(engine);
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

bool monitor_read_input(const Monitor *monitor, InputReading *reading)
{
    if (!is_shown(monitor, MONITOR_INPUT))
        return false;
    for (int i = 0; i < MONITOR_CONTROLS; i++)
        reading->controls[i] = take(&monitor->controls[i]);
    reading->key_count = 0;
    for (int word = 0; word < KEY_WORDS; word++) {
        uint64_t keys = atomic_load_explicit(&monitor->keys_down[word], memory_order_relaxed);
        for (; keys; keys &= keys - 1)
            reading->keys[reading->key_count++] = (float)(word * KEYS_IN_WORD + __builtin_ctzll(keys));
    }
    reading->message_count = atomic_load_explicit(&monitor->shown_message_count, memory_order_relaxed);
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
