/* Brings back a backup's favourites and recent sounds. Any thread but the audio thread. */
#pragma once

#include "service/transfer/arrivals.h"

/* Adds them to the user's, once the sounds are in place. A failure is among the upload's faults. */
void upload_restore_marks(Upload *upload);
