/* Serves /doctor. The host's checks take a while, so those who ask wait here and share one report. Control
 * thread. */
#pragma once

#include "service/osc/request.h"

bool call_doctor(const Call *call, Fault *fault);

/* Answers them all once the host is done. */
void consultations_poll(OscDispatcher *dispatcher);

/* Drops those of a client's host, or with NULL all. */
void consultations_forget(OscDispatcher *dispatcher, const OscClient *client);
