/* The panel's address as a QR code in the terminal. Main thread. */
#pragma once

#include "padloom/service.h"

/* Does nothing unless standard error is a terminal, and other machines can reach the panel. */
void pairing_show_code(PadloomService *service);
