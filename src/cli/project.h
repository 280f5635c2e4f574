/* A synth's share of a session manager's project, which is one setup file. Main thread. */
#pragma once

#include "base/fault.h"
#include "devices/session/nsm.h"
#include "padloom/padloom.h"

/* It must stay in one place. */
typedef struct {
    PadloomSynth *synth;
    char *blank; /* the setup that a new project starts from */
    char *file;  /* NULL while none is open */
    bool is_dirty;
    Fault cause; /* of the last failure */
} Project;

/* New projects will start as the synth is now. False after saying why. */
bool project_init(Project *project, PadloomSynth *synth);

/* Before the synth is freed. Accepts a zeroed project. */
void project_destroy(Project *project);

/* `stem` is the file's path without its ending. After a failure the sound stays, but it belongs to no
 * project, so that no save can replace a file that was not read. */
NsmResult project_open(Project *project, const char *stem);
NsmResult project_save(Project *project);
