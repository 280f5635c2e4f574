/* The spectrum of what the synth is playing. Control thread. */
#pragma once

#include "control/curves.h"
#include "engine/monitor_state.h"

enum { ANALYZER_FLOOR_DB = -120 };

typedef struct Analyzer Analyzer;

/* NULL when memory runs out. Release it with free(). */
Analyzer *analyzer_new(void);

/* The mean power of the two sides, where a full-scale sine on both is 0 dB. False until the output has been
 * watched for a whole window, and when memory runs out. */
bool analyzer_measure(Analyzer *analyzer, const Monitor *monitor, FftPlans *plans, Curve curve);
