/* One recording: a ring that the audio thread fills, and a thread of its own that empties it into a file.
 * Control thread, except for take_capture(). */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#include "base/report.h"
#include "base/fault.h"

/* The disk may stall for at least this long before the ring fills. */
enum { TAKE_BUFFER_S = 4 };

typedef struct Take Take;

/* Makes the file and starts the thread. The fault does not name the file. */
Take *take_new(const char *path, bool may_replace, uint32_t rate_hz, Fault *fault);

const char *take_path(const Take *take);

/* Audio thread. A full ring or another rate cuts the take short, so a file never has a gap in it. For as
 * long as `may_wait` is set, a full ring is waited on instead. */
void take_capture(Take *take, const float *left, const float *right, uint32_t frames, uint32_t rate_hz,
                  const atomic_bool *may_wait);

bool take_is_cut_short(Take *take);

/* Once the audio thread has let go of the take: lets its thread write the rest and close the file. */
void take_finish(Take *take);
bool take_is_finished(Take *take);

/* Once the audio thread has let go of the take: finishes it, waits, and reports how it ended. */
void take_free(Take *take, const Reporter *reporter);
