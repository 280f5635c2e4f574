/* The SFZ text that maps a layer's tables. `params` is the layer's numbers. Main thread. */
#pragma once

#include <stdint.h>
#include <stdio.h>

typedef struct {
    char sample[128];
    int low_key, high_key;
    double table_hz;
    uint32_t frames;
} SfzRegion;

/* Carries over velocity range, level, pan, the amplitude envelope's four stages, and the plain filters. */
void sfz_write_group(FILE *out, const float *params, float patch_volume_db);
void sfz_write_region(FILE *out, const float *params, const SfzRegion *region);
