/* Reads an upload's files as playing would. Any thread but the audio thread. */
#pragma once

#include "control/library/banks.h"
#include "service/transfer/arrivals.h"

/* Finds each arrival's kind, and leaves out those with a fault. What would miss the files beside it once it
 * is in place is converted, so that it holds them itself. False only if the whole upload must be refused. */
bool upload_check(Upload *upload, const BankFolders *banks);

/* Once they are in place, since a sound may have come with the file that names it. */
void upload_warn_of_missing_sounds(Upload *upload, const BankFolders *banks);
