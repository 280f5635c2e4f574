/* Writes LV2 presets for the banks that only this machine has. It needs nothing of LV2 itself. */
#pragma once

#include "padloom/padloom.h"

#define PRESETS_BUNDLE "padloom-banks.lv2"

typedef struct {
    int written, failed;
} PresetTally;

/* Makes or renews PRESETS_BUNDLE in `folder`, from all the synth's banks but the factory's. Each preset holds
 * its whole patch. A patch that cannot be read is reported and left out. False if the bundle cannot be
 * written. */
bool presets_write(PadloomSynth *synth, const char *folder, PresetTally *tally);
