/* An engine and its tables at one sample rate, kept in step with a setup. Control thread.
 * A function that returns false has run out of memory, and has left the sound as it was. */
#pragma once

#include "control/sync/layer_tables.h"
#include "control/sync/outbox.h"
#include "control/settings/settings.h"
#include "engine/engine.h"
#include "tables/store.h"

typedef struct {
    uint64_t key; /* of the effect that was last sent */
    bool is_outdated;
} EffectRecord;

/* Of a layer or an oscillator. */
typedef struct {
    TableSet *sets[SETS_PER_SOUND]; /* the first is NULL when it does not exist */
    bool is_outdated;               /* the store has yet to see its latest values */
    int source;
} SoundRecord;

enum { MAX_SOUNDS = MAX_LAYERS * (1 + MAX_OSCILLATORS) };

/* What the control thread remembers of an instrument that it has handed over. */
typedef struct {
    bool exists;
    uint64_t serial;        /* of the command that sent it */
    uint64_t loaded_serial; /* of the last one that sent another patch, not the same one remade */
    EffectRecord effects[PATCH_EFFECTS];
    SoundRecord sounds[MAX_SOUNDS];
    bool has_outdated_sounds;
} PartRecord;

enum { RECENT_SETS = 256 };

/* A point in the engine's progress. */
typedef struct {
    uint64_t serial; /* of a command */
    uint64_t frame;
} Milestone;

/* Which of the MIDI and timed edits sent by the control thread to wait for. */
typedef enum { CATCH_UP_PROGRAMS, CATCH_UP_ALL, CATCH_UP_EXTENTS } CatchUp;

typedef struct {
    Engine *engine;
    TableStore *store;
    Outbox outbox;
    PartRecord parts[MAX_PARTS];
    int most_voices;       /* the highest limit so far */
    FormantSlab *formants; /* the latest */
    SourceBlock *slabs;
    int block_count;
    int layers_with_blocks; /* those of earlier patches that still ring included */
    const Reporter *reporter;
    EffectRecord effects[INSERT_EFFECTS + SEND_EFFECTS];
    bool has_new_bindings, has_outdated_effects, has_had_setup;
    bool is_settled;       /* offline: the engine has had everything */
    uint64_t unanswered;   /* the engine's latest request, or 0 */
    uint64_t setup_serial; /* of the last command that sent a setup */
    Milestone sent[CATCH_UP_EXTENTS];
    uint64_t stopped_after; /* one more than the frame at which the audio thread was found to have stopped */
    struct RecentSet {
        ParamAddress address;
        uint64_t serial;        /* of the last command that set it */
        uint64_t edited_serial; /* the same, but only for a new value from the control thread's side */
    } recent_sets[RECENT_SETS];
} EngineSync;

/* `offline` is empty for a live sync. */
EngineSync *sync_new(OfflineHooks offline, uint32_t rate_hz, uint64_t seed, const Reporter *reporter);

/* The audio thread must have stopped. Accepts NULL. */
void sync_free(EngineSync *sync);

/* Give every part, or one, a new instrument. Sounding notes keep the old. */
bool sync_load_setup(EngineSync *sync, const Setup *setup);
bool sync_load_part(EngineSync *sync, const Setup *setup, int part);

/* Passes on a value that has just changed, making its part or layer if that is new. */
bool sync_update(EngineSync *sync, const Setup *setup, ParamAddress address);

/* Follows a number that the engine has changed by itself. */
void sync_note_change(EngineSync *sync, const Setup *setup, ParamAddress address);

bool sync_send(EngineSync *sync, EngineCommand command);

/* The outbox must have room. */
void sync_send_number(EngineSync *sync, const Setup *setup, ParamAddress address);

/* A layer's keyboard is ordered at the next poll, by when the edits that came with it are in too. */
Layer *sync_make_layer(EngineSync *sync, const Settings *patch, int index);
void sync_record_layer(EngineSync *sync, int part, int index, const Layer *layer);
void sync_release_layer(EngineSync *sync, const Layer *layer); /* before it is freed */
SoundRecord *sync_sound(EngineSync *sync, ParamAddress address);
void sync_outdate_tables(EngineSync *sync, ParamAddress address); /* of a part, a layer or an oscillator */
void sync_supply_layers(EngineSync *sync, const Setup *setup);
void sync_lend_blocks(EngineSync *sync, const Setup *setup); /* before the engine can see what needs them */
void sync_free_blocks(EngineSync *sync);

/* Effects are made with their instrument, or at the first poll after a change that calls for a new one. */
bool sync_equip_effects(const EngineSync *sync, const Settings *patch, Instrument *instrument);
void sync_outdate_effect(EngineSync *sync, ParamAddress slot);
void sync_refresh_effects(EngineSync *sync, const Setup *setup);

/* Frees what has come back, and gives the next notice of any other kind. False when there is none. */
bool sync_next_notice(EngineSync *sync, Notice *notice);

/* What commands that the engine had not yet seen do to a change that it reports. */
typedef enum {
    CHANGE_STANDS,
    CHANGE_UNDONE,   /* by older values that were sent again, so it must be made once more */
    CHANGE_OVERRULED /* by a later edit or load */
} ChangeFate;
ChangeFate sync_fate_of(const EngineSync *sync, const Notice *notice);
void sync_overrule(EngineSync *sync, ParamAddress address);

/* Sends what is waiting, and orders the tables that edits call for. Polling also tends the tables. */
void sync_send_changes(EngineSync *sync, const Setup *setup);
void sync_poll(EngineSync *sync, const Setup *setup);

/* Frees an instrument that the engine does not hold. Accepts NULL. */
void sync_discard_instrument(EngineSync *sync, Instrument *instrument);
