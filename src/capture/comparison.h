/* Draws a recording and its patch together, as SVG. Any thread but the audio thread. */
#pragma once

#include <stdio.h>

#include "capture/analysis.h"
#include "control/settings/settings.h"

/* Plays the patch for as long as the note was held. False when memory runs out. */
bool comparison_draw(FILE *out, const char *title, const Clip *recording, const Analysis *analysis,
                     const Settings *patch);
