/* The interface of every source. Audio thread, unless noted.
 *
 * The kernel reads pad's tables for itself. Any other source renders a voice's whole span when that begins,
 * so the block size cannot change its samples. The layer's filter and amplifier follow. At 0 dB a source has
 * an RMS of TABLE_RMS. */
#pragma once

#include "dsp/bus.h"
#include "dsp/per_kernel.h"
#include "engine/voice/plan.h"
#include "tables/zones.h"

enum { SOURCE_BLOCK_BYTES = 4416, SOURCE_STATE_BYTES = SOURCE_BLOCK_BYTES - 2 * sizeof(Bus) - 64 };

/* Voices take their memory in blocks of one size, from slabs that the control thread lends. */
typedef union SourceBlock {
    union SourceBlock *next_free;
    struct {
        Bus output;
        Bus direct; /* skips the layer's filter */
        bool has_direct;
        float speed;
        float longest_span_s; /* that the source's own stepped envelopes allow next; 0 for any */
        alignas(64) unsigned char state[SOURCE_STATE_BYTES];
    };
} SourceBlock;

/* Offline there is no other thread, so the engine calls on the control side itself. Empty when live. */
typedef struct {
    void (*wait_for_tables)(void *user); /* returns once all that are being played are on offer */
    void (*settle)(void *user);          /* returns once every notice has been acted on */
    void *user;
    bool is_freewheeling; /* so keyboards still send in real time */
} OfflineHooks;

/* One cycle of a built-in wave, followed by its first point again. */
enum { CURVE_BITS = 9, CURVE_POINTS = 1 << CURVE_BITS };
typedef struct {
    bool is_made;
    float wave, shape;
    float points[CURVE_POINTS + 1];
} ShapingCurve;

/* What the engine keeps for all sources. */
typedef struct {
    SourceBlock *free_blocks;
    const OfflineHooks *offline;
} SourceMemory;

/* Uninitialised; NULL when there is none left. */
static inline void *source_block_take(SourceMemory *source_memory)
{
    SourceBlock *block = source_memory->free_blocks;
    if (block)
        source_memory->free_blocks = block->next_free;
    return block;
}

/* Accepts NULL. */
static inline void source_block_give_back(SourceMemory *source_memory, void *block)
{
    if (!block)
        return;
    ((SourceBlock *)block)->next_free = source_memory->free_blocks;
    source_memory->free_blocks = block;
}

typedef struct {
    const Plan *plan; /* its `params` are the layer's, as routes leave them for this voice */
    const Timing *timing;
    int frames;
    float from_speed, speed; /* the frequency over A4's, at the span's two ends */
} SourceSpan;

/* What one of a layer's sets of tables is to hold. The lists are borrowed. */
typedef struct {
    LayerValues recipe;
    PitchRange keyboard;
} SetOrder;

enum { SETS_PER_SOUND = 2 };

struct Voice;

/* The state is in the voice's block. Key-up shows in the voice's `is_released`. */
typedef struct {
    size_t state_bytes;   /* zeroed before `open` */
    int extra_blocks;     /* the most that a voice takes for itself, an oscillator's apart */
    bool uses_filter_lfo; /* so that it runs even with no depth of its own */
    /* Control thread. Fills in what a layer that plays these pitches needs, and returns how many sets that
     * is. May be NULL. */
    int (*order_tables)(const LayerValues *values, PitchRange keyboard, SetOrder orders[SETS_PER_SOUND]);
    void (*open)(struct Voice *voice, const Plan *plan, const Timing *timing);
    bool (*is_ready)(struct Voice *voice); /* whether its tables are there; may be NULL */
    void (*render)(struct Voice *voice, const SourceSpan *span); /* into the block's `output`; NULL for pad */
    void (*close)(struct Voice *voice);                          /* may be NULL */
} SourceKind;

/* Each is in the file of its name. */
#define PARAM(...)
#define SOURCE_TYPE(id, position, name) DECLARE_PER_KERNEL(const SourceKind, source_##name);
#include "params/source_list.def"

static inline const SourceKind *source_for_kernel(const Kernel *kernel, int source)
{
    const SourceKind *const kinds[SOURCES_COUNT] = {
#define SOURCE_TYPE(id, position, name) [position] = FOR_KERNEL(kernel, source_##name),
#include "params/source_list.def"
    };
    return kinds[source];
}
#undef PARAM

/* For what is the same with every kernel. */
static inline const SourceKind *source_kind(int source)
{
    return source_for_kernel(&kernel_scalar, source);
}
