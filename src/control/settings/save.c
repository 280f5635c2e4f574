#include "control/settings/save.h"

#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "control/settings/patch_file.h"
#include "formats/ini.h"
#include "formats/ini_line.h"
#include "params/path.h"

typedef struct {
    FILE *out;
    char section[PATH_BYTES];
    bool has_failed;
} Writer;

static void write_setting(Writer *writer, ParamAddress address, const Value *value, PathForm form)
{
    ParamPath path = path_of(address, form);
    if (!strchr(path.text, '/'))
        path = path_of(address, PATH_IN_PART);
    char *slash = strrchr(path.text, '/');
    char *text = value_format(param_spec(address), value);
    writer->has_failed |= !text || !slash;
    if (text && slash) {
        *slash = '\0';
        if (strcmp(writer->section, path.text) != 0)
            fprintf(writer->out, "%s[%s]\n", *writer->section ? "\n" : "", path.text);
        memcpy(writer->section, path.text, PATH_BYTES);
        ini_write_entry(writer->out, slash + 1, text);
    }
    free(text);
}

/* The format comes first, whether or not it was set. */
static void write_settings(Writer *writer, const Settings *settings, int part, PathForm form,
                           const ParamAddress *format)
{
    if (format)
        write_setting(writer, *format, &(Value){.number = FILE_FORMAT}, form);
    for (size_t i = 0; i < settings->count; i++) {
        ParamAddress address = settings->entries[i].address;
        address.part = (uint8_t)part;
        if (!format || !param_is_same(address, *format))
            write_setting(writer, address, &settings->entries[i].value, form);
    }
}

bool patch_write(FILE *out, const Settings *patch)
{
    Writer writer = {.out = out};
    write_settings(&writer, patch, 0, PATH_SHORTEST, &(ParamAddress){SCOPE_PATCH, .item = P_PATCH_FORMAT});
    return !writer.has_failed;
}

bool setup_write(FILE *out, const Setup *setup)
{
    Writer writer = {.out = out};
    write_settings(&writer, &setup->master, 0, PATH_FULL,
                   &(ParamAddress){SCOPE_MASTER, .item = P_SETUP_FORMAT});
    for (int part = 0; part < MAX_PARTS; part++) {
        write_settings(&writer, &setup->parts[part], part, PATH_FULL, NULL);
        write_settings(&writer, &setup->patches[part], part, PATH_FULL, NULL);
    }
    return !writer.has_failed;
}

/* A file that could not be read back must not replace one that can. */
static bool finish(FileSave *save, bool is_written)
{
    bool fits = ftell(save->stream) <= INI_MAX_BYTES;
    if (is_written && fits)
        return file_save_commit(save);
    report(save->reporter, save->name, 0,
           fits ? "out of memory" : "cannot write: it would exceed the limit of 16 MiB");
    file_save_abort(save);
    return false;
}

static bool begin(FileSave *save, const char *path, const char *comments, const Reporter *reporter)
{
    if (patch_file_is_foreign(path)) {
        report(reporter, path, 0,
               "cannot write: Padloom saves INI text, and never as or over a .xiz or .xiy, a .xmz or a .xsz; "
               "name a .ini file");
        return false;
    }
    if (!file_save_begin(save, path, reporter))
        return false;
    if (comments)
        fprintf(save->stream, "%s\n", comments);
    return true;
}

bool patch_save_with_comments(const char *path, const Settings *patch, const char *comments,
                              const Reporter *reporter)
{
    FileSave save;
    return begin(&save, path, comments, reporter) && finish(&save, patch_write(save.stream, patch));
}

bool patch_save(const char *path, const Settings *patch, const Reporter *reporter)
{
    return patch_save_with_comments(path, patch, NULL, reporter);
}

bool setup_save_with_comments(const char *path, const Setup *setup, const char *comments,
                              const Reporter *reporter)
{
    FileSave save;
    return begin(&save, path, comments, reporter) && finish(&save, setup_write(save.stream, setup));
}

bool setup_save(const char *path, const Setup *setup, const Reporter *reporter)
{
    return setup_save_with_comments(path, setup, NULL, reporter);
}
