/* The commands that list and arrange the library. Control thread. */
#pragma once

#include "service/osc/request.h"

/* A worker reads the banks, and the answer follows. The dispatcher must outlast the library's jobs. */
bool call_list_library(const Call *call, Fault *fault);

/* A client's host gets none of the answers that are being made. */
void lookups_forget(OscDispatcher *dispatcher, OscClient host);

bool call_list_bin(const Call *call, Fault *fault);
bool call_favourite(const Call *call, Fault *fault);
bool call_rename(const Call *call, Fault *fault);
bool call_delete(const Call *call, Fault *fault);
bool call_restore(const Call *call, Fault *fault);
