/* The address space as a tree: the commands, and the parameters of the parts, layers and other instances
 * that a setup uses. A node is worked out only when it is visited, so a large setup costs little memory.
 * Any thread but the audio thread. */
#pragma once

#include "control/settings/settings.h"
#include "service/query/commands.h"

typedef struct {
    ParamPath path; /* in full, with the leading slash; empty for the root */
    enum { ENTRY_FOLDER, ENTRY_PARAMETER, ENTRY_COMMAND, ENTRY_INSTANCE } kind;
    ParamAddress address;
    const QueryCommand *command;
    bool is_visited;
} TreeEntry;

typedef struct {
    const Setup *setup;
    TreeEntry own;
    TreeEntry *below; /* all that lies under it, as far down as the next instances */
    size_t count, capacity, next;
    bool has_failed; /* memory ran out */
} TreeNode;

/* Free a node whether or not these find it. */
bool tree_find(const Setup *setup, const char *path, TreeNode *node);
bool tree_next_child(TreeNode *parent, TreeNode *child);
void tree_node_free(TreeNode *node);

/* A number that changes when instances come or go: in a part, or with -1 at the root. */
uint64_t tree_shape(const Setup *setup, int part);
