/* Finds out why nothing is heard. It makes no file, starts no server and leaves nothing open. Control thread.
 *
 * Fill in a checkup's devices, state file and ports, and hand it to one of the two examinations. */
#pragma once

#include "base/worker.h"
#include "devices/doctor/checkup.h"
#include "devices/manager.h"

/* For a program that is not playing: opens the devices as playing would, and closes them again. */
void doctor_examine(Checkup *checkup);

/* For one that is playing. Start it zeroed. */
typedef struct {
    Checkup *checkup; /* NULL while none is under way */
    Worker worker;
    atomic_bool is_done;
} LiveDoctor;

/* Takes over a checkup from malloc(). It asks the manager what is open, and leaves the rest to a thread. */
void live_doctor_begin(LiveDoctor *doctor, Checkup *checkup, const DeviceManager *manager);

/* False until the checkup is done. Then it visits the findings, and is ready for another. */
bool live_doctor_collect(LiveDoctor *doctor, PadloomFindingVisitor *visit, void *context);

void live_doctor_stop(LiveDoctor *doctor);
