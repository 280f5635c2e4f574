#include "params/params.h"

#include "base/memory.h"

#define CHOICE_NAME(id, name) name,
#define CHOICE_NAMES(list, on_fader) static const char *const list##_NAMES[] = {list(CHOICE_NAME)};
ALL_CHOICES(CHOICE_NAMES)

#define PARAM(...)
static const char *const SOURCES_NAMES[SOURCES_COUNT] = {
#define SOURCE_TYPE(id, position, name) [position] = #name,
#include "params/source_list.def"
};
#undef PARAM

static const char *const EFFECT_TYPES_NAMES[EFFECT_TYPES_COUNT] = {
    [EFFECT_OFF] = "off",
#define EFFECT_TYPE(id, position, name) [position] = #name,
#include "params/effect_list.def"
};
static const char *const EFFECT_PRESETS_NAMES[EFFECT_PRESETS_COUNT] = {
    [PRESET_NONE] = "none",
#define EFFECT_PRESET(id, position, name) [position] = #name,
#include "params/effect_list.def"
};

static const ListShape amplitude_list = {"amplitude", 1, 1, MAX_HARMONICS, {-1e6F}, {1e6F}, false};
static const ListShape band_levels = {"amplitude", 1, 1, MAX_SUB_BANDS, {0}, {1e6F}, false};
static const ListShape band_widths = {"factor", 1, 0, MAX_SUB_BANDS, {0.001F}, {1000}, false};
static const ListShape ratio_list = {"ratio", 1, 0, MAX_HARMONICS, {0.01F}, {4096}, false};
static const ListShape anchor_list = {"pitch (Hz)", 1, 0, 64, {1}, {20000}, false};
static const ListShape phase_list = {"phase (degrees)", 1, 0, MAX_HARMONICS, {-360}, {360}, false};
static const ListShape wave_list = {
    "amplitude and phase (degrees)", 2, 0, MAX_HARMONICS, {0, -360}, {1e6F, 360}, false};
static const ListShape gain_list = {"gain (dB)", 1, 0, MAX_HARMONICS, {-200}, {60}, false};
static const ListShape resonance_points = {
    "frequency (Hz) and gain (dB)", 2, 0, 256, {1, -200}, {1e6F, 60}, true};
static const ListShape formant_list = {
    "frequency (Hz), gain (dB) and Q", 3, 0, MAX_FORMANTS, {1, -120, 0.01F}, {1e6F, 60, 20000}, false};
static const ListShape vowel_sequence = {"vowel number", 1, 1, 16, {1}, {FILTER_VOWELS}, false};
static const ListShape scale_list = {
    "pitch (cents, or a ratio)", 1, 0, MAX_SCALE_DEGREES, {-1e5F}, {1e5F}, false};
static const ListShape key_map = {"degree", 1, 0, MAX_SCALE_DEGREES, {-1}, {16383}, false};
static const ListShape range_list = {"low and high value", 2, 0, 1, {-1e7F, -1e7F}, {1e7F, 1e7F}, false};
static const ListShape gain_points = {
    "time (s) and level", 2, 0, MAX_ENVELOPE_POINTS, {0, 0}, {60, 1}, false};
static const ListShape signed_points = {
    "time (s) and level", 2, 0, MAX_ENVELOPE_POINTS, {0, -1}, {60, 1}, false};
static const ListShape macro_controllers = {"controller number", 1, 0, MAX_MACROS, {0}, {119}, false};
static const ListShape program_list = {"program", 1, 0, 128, {1}, {128}, false};
static const ListShape bank_list = {"bank", 1, 0, 128, {0}, {16383}, false};
static const ListShape step_notes = {"key, rest (.) or tie (-)", 1, 1, MAX_STEPS, {STEP_TIE}, {127}, false};
static const ListShape step_velocities = {"velocity", 1, 0, MAX_STEPS, {0}, {127}, false};
static const ListShape step_gates = {"length (steps)", 1, 1, MAX_STEPS, {0.01F}, {16}, false};

/* The kinds of row. Each expands to several initialisers, so it is passed on in parentheses. */
#define RANGE(type_, curve_, unit_, min_, max_, initial_) \
    .type = (type_), .curve = (curve_), .unit = (unit_), .min = (min_), .max = (max_), .initial = (initial_)
