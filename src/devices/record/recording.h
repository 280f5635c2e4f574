/* One recording: a ring that the audio thread fills, and a thread of its own that empties it into a file.
 * Control thread, except for recording_capture(). */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#include "base/fault.h"
#include "base/report.h"

/* The disk may stall for at least this long before the ring fills. */
enum { RECORDING_BUFFER_S = 4 };

typedef struct Recording Recording;

/* Makes the file and starts the thread. The fault does not name the file. */
Recording *recording_new(const char *path, bool may_replace, uint32_t rate_hz, Fault *fault);

const char *recording_path(const Recording *recording);

/* Audio thread. A full ring or another rate cuts the recording short, so a file never has a gap in it. For as
 * long as `may_wait` is set, a full ring is waited on instead. */
void recording_capture(Recording *recording, const float *left, const float *right, uint32_t frames,
                       uint32_t rate_hz, const atomic_bool *may_wait);

bool recording_is_cut_short(Recording *recording);

/* Once the audio thread has let go of the recording: lets its thread write the rest and close the file. */
void recording_finish(Recording *recording);
bool recording_is_finished(Recording *recording);

/* Once the audio thread has let go of the recording: finishes it, waits, and reports how it ended. */
void recording_free(Recording *recording, const Reporter *reporter);
