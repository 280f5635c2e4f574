/* Other programs' files, which Padloom does not read but can name. Any thread but the audio thread. */
#pragma once

#include "base/file.h"

/* Why the file is refused, or NULL if it is none of them. Its start decides, or else its name. */
const char *foreign_by_content(const char *name, const char *bytes, size_t size);
const char *foreign_by_name(const char *name);

/* As file_read(), but a foreign file past the limit is refused for what it is, and not for its size. */
bool foreign_aware_read(const char *path, size_t max_bytes, FileContents *contents, const Reporter *reporter);
