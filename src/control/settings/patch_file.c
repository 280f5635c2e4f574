#include "control/settings/patch_file.h"

#include <string.h>

#include "control/loudness/match.h"
#include "formats/foreign.h"
#include "formats/ini.h"
#include "formats/xiz.h"
#include "import/xiz/translate.h"

enum { SNIFFED_BYTES = 512 };

static bool starts_like_xiz(const char *path)
{
    char start[SNIFFED_BYTES];
    return xiz_is_likely(start, file_peek(path, start, sizeof start));
}

bool patch_file_is_foreign(const char *path)
{
    return xiz_has_extension(path) || starts_like_xiz(path);
}

bool patch_file_read(const char *path, FileContents *contents, bool *is_xiz, const Reporter *reporter)
{
    bool is_ini = file_has_extension(path, ".ini");
    *is_xiz = !is_ini && patch_file_is_foreign(path);
    if (!foreign_aware_read(path, *is_xiz ? XIZ_MAX_BYTES : INI_MAX_BYTES, contents, reporter))
        return false;
    *is_xiz |= !is_ini && xiz_is_likely(contents->bytes, contents->size);
    return true;
}

static bool put_setting(void *patch, ParamAddress address, Value value)
{
    return settings_add(patch, address, value);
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
