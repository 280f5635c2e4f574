/* Moves an upload's checked files into the user's folders. Any thread but the audio thread. */
#pragma once

#include "service/transfer/arrivals.h"

/* It replaces nothing, and leaves every patch its program. If one file cannot be placed, the others are taken
 * back. */
bool upload_place(Upload *upload);
