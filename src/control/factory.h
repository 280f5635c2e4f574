/* The factory patches, built into the library so that it plays wherever it is copied. Any thread. */
#pragma once

typedef struct {
    const char *file_name; /* NNN-name.ini */
    const char *text;
} FactoryPatch;

/* Sorted by file name. The first is the default. */
extern const FactoryPatch factory_patches[];
extern const int factory_patch_count;
