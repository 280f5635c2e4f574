/* Turns a recorded note that was uploaded by itself into a patch. Any thread but the audio thread. */
#pragma once

#include "service/transfer/arrivals.h"

/* Whether the upload's file, which has arrived at `path`, is to be captured rather than stored as a wave. */
bool upload_is_note(const Upload *upload, const char *path);

/* The arrival becomes a converted patch. A failure goes to the upload's faults. */
bool upload_capture(Upload *upload, Arrival *arrival, const char *path);
