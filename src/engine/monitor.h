/* Lets the control thread watch the modulation, the input and the output. Neither thread waits for the other,
 * so a reading may mix the values of two blocks. */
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

/* Bend runs from -1 to 1, and the others from 0. The keys are those that are down on any channel. */
typedef struct {
    float controls[MONITOR_CONTROLS], keys[MIDI_KEYS];
    int key_count;
    uint32_t message_count;
} InputReading;

/* Each returns false until the subject has been watched for long enough. */
bool monitor_read_part(const Monitor *monitor, int part, ModulationReading *reading);
bool monitor_read_input(const Monitor *monitor, InputReading *reading);
bool monitor_read_output(const Monitor *monitor, int side, float samples[MONITOR_WINDOW_FRAMES]);
