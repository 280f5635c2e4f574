/* An engine and its tables at one sample rate, kept in step with a setup. Control thread.
 * A function that returns false has run out of memory, and has left the sound as it was. */
#pragma once

#include "control/settings/settings.h"
#include "control/sync/layer_tables.h"
#include "control/sync/outbox.h"
#include "engine/state.h"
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
    SongPlace place;              /* as last sent */
    struct CueRecord *cues[CUES]; /* that the engine may play */
    bool has_cued;                /* since the last change of song */
    uint64_t stopped_after; /* one more than the frame at which the audio thread was found to have stopped */
    struct RecentSet {
        ParamAddress address;
        uint64_t serial;        /* of the last command that set it */
        uint64_t edited_serial; /* the same, but only for a new value from the control thread's side */
    } recent_sets[RECENT_SETS];
} EngineSync;

static inline bool sync_send(EngineSync *sync, EngineCommand command)
{
    if (!outbox_reserve(&sync->outbox, 1))
        return false;
    outbox_send(&sync->outbox, command);
    sync->is_settled = false;
    return true;
}
