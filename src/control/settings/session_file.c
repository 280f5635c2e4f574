#include "control/settings/session_file.h"

#include <string.h>

#include "base/file.h"
#include "base/file_path.h"
#include "base/utf8.h"
#include "control/settings/tuning_file.h"
#include "import/xmz/translate.h"

static bool put_setting(void *setup, ParamAddress address, Value value)
{
    return settings_add(setup_settings(setup, address), address, value);
}

static const Value *find_setting(void *setup, ParamAddress address)
{
    const Setting *setting = settings_find(setup_settings(setup, address), address);
    return setting ? &setting->value : NULL;
}

static bool name_after_file(Setup *setup, const char *path)
{
    const char *start = file_path_last_name(path);
    char *name = strndup(start, strlen(start) - strlen(file_extension(start)));
    if (name)
        utf8_make_printable(name);
    return name &&
           put_setting(setup, (ParamAddress){SCOPE_MASTER, .item = P_SETUP_NAME}, (Value){.text = name});
}

bool setup_from_xmz(const char *name, const char *bytes, size_t size, Setup *setup, const Reporter *reporter)
{
    XizFile file;
    WholeTuning tuning;
    *setup = (Setup){0};
    if (!xiz_parse_any(name, bytes, size, &file, reporter))
        return false;
    bool is_read = file.session ? xmz_read_scale(name, &file, &tuning, reporter)
                                : xiz_refuse_kind(name, &file, reporter);
    bool ok = is_read && tuning_put_whole(&setup->master, &tuning) && name_after_file(setup, name) &&
              xmz_translate(name, &file, &tuning, put_setting, find_setting, setup, reporter);
    tuning_drop_defaults(&setup->master);
    if (is_read && !ok)
        report(reporter, name, 0, "out of memory");
    if (!ok)
        setup_clear(setup);
    xiz_free(&file);
    return ok;
}

bool session_is_likely(const char *name, const char *bytes, size_t size)
{
    XizFile file;
    if (!xiz_parse_any(name, bytes, size, &file, &silent_reporter))
        return file_has_extension(name, ".xmz");
    bool is_session = file.session && !file.instrument;
    xiz_free(&file);
    return is_session;
}
