/* A setup's program map: which patch a program change loads, and what goes over it. Control thread. */
#pragma once

#include "control/library/patches.h"

bool program_map_is_used(const Settings *master);

/* The name that the map gives to a program, or NULL. */
const char *program_map_name(const Settings *master, int bank, int program);

/* Puts the map's values for a program over its patch. False when memory runs out. */
bool program_map_override(const Settings *master, int bank, int program, Settings *patch);

/* Warns of each line of `file` that names a patch which is not there. */
void program_map_warn(const Settings *master, const BankFolders *banks, const char *file,
                      const Reporter *reporter);
