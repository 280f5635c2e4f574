/* Takes in a file or a zip: all of it is received and checked in a workspace, and only then put in place.
 * Any thread but the audio thread. It is slow, and needs a stack of the usual size. */
#pragma once

#include "control/library/banks.h"
#include "service/transfer/arrivals.h"

/* Refuses what it can from the name and the size alone. Clear the upload either way. */
bool upload_begin(Upload *upload, uint64_t size);

/* A refusal has changed nothing. A zip's faulty files are left out, unless it has no others. `banks` serve
 * to warn of the sounds that a setup or a set list names and that are not there. */
bool upload_finish(Upload *upload, uint64_t size, ByteSource *read, void *user, const BankFolders *banks);

void upload_clear(Upload *upload);
