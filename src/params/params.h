/* The one parameter table, and the addresses that point into it. Any thread. */
#pragma once

#include "params/choices.h"
#include "params/spec.h"

enum {
    MAX_PARTS = 16,
    MAX_LAYERS = 48,
    MAX_OSCILLATORS = 8,
    MAX_UNISON = 64,
    MAX_SUB_BANDS = 64,
    MAX_PAF_FORMANTS = 4,
    MAX_BINDINGS = 256,
    PROGRAM_MAP_ENTRIES = 128,
    MAX_SONGS = 256,
    MAX_SCALE_DEGREES = 4096,
    MAX_ROUTES = 48,
    MOD_LFOS = 4,
    MOD_ENVELOPES = 2,
    MAX_MACROS = 8,
    PATCH_EFFECTS = 3,
    INSERT_EFFECTS = 8,
    SEND_EFFECTS = 4,
    MAX_CHORUS_VOICES = 4,
    MAX_PHASER_STAGES = 24,
    MAX_FILTER_STAGES = 5,
    MAX_FORMANTS = 12,
    FILTER_VOWELS = 6,
    MAX_VOICES = 2048,
    MAX_HARMONICS = 1024,
    MAX_ENVELOPE_POINTS = 64,
    MAX_STEPS = 256,
    MIN_TABLE_SIZE = 1 << 12,
    MAX_TABLE_SIZE = 1 << 21,
    FILE_FORMAT = 1,
};

/* What a sequence's notes hold besides keys. */
enum { STEP_REST = -1, STEP_TIE = -2 };

/* Each scope numbers its parameters from 0, so that their values fit one array. */
#define PARAM(id, ...) P_##id,
enum {
#include "params/master.def"
    MASTER_PARAM_COUNT
};
enum {
#include "params/binding.def"
    BINDING_PARAM_COUNT
};
enum {
#include "params/program_map.def"
};
enum {
#include "params/part.def"
    PART_PARAM_COUNT
};
enum {
#include "params/patch.def"
    PATCH_PARAM_COUNT
};
enum {
#include "params/route.def"
    ROUTE_PARAM_COUNT
};
enum {
#include "params/mod_lfo.def"
    MOD_LFO_PARAM_COUNT
};
enum {
#include "params/mod_env.def"
    MOD_ENV_PARAM_COUNT
};
enum {
#include "params/macro.def"
    MACRO_PARAM_COUNT
};
enum {
#include "params/layer.def"
    LAYER_PARAM_COUNT
};
#undef PARAM
#define PARAM(id, ...) VOICE_ROW_##id,
enum {
#include "params/voice.def"
    VOICE_PARAM_COUNT
};
#undef PARAM
#define PARAM(id, ...) P_##id,
/* An oscillator begins with the same rows as a layer. */
enum {
    LAST_VOICE_PARAM = VOICE_PARAM_COUNT - 1,
#include "params/add_oscillator.def"
    OSCILLATOR_PARAM_COUNT
};
enum {
    MAX_SOUND_PARAMS = (int)LAYER_PARAM_COUNT > (int)OSCILLATOR_PARAM_COUNT ? (int)LAYER_PARAM_COUNT
                                                                            : (int)OSCILLATOR_PARAM_COUNT
};
enum {
#include "params/patch_effect.def"
    PATCH_FX_PARAM_COUNT
};
enum {
#include "params/insert.def"
    INSERT_PARAM_COUNT
};
enum {
#include "params/send.def"
    SEND_PARAM_COUNT
};
#undef PARAM

/* The three kinds of effect slot begin with the same rows. The marks of an effect's first and last row take
 * no place of their own. */
enum {
#define EFFECT(id, ...) FX_##id,
#define EFFECT_BEGIN(id) FX_FIRST_OF_##id, FX_BEFORE_##id = FX_FIRST_OF_##id - 1,
#define EFFECT_END(id) FX_AFTER_##id, FX_LAST_OF_##id = FX_AFTER_##id - 1,
#include "params/effect.def"
    FX_PARAM_COUNT
};

/* Offsets from the first parameter of an oscillator, a filter, an envelope or an LFO. */
enum {
#define OSCILLATOR(id, ...) OSC_##id,
#include "params/oscillator.def"
};
enum {
#define FILTER(id, ...) FILTER_##id,
#include "params/filter.def"
    FILTER_PARAM_COUNT
};
enum {
#define ENVELOPE(id, ...) ENV_##id,
#include "params/envelope.def"
    ENV_PARAM_COUNT
};
enum {
#define LFO(id, ...) LFO_##id,
#include "params/lfo.def"
};

