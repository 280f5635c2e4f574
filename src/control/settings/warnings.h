/* Warnings of lines in a file that are valid, but probably do not do what was meant. Control thread. */
#pragma once

#include "base/report.h"
#include "control/settings/settings.h"

/* What is switched off in so many words raises no warning. */
void settings_warn(const Settings *settings, const char *file, const Reporter *reporter);
void setup_warn(const Setup *setup, const char *file, const Reporter *reporter);
