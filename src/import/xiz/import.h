/* What the translators of an instrument's blocks share. Control thread.
 * Each group of functions is in the file that its comment names. */
#pragma once

#include "dsp/fastmath.h"
#include "formats/xiz.h"
#include "import/xiz/effects.h"
#include "import/xiz/put.h"
#include "params/row_order.h"

enum { MOST_WARNINGS = 24, WARNING_BYTES = 200 };

typedef struct {
    const char *name;
    const XizFile *file;
    XizPut *put;
    XizFind *find;
    void *user;
    const Reporter *reporter;
    bool has_failed;
    ParamAddress at; /* the layer, oscillator or effect being written */
    bool is_unheard; /* what is being written makes no sound there, so it earns no warning */
    int warning_count;
    uint64_t warnings[MOST_WARNINGS]; /* hashes, so that none is repeated */
} Import;

/* import.c. Numbers are rounded to five digits, and held within their range with a warning. */
void import_number(Import *import, int item, float number);
void import_number_over(Import *import, int item, float number, float usual);
void import_list(Import *import, int item, float *numbers, int count);
void import_text(Import *import, int item, const char *text);
void import_warn(Import *import, const XizNode *node, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* A stored value from 0 to 127, as it is and as a share of 127. */
static inline float xiz_par(const XizNode *node, const char *name, int otherwise)
{
    return (float)xiz_integer(node, name, otherwise, 0, 127);
}

static inline float xiz_share(const XizNode *node, const char *name, int otherwise)
{
    return xiz_par(node, name, otherwise) / 127;
}

static inline float gain_to_db(float gain)
{
    return 20 * log10f(max_of(gain, 1e-10F));
}

/* The power to which its velocity sensing raises the velocity. */
static inline float velocity_curve(float sensing)
{
    return sensing >= 127 ? 0 : powf(8, 1 - sensing / 64);
}

/* The pitch that stretching and tracking follow there, in octaves above A4, from the key's. */
typedef struct {
    float per_key, offset;
} Tracking;

/* modulators.c. An envelope's defaults are for when its block is absent. */
typedef enum { OF_AMPLITUDE, OF_AMOUNT, OF_PITCH, OF_FILTER, OF_BANDWIDTH } EnvelopeUse;

typedef struct {
    EnvelopeUse use;
    float attack_s, decay_s, release_s;
    int attack, decay, release, stretch;
    bool is_forced;
} EnvelopeDefaults;

extern const EnvelopeDefaults usual_amplitude, usual_pitch, usual_filter;

/* `first` is the envelope's first row, which its curve or its depth follows. */
void import_envelope(Import *import, const XizNode *block, const EnvelopeDefaults *defaults, int first,
                     Tracking tracking);
void import_lfo(Import *import, const XizNode *block, int first, Tracking tracking);

/* filter.c. `first` is the filter's first row; a layer's or an oscillator's also gets its tracking. */
void import_filter(Import *import, const XizNode *block, int first, Tracking tracking);
void import_filter_velocity(Import *import, const XizNode *block, const char *amount, const char *sensing);

/* wave.c. `first` is the oscillator's first row, or the resonance's curve. */
void import_wave(Import *import, const XizNode *block, int first);
bool xiz_is_lone_sine(const XizNode *block);
bool import_resonance(Import *import, const XizNode *block, int first);

/* note.c */
typedef struct {
    float coarse_cents, fine_cents;
} Detune;

Detune xiz_detune(const XizNode *block, int type);
/* Writes the pitch rows, and returns the key tracking. */
float import_pitch(Import *import, const XizNode *block, bool is_fixed, float cents);
/* `pan` is the left side's share, or under 0 for random. `db` is the level with both sides at 1. */
void import_level(Import *import, float db, float pan, float sensing);
enum { USUAL_FADE_IN = 20 };
/* How a layer's notes begin, and how closely its envelopes are followed. */
void import_onset(Import *import, float adjustment);
void import_punch(Import *import, const XizNode *block);
/* Takes a law's type and its three values. */
void import_positions(Import *import, int type, const float values[3], bool is_of_sub);
/* The envelopes, LFOs and filter that PAD and ADD have alike. */
void import_shaping(Import *import, const XizNode *engine, Tracking tracking);

/* pad.c, add.c and sub.c each write one layer. */
void import_pad(Import *import, const XizNode *engine);
void import_add(Import *import, const XizNode *engine);
void import_sub(Import *import, const XizNode *engine);

/* effect_slot.c. The first is false for no effect, or an unknown one. The second writes a translated effect.
 */
bool import_read_effect(Import *import, const XizNode *block, int type, ZynEffect *effect);
void import_effect_numbers(Import *import, const XizNode *block, const float numbers[FX_PARAM_COUNT]);

/* macros.c reads what has been written, so it comes last. `is_fed` says which effects any sound reaches. */
void import_macros(Import *import, int layer_count, const bool is_fed[PATCH_EFFECTS]);
