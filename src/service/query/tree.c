#include "service/query/tree.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "control/remote/remote.h"
#include "params/path.h"

static void keep(TreeNode *node, const TreeEntry *entry)
{
    if (memory_reserve(&node->below, &node->capacity, node->count + 1, sizeof *entry))
        node->below[node->count++] = *entry;
    else
        node->has_failed = true;
}

static void add(TreeNode *node, TreeEntry entry, const char *name)
{
    if (snprintf(entry.path.text, PATH_BYTES, "%s/%s", node->own.path.text, name) < PATH_BYTES)
        keep(node, &entry);
}

static void add_rows(TreeNode *node, ParamAddress row)
{
    for (row.item = 0; row.item < param_scopes[row.scope].spec_count; row.item++)
        add(node, (TreeEntry){.kind = ENTRY_PARAMETER, .address = row}, param_spec(row)->path);
}

static void add_commands(TreeNode *node, bool in_part)
{
    for (const QueryCommand *each = query_commands; each < query_commands + query_command_count; each++)
        if (each->in_part == in_part)
            add(node, (TreeEntry){.kind = ENTRY_COMMAND, .command = each}, each->path);
}

static void add_instance(TreeNode *node, ParamAddress instance, const char *prefix, int index)
{
    if (!remote_setup_uses(node->setup, instance))
        return;
    char name[PATH_BYTES];
    snprintf(name, sizeof name, "%s/%d", prefix, index + 1);
    add(node, (TreeEntry){.kind = ENTRY_INSTANCE, .address = instance}, name);
}

/* Fills the root, or a part. */
static void add_scopes(TreeNode *node, bool in_part, int part)
{
    for (int id = 0; id < SCOPE_COUNT; id++) {
        const Scope *scope = &param_scopes[id];
        if (scope->in_part != in_part || id == SCOPE_OSCILLATOR)
            continue;
        if (!scope->prefix)
            add_rows(node, (ParamAddress){id, part, 0, 0});
        for (int index = 0; scope->prefix && index < scope->instances; index++)
            add_instance(node, (ParamAddress){id, part, index, 0}, scope->prefix, index);
    }
    for (int each = 0; !in_part && each < MAX_PARTS; each++)
        add_instance(node, (ParamAddress){SCOPE_PART, each, 0, 0}, "part", each);
    add_commands(node, in_part);
}

static void open_instance(TreeNode *node, ParamAddress at)
{
    if (at.scope == SCOPE_PART)
        add_scopes(node, true, at.part);
    else
        add_rows(node, at);
    for (int i = 0; at.scope == SCOPE_LAYER && i < MAX_OSCILLATORS; i++)
        add_instance(node, (ParamAddress){SCOPE_OSCILLATOR, at.part, at.index * MAX_OSCILLATORS + i, 0},
                     param_scopes[SCOPE_OSCILLATOR].prefix, i);
}

static bool lies_in(const char *path, const char *folder, size_t length)
{
    return strncmp(path, folder, length) == 0 && (path[length] == '/' || !path[length]);
}

/* Opens the child whose path is the first `length` bytes of `path`. */
static bool open_child(TreeNode *parent, const char *path, size_t length, TreeNode *child)
{
    *child = (TreeNode){.setup = parent->setup};
    snprintf(child->own.path.text, PATH_BYTES, "%.*s", (int)length, path);
    bool is_found = false;
    for (size_t i = parent->next; i < parent->count; i++) {
        TreeEntry *entry = &parent->below[i];
        if (entry->is_visited || !lies_in(entry->path.text, path, length))
            continue;
        if (entry->path.text[length])
            keep(child, entry);
        else if (entry->kind == ENTRY_INSTANCE)
            open_instance(child, entry->address);
        else
            child->own = *entry;
        entry->is_visited = is_found = true;
    }
    child->has_failed |= parent->has_failed;
    return is_found;
}

static size_t child_path_length(const TreeNode *parent, const char *path)
{
    size_t start = strlen(parent->own.path.text) + 1;
    return start + strcspn(path + start, "/");
}

bool tree_next_child(TreeNode *parent, TreeNode *child)
{
    *child = (TreeNode){0};
    while (parent->next < parent->count && parent->below[parent->next].is_visited)
        parent->next++;
    if (parent->next == parent->count)
        return false;
    const char *path = parent->below[parent->next].path.text;
    return open_child(parent, path, child_path_length(parent, path), child);
}

bool tree_find(const Setup *setup, const char *path, TreeNode *node)
{
    *node = (TreeNode){.setup = setup};
    add_scopes(node, false, 0);
    size_t length = strlen(path);
    length -= length > 0 && path[length - 1] == '/';
    bool is_found = true;
    while (is_found && strlen(node->own.path.text) < length) {
        TreeNode parent = *node;
        is_found = open_child(&parent, path, child_path_length(&parent, path), node);
        tree_node_free(&parent);
    }
    return is_found;
}

void tree_node_free(TreeNode *node)
{
    free(node->below);
    node->below = NULL;
}

uint64_t tree_shape(const Setup *setup, int part)
{
    const uint64_t multiplier = 0x100000001B3;
    bool in_part = part >= 0;
    uint64_t shape = 1;
    if (in_part && !setup_has_part(setup, part))
        return shape;
    for (int each = 0; !in_part && each < MAX_PARTS; each++)
        shape = shape * multiplier + setup_has_part(setup, each);
    for (int id = 0; id < SCOPE_COUNT; id++) {
        const Scope *scope = &param_scopes[id];
        for (int index = 0; scope->in_part == in_part && index < scope->instances; index++)
            shape = shape * multiplier +
                    remote_setup_uses(setup, (ParamAddress){id, in_part ? part : 0, index, 0});
    }
    return shape;
}
