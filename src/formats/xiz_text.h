/* The bytes of a .xiz file -> XML that a strict parser takes. Any thread but the audio thread. */
#pragma once

#include <stddef.h>

#include "base/report.h"

enum { XIZ_MAX_BYTES = 16 << 20 }; /* packed or unpacked */

/* Whether the name ends in .xiz, .xiy, .xmz or .xsz, in any letter case. */
bool xiz_has_extension(const char *path);

/* Whether the bytes start like gzip or XML, as no INI file does. */
bool xiz_is_likely(const char *bytes, size_t size);

/* Unpacks and decodes to UTF-8, keeping every line where it was. The caller frees the result. Returns NULL
 * after saying why. */
char *xiz_text_unpack(const char *name, const char *bytes, size_t size, const Reporter *reporter);
