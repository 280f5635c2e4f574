/* What is declared about a parameter. The rows are in the .def files beside this one. Any thread. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum {
    TYPE_REAL,
    TYPE_INTEGER,
    TYPE_CHOICE,
    TYPE_LIST,
    TYPE_TEXT,
    TYPE_TARGET, /* a routable parameter, as params/targets.h tells */
} ParamType;

/* How a fader's travel maps to the range. */
typedef enum {
    CURVE_LINEAR,
    CURVE_LOG,
    CURVE_QUARTIC,  /* like a logarithm, for a range that starts at 0 */
    CURVE_DOUBLING, /* powers of two only */
} ParamCurve;

enum {
    PLAIN = 0,
    SMOOTH = 1 << 0, /* glides to a new value */
    TABLE = 1 << 1,  /* shapes the layer's tables */
    READ_ONLY = 1 << 2,
    ROUTABLE = 1 << 3,      /* a modulation route may aim at it */
    PREPARED = 1 << 4,      /* may need memory, so a change always passes through the control thread */
    IS_PATH = 1 << 5,       /* text that names a numeric parameter */
    IS_STEPS = 1 << 6,      /* a list of keys, rests and ties */
    IS_WAVE_FILE = 1 << 7,  /* text that is never stored: setting it reads a file into the wave before it */
    IS_SCALE = 1 << 8,      /* a list of cents, in whose text a fraction is a frequency ratio */
    ADVANCED = 1 << 9,      /* there for imported instruments, and listed apart */
    MOVES_KEYS = 1 << 10,   /* changes the pitches for which tables are built ahead */
    INHERITS = 1 << 11,     /* of the second spectrum: unless set, it has the value of its row in the first */
    IS_OVERRIDES = 1 << 13, /* text that lists values to go over a patch */
    IS_ACTION = 1 << 14,    /* setting it does something, and nothing is stored */
    CARRIED = 1 << 15,      /* the player's rather than a song's: it lasts through a set list */
    IS_WAVETABLE = 1 << 16, /* text that packs a wavetable */
    LIVE = SMOOTH | ROUTABLE,
};

enum { LIST_MAX_COLUMNS = 3, TEXT_MAX_BYTES = 1 << 16 };

/* A list holds items of one to three numbers. */
typedef struct {
    const char *item; /* what one item is, for messages and docs */
    int columns, min_items, max_items;
    float min[LIST_MAX_COLUMNS], max[LIST_MAX_COLUMNS];
    bool must_rise; /* in the first column */
} ListShape;

typedef struct {
    const char *path; /* within its scope */
    const char *help;
    const char *unit;
    ParamType type;
    ParamCurve curve;
    unsigned flags;
    uint16_t number; /* permanent: 128 x group + item */
    float min, max, initial;
    const char *initial_text;   /* lists and text */
    const char *const *choices; /* names of the values 0..max */
    int choices_on_fader;       /* how many of them a fader's travel spans */
    const ListShape *list;
} ParamSpec;

/* Never changed once made, so it can be handed between threads. Release it with free(). */
typedef struct {
    int count;
    float values[];
} NumberList;

static inline bool param_is_numeric(const ParamSpec *spec)
{
    return spec->type != TYPE_LIST && spec->type != TYPE_TEXT;
}

static inline bool param_is_routed_in_octaves(const ParamSpec *spec)
{
    return spec->curve == CURVE_LOG || (spec->unit[0] == 's' && !spec->unit[1] && spec->min >= 0);
}
