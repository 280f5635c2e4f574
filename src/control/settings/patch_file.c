#include "control/settings/patch_file.h"

#include <string.h>
#include <sys/stat.h>

#include "control/loudness/match.h"
#include "formats/ini.h"
#include "formats/xiz.h"
#include "import/xiz/translate.h"

enum { SNIFFED_BYTES = 512 };

/* Only a regular file can be looked into without taking something out of it. */
static bool starts_like_xiz(const char *path)
{
    struct stat status;
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "re") : NULL;
    if (!file)
        return false;
    char start[SNIFFED_BYTES];
    size_t size = fread(start, 1, sizeof start, file);
    fclose(file);
    return xiz_is_likely(start, size);
}

bool patch_file_is_foreign(const char *path)
{
    return xiz_has_extension(path) || starts_like_xiz(path);
}

bool patch_file_read(const char *path, FileContents *contents, bool *is_xiz, const Reporter *reporter)
{
    bool is_ini = file_has_extension(path, ".ini");
    *is_xiz = !is_ini && patch_file_is_foreign(path);
    if (!file_read(path, *is_xiz ? XIZ_MAX_BYTES : INI_MAX_BYTES, contents, reporter))
        return false;
    *is_xiz |= !is_ini && xiz_is_likely(contents->bytes, contents->size);
    return true;
}

static bool put_setting(void *patch, ParamAddress address, Value value)
{
    if (!settings_reserve(patch)) {
        value_free(&value);
        return false;
    }
    settings_put(patch, address, value, 0);
    return true;
}

static const Value *find_setting(void *patch, ParamAddress address)
{
    const Setting *setting = settings_find(patch, address);
    return setting ? &setting->value : NULL;
}

bool patch_from_xiz(const char *name, const char *bytes, size_t size, Settings *patch,
                    const Reporter *reporter)
{
    XizFile file;
    *patch = (Settings){0};
    if (!xiz_parse(name, bytes, size, &file, reporter))
        return false;
    bool ok =
        xiz_translate(name, &file, put_setting, find_setting, patch, reporter) && patch_set_match_gain(patch);
    if (!ok)
        settings_clear(patch);
    xiz_free(&file);
    return ok;
}
