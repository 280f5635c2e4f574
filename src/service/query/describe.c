#include "service/query/describe.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "base/memory.h"
#include "base/number.h"

enum { READABLE = 1, WRITABLE = 2 };

/* A JSON object in the making. */
typedef struct {
    FILE *out;
    const char *only; /* the one attribute to write, or empty */
    int member_count;
} Object;

static bool is_attribute(const char *name)
{
    static const char *const names[] = {"FULL_PATH", "CONTENTS", "TYPE", "ACCESS", "DESCRIPTION",
                                        "VALUE",     "RANGE",    "UNIT", "TAGS"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (strcmp(name, names[i]) == 0)
            return true;
    return false;
}

/* Returns whether the member is wanted. */
static bool begin_member(Object *object, const char *name)
{
    if (*object->only && strcmp(object->only, name) != 0)
        return false;
    fprintf(object->out, "%c\"%s\":", object->member_count++ ? ',' : '{', name);
    return true;
}

static void write_text(Object *object, const char *name, const char *text)
{
    if (begin_member(object, name))
        json_write_string(object->out, text);
}

static void write_text_in_array(Object *object, const char *name, const char *text)
{
    if (!begin_member(object, name))
        return;
    fputc('[', object->out);
    json_write_string(object->out, text);
    fputc(']', object->out);
}

static void write_access(Object *object, int access)
{
    if (begin_member(object, "ACCESS"))
        fprintf(object->out, "%d", access);
}

char describe_type(const ParamSpec *spec)
{
    return (char)(spec->type == TYPE_REAL ? 'f' : spec->type == TYPE_INTEGER ? 'i' : 's');
}

/* JSON has no NaN, which a meter might show. */
static NumberText json_number(const ParamSpec *spec, float number)
{
    number = isfinite(number) ? number : 0;
    return spec->type == TYPE_INTEGER ? number_fixed(number, 0) : number_text(number);
}

static bool write_value(Object *object, const Setup *setup, ParamAddress address)
{
    const ParamSpec *spec = param_spec(address);
    if (describe_type(spec) != 's') {
        if (begin_member(object, "VALUE"))
            fprintf(object->out, "[%s]", json_number(spec, setup_number(setup, address)).text);
        return true;
    }
    Value value = {0};
    char *text = setup_value(setup, address, &value) ? value_format_briefly(spec, &value) : NULL;
    bool has_text = text != NULL;
    if (has_text)
        write_text_in_array(object, "VALUE", text);
    free(text);
    value_free(&value);
    return has_text;
}

static void write_range(Object *object, const ParamSpec *spec)
{
    FILE *out = object->out;
    if (describe_type(spec) != 's' && begin_member(object, "RANGE"))
        fprintf(out, "[{\"MIN\":%s,\"MAX\":%s}]", json_number(spec, spec->min).text,
                json_number(spec, spec->max).text);
    if (spec->type != TYPE_CHOICE || !begin_member(object, "RANGE"))
        return;
    for (int i = 0; i <= (int)spec->max; i++) {
        fputs(i ? "," : "[{\"VALS\":[", out);
        json_write_string(out, spec->choices[i]);
    }
    fputs("]}]", out);
}

/* By the name that OSCQuery suggests, where it has one. */
static const char *unit_name(const char *unit)
{
    static const char *const names[][2] = {{"Hz", "time.hz"},   {"s", "time.second"},
                                           {"BPM", "time.bpm"}, {"cents", "time.cents"},
                                           {"dB", "gain.db"},   {"degrees", "angle.degree"}};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (strcmp(unit, names[i][0]) == 0)
            return names[i][1];
    return unit;
}

static bool write_parameter(Object *object, const Setup *setup, ParamAddress address)
{
    const ParamSpec *spec = param_spec(address);
    write_text(object, "TYPE", (char[]){describe_type(spec), '\0'});
    bool is_action = spec->flags & IS_ACTION;
    write_access(object, (is_action ? 0 : READABLE) | (spec->flags & READ_ONLY ? 0 : WRITABLE));
    write_text(object, "DESCRIPTION", spec->help);
    write_range(object, spec);
    if (*spec->unit)
        write_text_in_array(object, "UNIT", unit_name(spec->unit));
    if (spec->flags & ADVANCED)
        write_text_in_array(object, "TAGS", "advanced");
    return is_action || write_value(object, setup, address);
}

static void write_command(Object *object, const QueryCommand *command)
{
    write_text(object, "TYPE", command->types);
    write_access(object, WRITABLE);
    write_text(object, "DESCRIPTION", command->help);
    if (!strchr(command->types, 'i') || !begin_member(object, "RANGE"))
        return;
    for (int i = 0; command->types[i]; i++) {
        fputc(i ? ',' : '[', object->out);
        if (command->types[i] == 'i')
            fprintf(object->out, "{\"MIN\":%d,\"MAX\":%d}", command->ranges[i].min, command->ranges[i].max);
        else
            fputs("{}", object->out);
    }
    fputc(']', object->out);
}

/* NOLINTNEXTLINE(misc-no-recursion): it goes only as deep as a path. */
static Description write_node(FILE *out, TreeNode *node, const char *only)
{
    Object object = {out, only, 0};
    const TreeEntry *own = &node->own;
    bool is_whole = !node->has_failed;
    write_text(&object, "FULL_PATH", *own->path.text ? own->path.text : "/");
    if (own->kind == ENTRY_PARAMETER)
        is_whole &= write_parameter(&object, node->setup, own->address);
    else if (own->kind == ENTRY_COMMAND)
        write_command(&object, own->command);
    else
        write_access(&object, 0);
    if (node->count > 0 && begin_member(&object, "CONTENTS")) {
        Object contents = {out, "", 0};
        for (TreeNode child; is_whole && tree_next_child(node, &child); tree_node_free(&child)) {
            begin_member(&contents, strrchr(child.own.path.text, '/') + 1);
            is_whole = write_node(out, &child, "") == DESCRIBED;
        }
        fputc('}', out);
    }
    if (object.member_count > 0)
        fputc('}', out);
    return !is_whole || ferror(out) ? NOT_WRITTEN : object.member_count > 0 ? DESCRIBED : NOT_APPLICABLE;
}

Description describe_path(FILE *out, const Setup *setup, const char *path, const char *attribute)
{
    if (*attribute && !is_attribute(attribute))
        return NO_SUCH_ATTRIBUTE;
    TreeNode node;
    bool is_found = tree_find(setup, path, &node);
    Description result = is_found          ? write_node(out, &node, attribute)
                         : node.has_failed ? NOT_WRITTEN
                                           : NO_SUCH_PATH;
    tree_node_free(&node);
    return result;
}
