/* The commands that load and save patches and setups by name. Control thread. */
#pragma once

#include "service/osc/request.h"

bool call_load_patch(const Call *call, Fault *fault);
bool call_load_listed_patch(const Call *call, Fault *fault);
bool call_load_setup(const Call *call, Fault *fault);

/* These serve a part and, under /setup, the whole. */
bool call_save(const Call *call, Fault *fault);
bool call_save_as(const Call *call, Fault *fault);
bool call_check_save(const Call *call, Fault *fault);
bool call_revert(const Call *call, Fault *fault);
bool call_compare(const Call *call, Fault *fault);
bool call_layer(const Call *call, Fault *fault);
bool call_split(const Call *call, Fault *fault);
