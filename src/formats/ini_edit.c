#include "formats/ini_edit.h"

#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/spelling.h"
#include "base/text.h"
#include "formats/ini.h"
#include "formats/ini_line.h"
#include "formats/text.h"

static Text path_of_entry(const char *section, const char *key)
{
    Text path = {0};
    text_append(&path, "%s%s%s", section, *section ? "/" : "", key);
    for (char *letter = path.chars; *letter; letter++)
        *letter = ascii_lower(*letter);
    return path;
}

/* Copies the edited text to `out`, if there is one. Returns the count of new values, or -1 for want of
 * memory. */
static int walk(const char *text, IniEditor *edit, void *user, FILE *out)
{
    char *copy = strdup(text), *rest = copy;
    if (!copy)
        return -1;
    const char *section = "";
    int edit_count = 0;
    for (char *words; (words = text_next_line(&rest));) {
        const char *original = text + (words - copy);
        size_t length = strlen(words);
        IniLine line = ini_line_read(words);
        section = line.kind == LINE_SECTION ? line.name : section;
        const char *value = NULL;
        if (line.kind == LINE_ENTRY) {
            Text path = path_of_entry(section, line.name);
            value = edit(user, path.chars, line.value);
        }
        edit_count += value != NULL;
        if (out && value)
            ini_write_entry(out, line.name, value);
        else if (out && (length > 0 || *original))
            fprintf(out, "%.*s\n", (int)length, original);
    }
    free(copy);
    return edit_count;
}

bool ini_peek(const char *text, IniEditor *visit, void *user)
{
    return walk(text, visit, user, NULL) >= 0;
}

static bool edit_text(const char *file, const char *text, IniEditor *edit, void *user,
                      const Reporter *reporter)
{
    FileContents edited = {0};
    FILE *out = open_memstream(&edited.bytes, &edited.size);
    int edit_count = out ? walk(text, edit, user, out) : -1;
    bool ok = out && fclose(out) == 0 && edit_count >= 0;
    if (!ok) {
        report(reporter, file, 0, "out of memory");
    } else if (edit_count > 0 && edited.size > INI_MAX_BYTES) {
        report(reporter, file, 0, "cannot write: it would exceed the limit of %d MiB", INI_MAX_BYTES >> 20);
        ok = false;
    }
    ok = ok && (edit_count == 0 || file_save_bytes(file, &edited, reporter));
    free(edited.bytes);
    return ok;
}

bool ini_edit(const char *file, IniEditor *edit, void *user, const Reporter *reporter)
{
    FileContents contents;
    if (!file_read(file, INI_MAX_BYTES, &contents, reporter))
        return false;
    char *text = text_decode(file, contents.bytes, contents.size, reporter);
    free(contents.bytes);
    bool ok = text && edit_text(file, text, edit, user, reporter);
    free(text);
    return ok;
}
