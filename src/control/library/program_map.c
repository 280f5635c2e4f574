#include "control/library/program_map.h"

#include <math.h>

#include "params/overrides.h"
#include "params/path.h"

static bool admits(const Settings *master, ParamAddress list_row, int number)
{
    const Setting *setting = settings_find(master, list_row);
    const NumberList *list = setting ? setting->value.list : NULL;
    for (int i = 0; i < list_length(list); i++)
        if (lroundf(list->values[i]) == number)
            return true;
    return list_length(list) == 0;
}

/* A row of an entry, if the entry is for this program; else empty. */
static const char *text_for(const Settings *master, int entry, int item, int bank, int program)
{
    ParamAddress address = {SCOPE_PROGRAM_MAP, 0, entry, item};
    bool fits = admits(master, param_beside(address, P_MAP_BANKS), bank) &&
                admits(master, param_beside(address, P_MAP_PROGRAMS), program);
    return fits ? settings_text(master, address, "") : "";
}

bool program_map_is_used(const Settings *master)
{
    for (int entry = 0; entry < PROGRAM_MAP_ENTRIES; entry++)
        if (settings_mention(master, SCOPE_PROGRAM_MAP, entry))
            return true;
    return false;
}

const char *program_map_name(const Settings *master, int bank, int program)
{
    for (int entry = PROGRAM_MAP_ENTRIES - 1; entry >= 0; entry--) {
        const char *name = text_for(master, entry, P_MAP_PATCH, bank, program);
        if (*name)
            return name;
    }
    return NULL;
}

static bool put(void *patch, ParamAddress address, const char *text, Fault *fault)
{
    Value value;
    if (!settings_reserve(patch))
        return refuse(fault, "out of memory");
    if (!value_parse(param_spec(address), text, &value, fault))
        return false;
    settings_put(patch, address, value, 0);
    return true;
}

bool program_map_override(const Settings *master, int bank, int program, Settings *patch)
{
    bool ok = true;
    for (int entry = 0; ok && entry < PROGRAM_MAP_ENTRIES; entry++)
        ok = overrides_read(text_for(master, entry, P_MAP_SET, bank, program), put, patch, &(Fault){""});
    return ok;
}

void program_map_warn(const Settings *master, const BankFolders *banks, const char *file,
                      const Reporter *reporter)
{
    for (ParamAddress address = {SCOPE_PROGRAM_MAP, .item = P_MAP_PATCH}; address.index < PROGRAM_MAP_ENTRIES;
         address.index++) {
        const Setting *name = settings_find(master, address);
        Fault cause;
        const Reporter into_cause = reporter_into(&cause);
        BankPatch found;
        if (name && name->line > 0 && *name->value.text &&
            !patch_find_by_name(banks, name->value.text, &found, &into_cause))
            report_warning(reporter, file, name->line, "%s: %s", path_of(address, PATH_SHORTEST).text,
                           cause.text);
    }
}
