#include "tools/ini.h"

#include <stdlib.h>

bool ini_hand_over(const char *path, const IniFile *ini, PadloomIniHandler *take, const Reporter *reporter)
{
    PadloomIniEntry *entries = calloc(ini->count + 1, sizeof *entries);
    if (!entries) {
        report(reporter, path, 0, "out of memory");
        return false;
    }
    for (size_t i = 0; i < ini->count; i++) {
        const IniEntry *entry = &ini->entries[i];
        entries[i] = (PadloomIniEntry){entry->section, entry->key, entry->value, entry->line};
    }
    bool result = take(reporter->user, entries, ini->count);
    free(entries);
    return result;
}

bool padloom_read_ini(const char *file, PadloomIniHandler *take, PadloomReportHandler *handler, void *user)
{
    const Reporter reporter = {handler, user};
    IniFile ini;
    if (!ini_load(file, &ini, &reporter))
        return false;
    bool ok = ini_hand_over(file, &ini, take, &reporter);
    ini_free(&ini);
    return ok;
}