#define REAL(...) (RANGE(TYPE_REAL, CURVE_LINEAR, __VA_ARGS__))
#define LOG(...) (RANGE(TYPE_REAL, CURVE_LOG, __VA_ARGS__))
#define CURVED(...) (RANGE(TYPE_REAL, CURVE_QUARTIC, __VA_ARGS__))
#define TIME(max, initial) CURVED("s", 0, max, initial)
#define INTEGER(...) (RANGE(TYPE_INTEGER, CURVE_LINEAR, __VA_ARGS__))
#define DOUBLING(...) (RANGE(TYPE_INTEGER, CURVE_DOUBLING, __VA_ARGS__))
#define CHOICE_OF(list, on_fader, initial)                                                        \
    (RANGE(TYPE_CHOICE, CURVE_LINEAR, "", 0, list##_COUNT - 1, initial), .choices = list##_NAMES, \
     .choices_on_fader = (on_fader))
#define CHOICE(list, initial)                                                                     \
    (RANGE(TYPE_CHOICE, CURVE_LINEAR, "", 0, list##_COUNT - 1, initial), .choices = list##_NAMES, \
     .choices_on_fader = list##_ON_FADER)
#define SWITCH(initial) CHOICE(SWITCHES, initial)
#define LIST(shape, initial) (.type = TYPE_LIST, .unit = "", .list = &(shape), .initial_text = (initial))
#define TARGET (RANGE(TYPE_TARGET, CURVE_LINEAR, "", 0, (1 << 14) - 1, 0))
#define TEXT(initial) (.type = TYPE_TEXT, .unit = "", .initial_text = (initial))

#define UNWRAP(...) __VA_ARGS__
#define PARAM(id, group, item, path_, kind, flags_, help_) \
    {.path = (path_), .number = 128 * (group) + (item), .flags = (flags_), .help = (help_), UNWRAP kind},

static const ParamSpec master_specs[] = {
#include "params/master.def"
};
static const ParamSpec binding_specs[] = {
#include "params/binding.def"
};
static const ParamSpec program_map_specs[] = {
#include "params/program_map.def"
};
static const ParamSpec part_specs[] = {
#include "params/part.def"
};
static const ParamSpec patch_specs[] = {
#include "params/patch.def"
};
static const ParamSpec route_specs[] = {
#include "params/route.def"
};
static const ParamSpec mod_lfo_specs[] = {
#include "params/mod_lfo.def"
};
static const ParamSpec mod_env_specs[] = {
#include "params/mod_env.def"
};
static const ParamSpec macro_specs[] = {
#include "params/macro.def"
};
#define OF_LAYER(initial) (initial)
static const ParamSpec layer_specs[] = {
#include "params/layer.def"
};

static const ParamSpec patch_effect_specs[] = {
#include "params/patch_effect.def"
};
static const ParamSpec insert_specs[] = {
#include "params/insert.def"
};
static const ParamSpec send_specs[] = {
#include "params/send.def"
};

/* The rows that oscillators share with layers have their own groups. */
#undef PARAM
#undef OF_LAYER
#define OF_LAYER(initial) 0
#define PARAM(id, group, item, path_, kind, flags_, help_)             \
    {.path = (path_),                                                  \
     .number = 128 * ((group) < 80 ? (group) + 80 : (group)) + (item), \
     .flags = (flags_),                                                \
     .help = (help_),                                                  \
     UNWRAP kind},
static const ParamSpec oscillator_specs[] = {
#include "params/voice.def"

#include "params/add_oscillator.def"
};

#define SPECS(array) .specs = (array), .spec_count = COUNT_OF(array)

const Scope param_scopes[SCOPE_COUNT] = {
    [SCOPE_MASTER] = {NULL, 1, false, false, SPECS(master_specs)},
    [SCOPE_BINDING] = {"bind", MAX_BINDINGS, false, false, SPECS(binding_specs)},
    [SCOPE_PROGRAM_MAP] = {"program_map", PROGRAM_MAP_ENTRIES, false, false, SPECS(program_map_specs)},
    [SCOPE_INSERT] = {"insert", INSERT_EFFECTS, false, false, SPECS(insert_specs), .number_stride = 256},
    [SCOPE_SEND] = {"send", SEND_EFFECTS, false, false, SPECS(send_specs), .number_stride = 256},
    [SCOPE_PART] = {NULL, 1, true, false, SPECS(part_specs)},
    [SCOPE_PATCH] = {NULL, 1, true, true, SPECS(patch_specs)},
    [SCOPE_ROUTE] = {"route", MAX_ROUTES, true, true, SPECS(route_specs), .number_stride = 8,
                     .later_index = 16, .later_offset = 128 * 27},
    [SCOPE_LAYER] = {"layer", MAX_LAYERS, true, true, SPECS(layer_specs)},
    [SCOPE_OSCILLATOR] = {"add", MAX_LAYERS *MAX_OSCILLATORS, true, true, SPECS(oscillator_specs)},
    [SCOPE_EFFECT] = {"fx", PATCH_EFFECTS, true, true, SPECS(patch_effect_specs), .number_stride = 256},
    [SCOPE_MOD_LFO] = {"mod_lfo", MOD_LFOS, true, true, SPECS(mod_lfo_specs), .number_stride = 32},
    [SCOPE_MOD_ENV] = {"mod_env", MOD_ENVELOPES, true, true, SPECS(mod_env_specs), .number_stride = 32},
    [SCOPE_MACRO] = {"macro", MAX_MACROS, true, true, SPECS(macro_specs), .number_stride = 8},
};

static int instance_offset(const Scope *scope, int index)
{
    return index * scope->number_stride + (index >= scope->later_index ? scope->later_offset : 0);
}

int param_number(ParamAddress address)
{
    return param_spec(address)->number + instance_offset(&param_scopes[address.scope], address.index);
}

bool param_find_number(int number, ParamAddress *address)
{
    for (int id = 0; id < SCOPE_COUNT; id++) {
        const Scope *scope = &param_scopes[id];
        for (int item = 0; item < scope->spec_count && id != SCOPE_BINDING; item++) {
            const ParamSpec *spec = &scope->specs[item];
            int past = number - spec->number;
            int near = past >= scope->later_offset ? past - scope->later_offset : past;
            int index = scope->number_stride > 0 ? near / scope->number_stride : 0;
            if (past >= 0 && index < scope->instances && past == instance_offset(scope, index)) {
                *address = (ParamAddress){id, 0, index, item};
                return param_is_numeric(spec) && !(spec->flags & READ_ONLY);
            }
        }
    }
    return false;
}
