/* Builds the tree from expat's events. With no declarations allowed, nothing that expat hands over is longer
 * than the text it came from, so all storage is sized beforehand and never moves. */
#include "formats/xiz.h"

#include <expat.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/memory.h"
#include "formats/xiz_text.h"
#include "formats/xiz_tree.h"

enum { MAX_VERSION_PART = 99 };

typedef struct {
    XizFile *file;
    const char *name;
    const Reporter *reporter;
    XML_Parser parser;
    XizNode *open[XIZ_MAX_DEPTH]; /* NULL for a leaf, and for whatever is inside one */
    int depth;
    int string_depth; /* of the <string> being read, or 0 */
    size_t element_count, key_count;
    char *end; /* of the strings in use */
    bool is_whole, has_failed;
} Reader;

static int current_line(const Reader *reader)
{
    return (int)XML_GetCurrentLineNumber(reader->parser);
}

static void give_up(Reader *reader)
{
    reader->has_failed = true;
    XML_StopParser(reader->parser, XML_FALSE);
}

static const char *attribute(const char **attributes, const char *name)
{
    for (; *attributes; attributes += 2)
        if (strcmp(attributes[0], name) == 0)
            return attributes[1] + strspn(attributes[1], " ");
    return NULL;
}

static const char *keep(Reader *reader, const char *text)
{
    if (!text)
        return NULL;
    const char *kept = reader->end;
    reader->end = stpcpy(reader->end, text) + 1;
    return kept;
}

static XizKind kind_of(const char *element)
{
    static const char *const leaves[] = {
        [XIZ_INTEGER] = "par", [XIZ_FLAG] = "par_bool", [XIZ_REAL] = "par_real", [XIZ_STRING] = "string"};
    for (size_t kind = XIZ_INTEGER; kind < COUNT_OF(leaves); kind++)
        if (strcmp(element, leaves[kind]) == 0)
            return (XizKind)kind;
    return XIZ_BLOCK;
}

static void read_root(Reader *reader, const char *element, const char **attributes)
{
    static const char *const parts[] = {"version-major", "version-minor", "version-revision"};
    bool is_xiy = strcmp(element, "Yoshimi-data") == 0;
    if (!is_xiy && strcmp(element, "ZynAddSubFX-data") != 0) {
        report(reader->reporter, reader->name, current_line(reader),
               "this is not a ZynAddSubFX or Yoshimi file: it starts with <%s>", element);
        give_up(reader);
    }
    XizFile *file = reader->file;
    file->is_yoshimi =
        is_xiy || attribute(attributes, "Yoshimi-major") || attribute(attributes, "Yoshimi-minor");
    for (size_t i = 0; i < COUNT_OF(parts) && !is_xiy; i++)
        file->version = file->version * (MAX_VERSION_PART + 1) +
                        xiz_tree_number(attribute(attributes, parts[i]), 0, 0, MAX_VERSION_PART);
}

static void add_block(Reader *reader, XizKey key, const char *element, const char **attributes)
{
    key.name = keep(reader, element);
    reader->file->keys[reader->key_count++] = key;
    key.kind = XIZ_BLOCK_AT;
    key.id = xiz_tree_number(attribute(attributes, "id"), INT_MIN, INT_MIN, INT_MAX);
    if (key.id != INT_MIN)
        reader->file->keys[reader->key_count++] = key;
}

static void add_leaf(Reader *reader, XizKey key, XizNode *node, const char **attributes)
{
    key.name = keep(reader, attribute(attributes, "name"));
    if (!key.name)
        return;
    reader->file->keys[reader->key_count++] = key;
    if (key.kind == XIZ_STRING) {
        node->value = reader->end;
        reader->string_depth = reader->depth;
    } else {
        node->value = keep(reader, attribute(attributes, "value"));
        node->exact_value = keep(reader, attribute(attributes, "exact_value"));
    }
}

static bool has_room(Reader *reader)
{
    if (reader->depth == XIZ_MAX_DEPTH)
        report(reader->reporter, reader->name, current_line(reader), "elements are nested more than %d deep",
               XIZ_MAX_DEPTH);
    else if (reader->element_count == XIZ_MAX_ELEMENTS)
        report(reader->reporter, reader->name, current_line(reader), "there are more than %d elements",
               XIZ_MAX_ELEMENTS);
    else
        return true;
    give_up(reader);
    return false;
}

static void on_start(void *user, const char *element, const char **attributes)
{
    Reader *reader = user;
    if (!has_room(reader))
        return;
    XizNode *node = &reader->file->nodes[reader->element_count++];
    node->line = current_line(reader);
    bool is_root = reader->depth == 0;
    XizKey key = {is_root ? NULL : reader->open[reader->depth - 1], node, .kind = kind_of(element)};
    reader->open[reader->depth++] = is_root || (key.parent && key.kind == XIZ_BLOCK) ? node : NULL;
    if (is_root)
        read_root(reader, element, attributes);
    else if (key.parent && key.kind == XIZ_BLOCK)
        add_block(reader, key, element, attributes);
    else if (key.parent)
        add_leaf(reader, key, node, attributes);
}

