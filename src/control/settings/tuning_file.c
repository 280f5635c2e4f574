#include "control/settings/tuning_file.h"

#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/memory.h"
#include "formats/text.h"
#include "formats/tun.h"
#include "import/xmz/translate.h"

static bool put(Settings *settings, int item, Value value)
{
    ParamAddress address = {SCOPE_MASTER, .item = (uint16_t)item};
    return (param_is_numeric(param_spec(address)) || value.list || value.text) &&
           settings_add(settings, address, value);
}

static bool put_scale(Settings *settings, const Scale *scale)
{
    return put(settings, P_TUNING_SCALE, (Value){.list = list_new(scale->cents, scale->count)}) &&
           put(settings, P_TUNING_NAME, (Value){.text = strdup(scale->description)});
}

static bool put_key_map(Settings *settings, const KeyMap *map)
{
    const int numbers[][2] = {{P_TUNING_MAP_PERIOD, abs(map->period_degree)},
                              {P_TUNING_MAP_FALLS, map->period_degree < 0 ? SWITCH_ON : SWITCH_OFF},
                              {P_TUNING_MAP_OFFSET, map->offset},
                              {P_TUNING_MIDDLE_KEY, map->middle_key},
                              {P_TUNING_REFERENCE_KEY, map->reference_key},
                              {P_TUNING_FIRST_KEY, map->first_key},
                              {P_TUNING_LAST_KEY, map->last_key}};
    bool ok = true;
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        ok = ok && put(settings, numbers[i][0], (Value){.number = (float)numbers[i][1]});
    return ok && put(settings, P_TUNING_REFERENCE_PITCH, (Value){.number = map->reference_hz}) &&
           put(settings, P_TUNING_MAP, (Value){.list = list_new(map->degrees, map->count)});
}

bool tuning_put_whole(Settings *settings, const WholeTuning *tuning)
{
    return put_scale(settings, &tuning->scale) && put_key_map(settings, &tuning->map) &&
           put(settings, P_TUNING_SHIFT, (Value){.number = (float)tuning->shift}) &&
           put(settings, P_TUNING_INVERT, (Value){.number = tuning->is_inverted}) &&
           put(settings, P_TUNING_INVERT_CENTER, (Value){.number = (float)tuning->invert_center});
}

void tuning_drop_defaults(Settings *settings)
{
    for (int item = P_TUNING_NAME; item <= P_TUNING_INVERT_CENTER; item++) {
        ParamAddress address = {SCOPE_MASTER, .item = (uint16_t)item};
        const Setting *setting = settings_find(settings, address);
        const ParamSpec *spec = param_spec(address);
        if (setting && (param_is_numeric(spec) ? setting->value.number == spec->initial
                        : setting->value.text  ? !*setting->value.text
                                               : list_length(setting->value.list) == 0))
            settings_unset(settings, address);
    }
}

static bool check_memory(bool ok, const char *name, Settings *tuning, const Reporter *reporter)
{
    if (!ok) {
        report(reporter, name, 0, "out of memory");
        settings_clear(tuning);
    }
    return ok;
}

static bool from_scala(const char *name, const void *bytes, size_t size, Settings *tuning,
                       const Reporter *reporter)
{
    Scale scale;
    if (!scale_parse(name, bytes, size, &scale, reporter))
        return false;
    bool ok = put_scale(tuning, &scale);
    if (ok && scale.reference_hz > 0) {
        KeyMap map;
        scale_lay_out(&scale, &map);
        ok = put_key_map(tuning, &map);
    }
    return check_memory(ok, name, tuning, reporter);
}

static bool read_xsz(const char *name, const void *bytes, size_t size, WholeTuning *whole,
                     const Reporter *reporter)
{
    XizFile file;
    if (!xiz_parse_any(name, bytes, size, &file, reporter))
        return false;
    bool ok = file.scale || file.session ? xmz_read_scale(name, &file, whole, reporter)
                                         : xiz_refuse_kind(name, &file, reporter);
    xiz_free(&file);
    return ok;
}

static bool read_tun(const char *name, const void *bytes, size_t size, WholeTuning *whole,
                     const Reporter *reporter)
{
    char *text = text_decode(name, bytes, size, reporter);
    bool ok = text && tun_parse(name, text, whole, reporter);
    free(text);
    return ok;
}

/* A Scala file may open with any words, even `<` or `[Tuning]`, so one that reads as such is one. */
bool tuning_from_scale(const char *name, const void *bytes, size_t size, Settings *tuning,
                       const Reporter *reporter)
{
    *tuning = (Settings){0};
    char *text = text_decode(name, bytes, size, &silent_reporter);
    bool is_tun = text && (tun_is_likely(text) || file_has_extension(name, ".tun"));
    free(text);
    bool is_xsz = xiz_is_likely(bytes, size) || xiz_has_extension(name);
    WholeTuning whole;
    if (!(is_tun || is_xsz) || scale_parse(name, bytes, size, &whole.scale, &silent_reporter))
        return from_scala(name, bytes, size, tuning, reporter);
    return (is_tun ? read_tun : read_xsz)(name, bytes, size, &whole, reporter) &&
           check_memory(tuning_put_whole(tuning, &whole), name, tuning, reporter);
}

bool tuning_from_key_map(const char *name, const void *bytes, size_t size, Settings *tuning,
                         const Reporter *reporter)
{
    KeyMap map;
    *tuning = (Settings){0};
    return key_map_parse(name, bytes, size, &map, reporter) &&
           check_memory(put_key_map(tuning, &map), name, tuning, reporter);
}

bool tuning_has_scale_extension(const char *path)
{
    return file_has_extension(path, ".scl") || file_has_extension(path, ".ascl") ||
           file_has_extension(path, ".tun") || file_has_extension(path, ".xsz");
}
