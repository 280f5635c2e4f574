/* Looking things up in the tree of a .xiz file. Any thread. */
#pragma once

#include <stdbool.h>

typedef struct XizNode XizNode;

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
