/* ZynAddSubFX's wave shapers and analogue filters, in our terms. Any thread. */
#pragma once

/* Its shaper is `scale` times ours at `drive`. */
typedef struct {
    float drive, scale;
} ZynShaper;

/* `shape` is one of SHAPERS, which are in its order, and `amount` runs from 0 to 1. */
ZynShaper zyn_shaper(int shape, float amount);

typedef struct {
    int type; /* one of FILTER_TYPES */
    float q, gain_db;
} ZynFilter;

/* `type` runs from 0 to 8. */
ZynFilter zyn_analogue_filter(int type, int stages, float q, float gain_db);
