/* INI text <-> a list of entries that remember their lines. Any thread but the audio thread. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/report.h"

enum { INI_MAX_BYTES = 16 << 20 };

/* Section and key are trimmed and in lower case; all text is UTF-8. */
typedef struct {
    const char *section; /* "" before the first header */
    const char *key;     /* NULL in the entry that stands for the header itself */
    const char *value;   /* trimmed, with quotes and any comment removed */
    int line;
} IniEntry;

typedef struct {
    IniEntry *entries; /* in the file's order, repeated keys included */
    size_t count;
    void *storage;
} IniFile;

/* Both report each fault as `name:line: cause`, and on failure leave nothing to free. */
bool ini_parse(const char *name, const void *bytes, size_t size, IniFile *ini, const Reporter *reporter);
bool ini_load(const char *path, IniFile *ini, const Reporter *reporter);
void ini_free(IniFile *ini);
