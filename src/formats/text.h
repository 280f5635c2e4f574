/* Text files as people save them -> plain UTF-8. Any thread but the audio thread. */
#pragma once

#include <stddef.h>

#include "base/report.h"
#include "base/trim.h"

/* Reads UTF-8, UTF-16, UTF-32 and Windows-1252, with or without a byte-order mark. Every line end becomes
 * one newline, no-break spaces become spaces, and invisible marks go. The caller frees the result.
 * Returns NULL, after saying why, for what is not text or is another program's. */
char *text_decode(const char *name, const void *bytes, size_t size, const Reporter *reporter);

/* Cuts the next line off `*rest`, in place. NULL after the last. */
char *text_next_line(char **rest);
