/* Lets the control thread watch the modulation and the output. Neither thread waits for the other, so a
 * reading may mix the values of two blocks. */
#pragma once

#include "engine/state.h"

/* Audio thread, after each block. It does nothing while nobody watches. */
void monitor_publish(Engine *engine, const Outputs *outputs, uint32_t frames);

/* The rest is the control thread's. `subjects` has a bit for each. */
void monitor_watch(Monitor *monitor, unsigned subjects);

/* As the newest note has them: how far each route moves its target, and each of ROUTE_SOURCES. */
typedef struct {
    float changes[MAX_ROUTES], sources[ROUTE_SOURCES_COUNT];
} ModulationReading;

/* Both return false until the subject has been watched for long enough. */
bool monitor_read_part(const Monitor *monitor, int part, ModulationReading *reading);
bool monitor_read_output(const Monitor *monitor, int side, float samples[MONITOR_WINDOW_FRAMES]);
