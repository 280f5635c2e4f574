/* The doctor's part in `padloom play`. Control thread. */
#pragma once

#include "cli/play_options.h"
#include "devices/chooser.h"
#include "devices/doctor/doctor.h"

/* A checkup of what these options and choices play through, to be freed; NULL when memory runs out. The
 * service, if there is one, tells which ports are open already. */
Checkup *checkup_new(const PlayOptions *options, const DeviceChooser *chooser, PadloomService *service);
