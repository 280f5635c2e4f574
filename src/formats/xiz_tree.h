/* How a parsed .xiz file is kept and indexed. Only for the reader's own files. */
#pragma once

#include <stddef.h>

#include "formats/xiz_node.h"

/* A block with an id has two keys: one as XIZ_BLOCK, and one as XIZ_BLOCK_AT. */
typedef enum { XIZ_BLOCK, XIZ_BLOCK_AT, XIZ_INTEGER, XIZ_FLAG, XIZ_REAL, XIZ_STRING } XizKind;

typedef struct XizKey {
    XizNode *parent;
    const XizNode *node;
    const char *name;
    XizKind kind;
    int id;
} XizKey;

struct XizNode {
    const XizKey *keys; /* of its children, sorted */
    int key_count;
    int line;
    const char *value, *exact_value; /* of a leaf; NULL if absent */
};

/* Sorts a whole file's keys and gives each block its share. The nodes must lie in the file's order. */
void xiz_tree_index(XizKey *keys, size_t count);

/* Reads the whole number that starts `text`, which may be NULL, and clamps it. */
int xiz_tree_number(const char *text, int otherwise, int min, int max);
