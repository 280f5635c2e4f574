/* Peak meters. The audio thread feeds and publishes them; any thread may read. */
#pragma once

#include <stdatomic.h>

#include "params/params.h"

/* One for each part comes first. */
enum { METER_LEFT = MAX_PARTS, METER_RIGHT, METER_COUNT };

#define METER_FALL_S 0.15F
#define METER_FLOOR 1e-4F
#define METER_CEILING 1000.0F

typedef struct {
    float peak; /* of this block so far */
    _Atomic float shown;
} Meter;

static inline void meter_feed(Meter *meter, float peak)
{
    if (peak > meter->peak)
        meter->peak = peak < METER_CEILING ? peak : METER_CEILING;
}

static inline float meter_read(Meter *meter)
{
    return atomic_load_explicit(&meter->shown, memory_order_relaxed);
}

/* A reading falls by itself, so that any number of readers see every peak. */
static inline void meters_publish(Meter meters[METER_COUNT], float block_s)
{
    float kept = METER_FALL_S / (METER_FALL_S + block_s);
    for (Meter *meter = meters; meter < meters + METER_COUNT; meter++) {
        meter_feed(meter, kept * meter_read(meter));
        atomic_store_explicit(&meter->shown, meter->peak < METER_FLOOR ? 0 : meter->peak,
                              memory_order_relaxed);
        meter->peak = 0;
    }
}
