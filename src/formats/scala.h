/* Scala scales (.scl) and keyboard maps (.kbm). Any thread but the audio thread.
 * Faults are reported as `name:line: cause`. */
#pragma once

#include "base/report.h"
#include "params/params.h"

enum { SCALA_MAX_BYTES = 1 << 20, UNMAPPED = -1 };

typedef struct {
    char description[256];
    int count;
    float cents[MAX_SCALE_DEGREES]; /* degree 1 first; the last is the period */
} Scale;

typedef struct {
    int first_key, last_key, middle_key, reference_key;
    float reference_hz;
    int period_degree;
    int count; /* 0 maps one degree to each key */
    float degrees[MAX_SCALE_DEGREES];
} KeyMap;

bool scale_parse(const char *name, const void *bytes, size_t size, Scale *scale, const Reporter *reporter);
bool key_map_parse(const char *name, const void *bytes, size_t size, KeyMap *map, const Reporter *reporter);