enum {
#define SWEEP(id, ...) SWEEP_##id,
#include "params/effect_lfo.def"
};

typedef enum {
    SCOPE_MASTER,
    SCOPE_BINDING,
    SCOPE_PROGRAM_MAP,
    SCOPE_INSERT,
    SCOPE_SEND,
    SCOPE_PART,
    SCOPE_PATCH,
    SCOPE_ROUTE,
    SCOPE_LAYER,
    SCOPE_OSCILLATOR, /* its index is MAX_OSCILLATORS x the layer's, plus its own */
    SCOPE_EFFECT,
    SCOPE_MOD_LFO,
    SCOPE_MOD_ENV,
    SCOPE_MACRO,
    SCOPE_COUNT
} ScopeId;

typedef struct {
    const char *prefix; /* "layer" in layer/3/...; NULL where there is one instance */
    int instances;
    bool in_part;  /* its paths follow part/N/ */
    bool in_patch; /* it is saved and loaded with the patch */
    const ParamSpec *specs;
    int spec_count;
    int number_stride; /* from one instance's numbers to the next's */
    /* Where instances were added with no room after the first ones, those from `later_index` on lie this much
     * further. */
    int later_index, later_offset;
} Scope;

extern const Scope param_scopes[SCOPE_COUNT];

/* One parameter of one synth. `part` and `index` count from 0, and are 0 where they do not apply. */
typedef struct {
    uint8_t scope;
    uint8_t part;
    uint16_t index;
    uint16_t item;
} ParamAddress;

static inline const ParamSpec *param_spec(ParamAddress address)
{
    return &param_scopes[address.scope].specs[address.item];
}

enum { PATH_BYTES = 96 };

typedef struct {
    char text[PATH_BYTES];
} ParamPath;

/* The layer that an address of a layer or an oscillator lies in. */
static inline int param_layer(ParamAddress address)
{
    return address.scope == SCOPE_OSCILLATOR ? address.index / MAX_OSCILLATORS : address.index;
}

/* Another parameter of the same instance. */
static inline ParamAddress param_beside(ParamAddress address, int item)
{
    address.item = (uint16_t)item;
    return address;
}

static inline bool param_is_of_effect(ParamAddress address)
{
    return address.scope == SCOPE_EFFECT || address.scope == SCOPE_INSERT || address.scope == SCOPE_SEND;
}

static inline bool param_takes_controller(ParamAddress address)
{
    const ParamSpec *spec = param_spec(address);
    return param_is_numeric(spec) && !(spec->flags & READ_ONLY) && address.scope != SCOPE_BINDING;
}

static inline bool param_is_same(ParamAddress a, ParamAddress b)
{
    return a.scope == b.scope && a.part == b.part && a.index == b.index && a.item == b.item;
}

/* Moving a macro is playing a patch, not editing it. */
static inline bool param_edits_patch(ParamAddress address)
{
    return param_scopes[address.scope].in_patch &&
           !(address.scope == SCOPE_MACRO && address.item == P_MACRO_VALUE);
}

/* From a row of the first spectrum to the same row of the second. */
enum { SECOND_SPECTRUM_ROWS = P_PAD_MORPH_BANDWIDTH - P_PAD_BANDWIDTH };

/* The permanent number, which is the same in every part, layer and oscillator. */
int param_number(ParamAddress address);

/* Finds the numeric parameter that has this permanent number, in part 1 and layer 1. */
bool param_find_number(int number, ParamAddress *address);

/* The values of an effect's parameters. */
typedef struct {
    float numbers[FX_PARAM_COUNT];
    NumberList *lists[FX_PARAM_COUNT];
} EffectValues;

/* The values of all of a layer's parameters, or an oscillator's. A list may be NULL, which is empty. */
typedef struct {
    float numbers[MAX_SOUND_PARAMS];
    NumberList *lists[MAX_SOUND_PARAMS];
    struct Wavetable *wavetables[2]; /* of the wave source, or NULL; a recipe has only a first */
    bool has_second_spectrum;        /* one of its rows has been set */
} LayerValues;

static inline int list_length(const NumberList *list)
{
    return list ? list->count : 0;
}
