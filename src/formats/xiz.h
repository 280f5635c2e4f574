/* ZynAddSubFX and Yoshimi instruments (.xiz, .xiy), sessions (.xmz) and scales (.xsz) -> a tree of blocks and
 * values. Any thread but the audio thread. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/report.h"
#include "formats/xiz_node.h"
#include "formats/xiz_text.h"

enum { XIZ_MAX_DEPTH = 32, XIZ_MAX_ELEMENTS = 500000 };

typedef struct {
    const XizNode *instrument, *session, *scale; /* NULL for those that it lacks */
    int version;                                 /* 10000 major + 100 minor + revision; 0 for .xiy */
    bool is_yoshimi; /* by its root, or by the attributes that it adds to ZynAddSubFX's */
    XizNode *nodes;
    struct XizKey *keys;
    char *strings;
} XizFile;

/* Each reports a fault as `name:line: cause`, and on failure leaves nothing to free. The first takes
 * a file of any of the three kinds, and the others only an instrument. */
bool xiz_parse_any(const char *name, const char *bytes, size_t size, XizFile *file, const Reporter *reporter);
bool xiz_parse(const char *name, const char *bytes, size_t size, XizFile *file, const Reporter *reporter);
bool xiz_load(const char *path, XizFile *file, const Reporter *reporter);

/* Says what the file is and where it can be used, for one of the wrong kind. Returns false. */
bool xiz_refuse_kind(const char *name, const XizFile *file, const Reporter *reporter);
void xiz_free(XizFile *file);
