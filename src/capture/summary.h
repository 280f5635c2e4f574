/* What a capture found, in words. Any thread but the audio thread, in the neutral locale. */
#pragma once

#include <stdio.h>

#include "base/report.h"
#include "capture/analysis.h"

/* Whole lines, each after `prefix`. */
void summary_write(FILE *out, const char *prefix, const Analysis *analysis);

/* Notices of what the player may not expect. */
void summary_report(const Analysis *analysis, bool is_key_given, bool keeps_formants, const char *file,
                    const Reporter *reporter);
