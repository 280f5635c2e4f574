/* A synth as a plug-in of any format holds it: live, with a control thread of its own, and listening nowhere
 * until its editor opens. Any thread but the audio thread, except where that is named. */
#pragma once

#include <stdatomic.h>

#include "base/report.h"
#include "base/text.h"
#include "padloom/service.h"

/* Ends every saved text. INI text that was cut short would otherwise load, as another sound. */
#define INSTANCE_END_MARK "; end\n"

enum {
#define GROUP(symbol, name)
#define CONTROL(symbol, name) CONTROL_##symbol,
#include "plugin/controls.def"
    CONTROL_COUNT
};

typedef struct {
    PadloomSynth *synth;
    PadloomService *service;
    Reporter reporter;
    uint32_t rate_hz;
    PadloomParameterId control_ids[CONTROL_COUNT];
    float controls[CONTROL_COUNT]; /* as the synth has them; the audio thread's */
    atomic_bool has_changed;
    bool is_restoring; /* under the service's lock, as is the next */
    int open_editors;
} Instance;

/* `instance` must be zeroed and stay where it is. Close it whether or not this succeeds. */
bool instance_open(Instance *instance, double rate_hz, Reporter reporter);

/* Joins every thread. */
void instance_close(Instance *instance);

/* Ends every note and tail. The audio thread must have stopped. */
void instance_silence(Instance *instance);

/* The whole setup as text, which the caller frees; or NULL. */
char *instance_save(Instance *instance);

/* Takes such a text, or a patch's for part 1. It need not end in a zero byte. If it is damaged the sound
 * stays as it is. */
typedef enum { SAVED_SETUP, SAVED_PATCH } SavedKind;
bool instance_restore(Instance *instance, SavedKind kind, const char *bytes, size_t size);

/* The panel listens from the first opening to the last closing. The URL is empty on failure, and nothing is
 * then to be closed. */
Text instance_open_panel(Instance *instance);
void instance_close_panel(Instance *instance);

/* Audio thread, before a block. */
static inline void instance_set_control(Instance *instance, int index, float value)
{
    if (value != instance->controls[index])
        padloom_set_host_offset(instance->synth, instance->control_ids[index], value);
    instance->controls[index] = value;
}

/* Audio thread. Whether anything but a restore has changed the settings since this was last asked. */
static inline bool instance_take_change(Instance *instance)
{
    return atomic_load_explicit(&instance->has_changed, memory_order_relaxed) &&
           atomic_exchange(&instance->has_changed, false);
}
