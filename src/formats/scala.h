/* Scala scales (.scl, and Ableton's .ascl) and keyboard maps (.kbm). Any thread but the audio thread.
 * Faults are reported as `name:line: cause`. */
#pragma once

#include "base/report.h"
#include "params/params.h"

enum { SCALA_MAX_BYTES = 1 << 20, UNMAPPED = -1, LOWEST_REFERENCE_HZ = 1, HIGHEST_REFERENCE_HZ = 20000 };

typedef struct {
    int first_key, last_key, middle_key, reference_key;
    float reference_hz;
    int period_degree;
    int count;  /* 0 maps one degree to each key */
    int offset; /* 0 or less; added to each degree that is not UNMAPPED */
    float degrees[MAX_SCALE_DEGREES];
} KeyMap;

typedef struct {
    char description[256];
    int count;
    float cents[MAX_SCALE_DEGREES]; /* degree 1 first; the last is the period */
    int reference_degree;
    float reference_hz; /* 0 unless the file has Ableton's REFERENCE_PITCH */
} Scale;

/* A tuning that leaves nothing as it was. */
typedef struct {
    Scale scale;
    KeyMap map;
    int shift;
    bool is_inverted;
    int invert_center;
} WholeTuning;

/* Twelve equal steps, with A at 440 Hz. */
static inline void whole_tuning_reset(WholeTuning *tuning)
{
    *tuning =
        (WholeTuning){.map = {.last_key = 127, .middle_key = 60, .reference_key = 69, .reference_hz = 440},
                      .invert_center = 60};
}

bool scale_parse(const char *name, const void *bytes, size_t size, Scale *scale, const Reporter *reporter);
bool key_map_parse(const char *name, const void *bytes, size_t size, KeyMap *map, const Reporter *reporter);

/* scala_layout.c. Lays a scale that has a reference pitch over the keys. */
void scale_lay_out(const Scale *scale, KeyMap *map);
