/* The factory patches and setups, built into the library so that it plays wherever it is copied.
 * Any thread. */
#pragma once

typedef struct {
    const char *file_name; /* NULL after the last */
    const char *text;
} FactoryFile;

/* Both are sorted by file name. The first patch is the default. */
extern const FactoryFile factory_patches[];
extern const FactoryFile factory_setups[];