static void on_text(void *user, const char *text, int length)
{
    Reader *reader = user;
    if (reader->string_depth)
        reader->end = mempcpy(reader->end, text, (size_t)length);
}

static void on_end(void *user, const char *element)
{
    (void)element;
    Reader *reader = user;
    if (reader->has_failed)
        return;
    if (reader->depth == reader->string_depth) {
        *reader->end++ = '\0';
        reader->string_depth = 0;
    }
    reader->is_whole = --reader->depth == 0;
    if (reader->is_whole)
        XML_StopParser(reader->parser, XML_FALSE); /* Whatever follows the root is no part of it. */
}

static void on_doctype(void *user, const char *name, const char *system_id, const char *public_id,
                       int has_declarations)
{
    (void)name, (void)system_id, (void)public_id;
    Reader *reader = user;
    if (!has_declarations)
        return;
    report(reader->reporter, reader->name, current_line(reader),
           "the file may not declare entities, or anything else, in its DOCTYPE");
    give_up(reader);
}

static void report_xml_fault(const Reader *reader, const char *text)
{
    enum XML_Error error = XML_GetErrorCode(reader->parser);
    char first = text[strspn(text, " \t\n")];
    int line = current_line(reader);
    if (first == '\0')
        report(reader->reporter, reader->name, 1, "the file is empty");
    else if (first != '<')
        report(reader->reporter, reader->name, line,
               "this is not a ZynAddSubFX or Yoshimi file: it is not XML");
    else if (error == XML_ERROR_NO_ELEMENTS || error == XML_ERROR_UNCLOSED_TOKEN)
        report(reader->reporter, reader->name, line, "the file is cut short: its XML ends here");
    else
        report(reader->reporter, reader->name, line, "the XML is damaged: %s", XML_ErrorString(error));
}

static bool read_tree(Reader *reader, const char *text)
{
    size_t length = 0;
    size_t elements = 1;
    for (; text[length]; length++)
        elements += text[length] == '<' && text[length + 1] != '/' && elements < XIZ_MAX_ELEMENTS;
    XizFile *file = reader->file;
    file->nodes = calloc(elements, sizeof *file->nodes);
    file->keys = calloc(2 * elements, sizeof *file->keys);
    file->strings = reader->end = malloc(length + 1);
    if (!reader->parser || !file->nodes || !file->keys || !file->strings) {
        report(reader->reporter, reader->name, 0, "out of memory");
        return false;
    }
    XML_SetUserData(reader->parser, reader);
    XML_SetElementHandler(reader->parser, on_start, on_end);
    XML_SetCharacterDataHandler(reader->parser, on_text);
    XML_SetStartDoctypeDeclHandler(reader->parser, on_doctype);
    XML_Parse(reader->parser, text, (int)length, XML_TRUE);
    if (!reader->is_whole && !reader->has_failed)
        report_xml_fault(reader, text);
    if (reader->is_whole)
        xiz_tree_index(file->keys, reader->key_count);
    return reader->is_whole;
}

static bool find_content(const char *name, XizFile *file, const Reporter *reporter)
{
    const XizNode *root = file->nodes;
    file->instrument = xiz_block(root, "INSTRUMENT");
    file->session = xiz_block(root, "MASTER");
    file->scale = xiz_block(file->session ? file->session : root, "MICROTONAL");
    if (file->instrument || file->session || file->scale)
        return true;
    report(reporter, name, xiz_line(root), "there is no <INSTRUMENT> here, nor a session or a scale");
    return false;
}

bool xiz_parse_any(const char *name, const char *bytes, size_t size, XizFile *file, const Reporter *reporter)
{
    *file = (XizFile){0};
    char *text = xiz_text_unpack(name, bytes, size, reporter);
    if (!text)
        return false;
    Reader reader = {file, name, reporter, .parser = XML_ParserCreate("UTF-8")};
    bool ok = read_tree(&reader, text) && find_content(name, file, reporter);
    XML_ParserFree(reader.parser);
    free(text);
    if (!ok)
        xiz_free(file);
    return ok;
}

bool xiz_refuse_kind(const char *name, const XizFile *file, const Reporter *reporter)
{
    report(reporter, name, 0,
           file->instrument ? "this is one instrument; load it as a patch (--patch)"
           : file->session  ? "this is a whole session; load it as a setup (--setup)"
                            : "this is a scale; load it as a tuning (--scl)");
    return false;
}

bool xiz_parse(const char *name, const char *bytes, size_t size, XizFile *file, const Reporter *reporter)
{
    if (!xiz_parse_any(name, bytes, size, file, reporter))
        return false;
    bool ok = file->instrument || xiz_refuse_kind(name, file, reporter);
    if (!ok)
        xiz_free(file);
    return ok;
}

bool xiz_load(const char *path, XizFile *file, const Reporter *reporter)
{
    FileContents contents;
    *file = (XizFile){0};
    bool ok = file_read(path, XIZ_MAX_BYTES, &contents, reporter) &&
              xiz_parse(path, contents.bytes, contents.size, file, reporter);
    free(contents.bytes);
    return ok;
}

void xiz_free(XizFile *file)
{
    free(file->nodes);
    free(file->keys);
    free(file->strings);
    *file = (XizFile){0};
}
