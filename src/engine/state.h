/* Everything that the audio thread touches. Only the rings and the atomics are shared with other threads. */
#pragma once

#include "base/ring.h"
#include "engine/governor.h"
#include "engine/messages.h"
#include "engine/midi/binding_list.h"
#include "engine/mix/mixer_state.h"
#include "engine/monitor_state.h"
#include "engine/time/tempo.h"
#include "engine/voice/batches.h"
#include "engine/voice/pool.h"
#include "padloom/padloom.h"

/* What system messages have set. */
typedef struct {
    float gain;
    uint64_t gain_rise_frame; /* until which the gain stays down after a reset, as the last sound fades */
    float fine_cents, coarse_cents;
    float key_pitches[MIDI_KEYS]; /* NaN where the tuning decides */
    bool is_sensing;
} SystemState;

static inline void system_state_init(SystemState *system)
{
    *system = (SystemState){.gain = 1};
    for (int key = 0; key < MIDI_KEYS; key++)
        system->key_pitches[key] = NAN;
}

enum { TIMED_COMMANDS = 1024, UNSENT_NOTICES = 1024, RECENT_REQUESTS = 64 };

/* After the sixteen MIDI channels comes one that hears them all, for the parts that do. */
enum { OMNI_CHANNEL = MIDI_CHANNELS };

enum { BACKLOG_BYTES = 1 << 18 };

/* What waits for a patch to load, as backlog.h tells. */
typedef struct {
    uint64_t last_request, last_answer; /* requests are numbered, and answered in order */
    uint64_t awaited[MAX_PARTS];        /* the request that each part waits for */
    uint32_t waiting_parts;             /* a bit for each, and above those one for each channel */
    uint64_t give_up_frame;
    bool has_given_up;   /* nothing waits until the control thread is heard from again */
    atomic_bool is_busy; /* a part waits; for the control thread to read */

    uint32_t claims; /* the parts and channels that the waiting events touch */
    size_t used_bytes;
    alignas(uint64_t) uint8_t bytes[BACKLOG_BYTES]; /* each event is followed by its MIDI message */
} Backlog;

typedef struct Engine {
    Ring commands;
    Ring notices;
    atomic_int voice_count, shed_count;
    _Atomic float load;
    _Atomic float tempo_bpm;
    _Atomic double frame_zero_s; /* the clock's time at frame 0, going by the latest blocks */
    atomic_uint block_frames;
    _Atomic uint64_t frames_done, commands_done; /* `timing.frame` and `commands_seen`, after each block */

    OfflineHooks offline;
    uint64_t commands_seen;
    bool has_notified;
    bool has_wanted_tables; /* since engine_take_activity() */
    uint64_t progress_seen; /* by the same */
    int timed_count, unsent_count;
    EngineCommand timed[TIMED_COMMANDS]; /* the earliest last */
    Notice unsent[UNSENT_NOTICES];
    Notice recent_requests[RECENT_REQUESTS]; /* by their numbers */
    Backlog backlog;

    Timing timing;
    Tempo tempo;
    uint64_t step_frame; /* the sequencers rest until then, or until the epoch changes */
    uint32_t step_epoch;
    Random random;
    uint64_t note_serial;
    Controls master;
    Offsets offsets;
    NumberList *master_lists[MASTER_PARAM_COUNT];
    bool must_retune;
    SystemState system;
    uint64_t last_midi_frame;
    Bindings *bindings;
    Learning learning;
    Songs songs;
    bool is_pedal_reversed, is_general_midi;
    Channel channels[MIDI_CHANNELS + 1];
    Part parts[MAX_PARTS];
    int parts_used; /* none from here on has ever had an instrument */
    bool must_fade_out;
    Governor governor;
    Mixer mixer;
    SourceMemory source_memory;
    Batcher batcher;
    VoicePool pool;
    Monitor monitor;
} Engine;

/* Brings a set's tables up to date for a voice that has just entered a zone. */
static inline void engine_fetch_tables(Engine *engine, TableSet *set)
{
    engine->has_wanted_tables = true;
    if (engine->offline.wait_for_tables)
        engine->offline.wait_for_tables(engine->offline.user);
    table_set_collect(set);
}

/* `instrument` may be NULL. */
static inline void engine_load_part(Engine *engine, int index, Instrument *instrument, Mix *mix)
{
    if (instrument && index >= engine->parts_used)
        engine->parts_used = index + 1;
    part_take_instrument(&engine->parts[index], instrument, mix);
}

static inline bool engine_holds_part(const Engine *engine, int part)
{
    return engine->backlog.waiting_parts >> part & 1;
}
