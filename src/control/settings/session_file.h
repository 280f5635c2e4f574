/* A ZynAddSubFX or Yoshimi session -> a setup. Any thread but the audio thread. */
#pragma once

#include "base/report.h"
#include "control/settings/settings.h"

/* The setup is named after the file. On failure, which is reported, it is empty. */
bool setup_from_xmz(const char *name, const char *bytes, size_t size, Setup *setup, const Reporter *reporter);

/* Whether such a file holds a session; if it cannot be read, whether it is named as one. */
bool session_is_likely(const char *name, const char *bytes, size_t size);
