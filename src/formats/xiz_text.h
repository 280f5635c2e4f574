/* The bytes of a .xiz file -> XML that a strict parser takes. Any thread but the audio thread. */
#pragma once

#include <stddef.h>

#include "base/report.h"

/* Unpacks and decodes to UTF-8, keeping every line where it was. The caller frees the result. Returns NULL
 * after saying why. */
char *xiz_text_unpack(const char *name, const char *bytes, size_t size, const Reporter *reporter);
