/* Patch and setup files -> settings. Any thread but the audio thread. */
#pragma once

#include "control/settings/settings.h"
#include "formats/ini.h"

/* Each reports every fault as `name:line: cause`, and then fails, leaving its result empty. */
bool patch_from_ini(const char *name, const IniFile *ini, Settings *patch, const Reporter *reporter);
/* This one adds to what `setup` holds. */
bool setup_from_ini(const char *name, const IniFile *ini, Setup *setup, const Reporter *reporter);

/* False, after saying so, for a file that needs a later Padloom. Both readers check this first. */
bool ini_check_format(const char *name, const IniFile *ini, const Reporter *reporter);

/* The part, from 0, whose patch a `patch = NAME` entry names; -1 for any other entry. */
int ini_entry_names_patch(const IniEntry *entry);

/* The first entry that a patch cannot hold, or NULL. */
const IniEntry *ini_find_setup_entry(const IniFile *ini);

/* Refuses a text that has no entry but headers. */
bool ini_check_sets_something(const char *name, const IniFile *ini, const Reporter *reporter);
