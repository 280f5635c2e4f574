/* Writes an analysis as an ordinary patch. Any thread but the audio thread, in the neutral locale. */
#pragma once

#include "capture/analysis.h"
#include "control/settings/settings.h"

/* With `keeps_formants`, the spectrum of a harmonic note and all noise stay in place across the keys.
 * On failure the patch is empty. */
bool patch_from_analysis(const Analysis *analysis, const char *name, bool keeps_formants, Settings *patch,
                         Fault *fault);
