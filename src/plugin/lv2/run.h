/* The plug-in's work on the audio thread. */
#pragma once

#include <lv2/core/lv2.h>

void plugin_run(LV2_Handle handle, uint32_t frames);
