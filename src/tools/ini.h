/* Shows a parsed INI file to a host. Any thread but the audio thread. */
#pragma once

#include "formats/ini.h"
#include "padloom/tools.h"

/* Returns what `take` does, which gets the reporter's `user`; or false when memory runs out. */
bool ini_hand_over(const char *path, const IniFile *ini, PadloomIniHandler *take, const Reporter *reporter);
