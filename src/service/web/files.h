/* The files of web/, built into the program. Any thread. */
#pragma once

#include <stddef.h>

typedef struct {
    const char *path, *type, *bytes;
    size_t size;
} WebFile;

extern const WebFile web_files[];
extern const int web_file_count;
