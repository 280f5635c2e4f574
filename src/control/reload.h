/* Follows edits to the file that a part's patch came from. Control thread. */
#pragma once

#include "control/synth.h"

/* Applies only what changed in the file, so that held notes morph and other edits stay. A broken file is
 * reported, and changes nothing. */
void reload_if_changed(PadloomSynth *synth, int part);
