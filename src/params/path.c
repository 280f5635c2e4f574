#include "params/path.h"

#include <stdio.h>
#include <string.h>

#include "base/spelling.h"
#include "params/hint.h"

/* A path with its numbered prefixes taken off. */
typedef struct {
    char text[PATH_BYTES];
    const char *rest;
    int part;  /* -1 when left out */
    int scope; /* -1 when no prefix names one */
    int index;
} SplitPath;

/* Takes `prefix/N` off the front. `number` stays as it is when the prefix is not there. */
static bool take_prefix(SplitPath *split, const char *prefix, int instances, int *number, Fault *fault)
{
    size_t length = strlen(prefix);
    if (strncmp(split->rest, prefix, length) != 0 || (split->rest[length] != '/' && split->rest[length]))
        return true;
    const char *at = split->rest + length + (split->rest[length] == '/');
    int value = 0;
    for (; *at >= '0' && *at <= '9' && value <= instances; at++)
        value = 10 * value + (*at - '0');
    if (value < 1 || value > instances || (*at && *at != '/'))
        return refuse(fault, "'%s': '%s/' takes a number from 1 to %d", split->text, prefix, instances);
    *number = value - 1;
    split->rest = at + (*at == '/');
    return true;
}

/* An oscillator lies within a layer, beside the rows that the layer's oscillators share. */
static bool take_oscillator(SplitPath *split, Fault *fault)
{
    int own = 0;
    if ((split->scope >= 0 && split->scope != SCOPE_LAYER) || strncmp(split->rest, "add/", 4) != 0 ||
        split->rest[4] < '0' || split->rest[4] > '9')
        return true;
    if (!take_prefix(split, "add", MAX_OSCILLATORS, &own, fault))
        return false;
    split->scope = SCOPE_OSCILLATOR;
    split->index = split->index * MAX_OSCILLATORS + own;
    return true;
}

static bool split_path(const char *path, SplitPath *split, Fault *fault)
{
    *split = (SplitPath){.part = -1, .scope = -1, .rest = split->text};
    path += *path == '/';
    if (strlen(path) >= PATH_BYTES)
        return refuse(fault, "unknown parameter '%.60s...'", path);
    for (size_t i = 0; path[i]; i++)
        split->text[i] = ascii_lower(path[i]);
    if (!take_prefix(split, "part", MAX_PARTS, &split->part, fault))
        return false;
    for (int scope = 0; scope < SCOPE_COUNT && split->scope < 0; scope++) {
        const Scope *info = &param_scopes[scope];
        int index = -1;
        if (info->prefix && scope != SCOPE_OSCILLATOR &&
            !take_prefix(split, info->prefix, info->instances, &index, fault))
            return false;
        if (index >= 0) {
            split->scope = scope;
            split->index = index;
        }
    }
    return take_oscillator(split, fault);
}

static bool may_be_in(const SplitPath *split, int scope)
{
    if (split->part >= 0 && !param_scopes[scope].in_part)
        return false;
    if (split->scope >= 0)
        return scope == split->scope;
    return !param_scopes[scope].prefix || scope == SCOPE_LAYER;
}

static ParamAddress address_in(const SplitPath *split, int scope, int item)
{
    return (ParamAddress){scope, split->part > 0 ? split->part : 0, split->index, item};
}

static bool refuse_unknown(const SplitPath *split, bool is_folder, Fault *fault)
{
    unsigned scopes = 0;
    for (int scope = 0; scope < SCOPE_COUNT; scope++)
        scopes |= (unsigned)may_be_in(split, scope) << scope;
    const char *kind = is_folder ? "section" : "parameter";
    ParamPath hint = hint_for(split->rest, scopes, is_folder);
    if (!*hint.text)
        return refuse(fault, "unknown %s '%s'; 'padloom params' lists them all", kind, split->text);
    int kept = (int)(split->rest - split->text);
    return refuse(fault, "unknown %s '%s'; the nearest is '%.*s%s'", kind, split->text, kept, split->text,
                  hint.text);
}

static bool find(const char *path, bool is_folder, ParamAddress *address, Fault *fault)
{
    SplitPath split;
    if (!split_path(path, &split, fault))
        return false;
    size_t length = strlen(split.rest);
    for (int scope = 0; scope < SCOPE_COUNT; scope++) {
        for (int item = 0; may_be_in(&split, scope) && item < param_scopes[scope].spec_count; item++) {
            const char *known = param_scopes[scope].specs[item].path;
            if (strncmp(known, split.rest, length) != 0)
                continue;
            if (is_folder ? length == 0 || known[length] == '/' : known[length] == '\0') {
                *address = address_in(&split, scope, item);
                return true;
            }
        }
    }
    return refuse_unknown(&split, is_folder, fault);
}

bool path_parse(const char *path, ParamAddress *address, Fault *fault)
{
    return find(path, false, address, fault);
}

bool path_parse_folder(const char *path, ParamAddress *address, Fault *fault)
{
    return find(path, true, address, fault);
}

bool path_parse_instance(const char *path, ParamAddress *address, Fault *fault)
{
    SplitPath split;
    if (!split_path(path, &split, fault))
        return false;
    if (*split.rest || (split.scope < 0 && split.part < 0))
        return refuse(fault, "'%s' is not a whole part, layer or the like, as part/1/layer/2 is", split.text);
    *address = address_in(&split, split.scope < 0 ? SCOPE_PART : split.scope, 0);
    return true;
}

int path_names_patch(const char *path)
{
    SplitPath split;
    Fault fault;
    return split_path(path, &split, &fault) && split.scope < 0 && strcmp(split.rest, "patch") == 0
               ? split.part
               : -1;
}

ParamPath path_of(ParamAddress address, PathForm form)
{
    const Scope *scope = &param_scopes[address.scope];
    bool is_shortest = form == PATH_SHORTEST;
    ParamPath path;
    size_t length = 0;
    if (scope->in_part && (form == PATH_FULL || (is_shortest && address.part > 0)))
        length += snprintf(path.text, PATH_BYTES, "part/%d/", address.part + 1);
    if (address.scope == SCOPE_OSCILLATOR) {
        if (!is_shortest || param_layer(address) > 0)
            length +=
                snprintf(path.text + length, PATH_BYTES - length, "layer/%d/", param_layer(address) + 1);
        address.index %= MAX_OSCILLATORS;
    }
    if (scope->prefix && !(is_shortest && address.scope == SCOPE_LAYER && address.index == 0))
        length +=
            snprintf(path.text + length, PATH_BYTES - length, "%s/%d/", scope->prefix, address.index + 1);
    snprintf(path.text + length, PATH_BYTES - length, "%s", param_spec(address)->path);
    return path;
}
