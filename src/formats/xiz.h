/* ZynAddSubFX and Yoshimi instruments (.xiz, .xiy) -> a tree of blocks and values. Any thread but the audio
 * thread. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/report.h"

enum { XIZ_MAX_BYTES = 16 << 20 /* packed or unpacked */, XIZ_MAX_DEPTH = 32, XIZ_MAX_ELEMENTS = 500000 };

typedef struct XizNode XizNode;

typedef struct {
    const XizNode *instrument;
    int version;     /* 10000 major + 100 minor + revision; 0 for .xiy */
    bool is_yoshimi; /* by its root, or by the attributes that it adds to ZynAddSubFX's */
    XizNode *nodes;
    struct XizKey *keys;
    char *strings;
} XizFile;

/* Both report a fault as `name:line: cause`, and on failure leave nothing to free. */
bool xiz_parse(const char *name, const char *bytes, size_t size, XizFile *file, const Reporter *reporter);
bool xiz_load(const char *path, XizFile *file, const Reporter *reporter);
void xiz_free(XizFile *file);

/* Whether the name ends in .xiz or .xiy, in any letter case. */
bool xiz_has_extension(const char *path);

/* Whether the bytes start like gzip or XML, as no INI file does. */
bool xiz_is_likely(const char *bytes, size_t size);

/* Each of these finds the first match among a block's direct children. A NULL block is an empty one.
 * What they return lasts as long as the file. */
const XizNode *xiz_block(const XizNode *block, const char *name);
const XizNode *xiz_block_at(const XizNode *block, const char *name, int id);

/* A <par>, clamped. `otherwise` is returned as it is. */
int xiz_integer(const XizNode *block, const char *name, int otherwise, int min, int max);

/* A <par_bool>. */
bool xiz_flag(const XizNode *block, const char *name, bool otherwise);

/* A <par_real>. False, with `*value` untouched, if it is absent or not finite. */
bool xiz_real(const XizNode *block, const char *name, float *value);

/* A <string>, as valid UTF-8; "" if it is absent. */
const char *xiz_text(const XizNode *block, const char *name);

/* Where the block opens in the unpacked text; 0 for NULL. */
int xiz_line(const XizNode *block);
