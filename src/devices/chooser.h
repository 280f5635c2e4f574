/* Changes devices while playing, for OSC and the panel. Control thread.
 *
 * A new output, rate or block size is on trial until it has played. Then the state keeps it. If it fails, the
 * last choice that worked comes back. */
#pragma once

#include "base/fault.h"
#include "devices/manager.h"
#include "padloom/service.h"

/* Start it zeroed, and call chooser_init(). */
typedef struct {
    PadloomSynth *synth;
    PadloomState *state;
    DeviceOptions given; /* by the flags */
    DeviceOptions working, wanted;
    enum { CHOICE_SETTLED, CHOICE_FADING, CHOICE_ON_TRIAL } stage;
    int64_t due_ns;
    bool was_waiting;
} DeviceChooser;

/* Start the devices with `working` afterwards. The state may be NULL. */
void chooser_init(DeviceChooser *chooser, PadloomSynth *synth, PadloomState *state,
                  const DeviceOptions *given);

/* These two serve PadloomDevices. */
void chooser_list(const DeviceChooser *chooser, const DeviceManager *manager, PadloomDeviceVisitor *visit,
                  void *context);
bool chooser_choose(DeviceChooser *chooser, DeviceManager *manager, const PadloomDevice *choice,
                    Fault *fault);

/* Call it after devices_poll(). It tells the service's clients what has come of a choice. False as for that.
 */
bool chooser_poll(DeviceChooser *chooser, DeviceManager *manager, PadloomService *service);
