/* Everything that the audio thread touches. Only the rings and the atomics are shared with other threads. */
#pragma once

#include "base/ring.h"
#include "dsp/limiter.h"
#include "engine/messages.h"
#include "engine/pool.h"
#include "engine/renderer.h"
#include "padloom/padloom.h"

/* Offline, the engine calls this whenever it may need a table, and it returns once all that are being
 * played are on offer. */
typedef struct {
    void (*wait)(void *user);
    void *user;
} TableWaiter;

/* After the sixteen MIDI channels comes one that hears them all, for the parts that do. */
enum { OMNI_CHANNEL = MIDI_CHANNELS };

typedef struct {
    Ring commands;
    Ring notices;
    atomic_int voice_count;
    _Atomic float load;

    TableWaiter table_waiter; /* empty when live */
    Timing timing;
    Random random;
    uint64_t note_serial;
    Controls master;
    Channel channels[MIDI_CHANNELS + 1];
    Part parts[MAX_PARTS];
    GainRamp output_gain;
    bool must_fade_out;
    float output_fade;
    bool was_sounding;
    Limiter limiter;
    Renderer renderer;
    VoicePool pool;
} Engine;

/* Control thread. NULL when memory runs out. */
Engine *engine_new(uint32_t rate_hz, uint64_t seed, TableWaiter table_waiter);

/* Control thread, with the audio thread stopped. Frees the instruments that the engine holds, but not
 * what is in its rings. Accepts NULL. */
void engine_free(Engine *engine);

/* Applies the waiting commands, then renders, with each event at its frame. */
void engine_process(Engine *engine, const PadloomMidiEvent *events, size_t event_count, float *left,
                    float *right, uint32_t frames);

static inline bool engine_is_sounding(const Engine *engine)
{
    return engine->pool.in_use > 0;
}

/* Brings a set's tables up to date for a voice that has just entered a zone. */
static inline void engine_fetch_tables(Engine *engine, TableSet *set)
{
    if (engine->table_waiter.wait)
        engine->table_waiter.wait(engine->table_waiter.user);
    table_set_collect(set);
}

/* The engine's parts, each in the file of that name. */
void commands_apply(Engine *engine);
void midi_apply(Engine *engine, const uint8_t *bytes, size_t size);
void tick_begin(Engine *engine);
bool tick_modulate_tables(Engine *engine, Layer *layer); /* returns whether they must change */
void mixer_aim(Engine *engine);
void mixer_render(Engine *engine, float *left, float *right, Span span);
