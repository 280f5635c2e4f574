/* Warnings of lines in a file that are valid, but probably do not do what was meant. Control thread. */
#pragma once

#include "base/report.h"
#include "control/settings.h"

/* What is switched off in so many words raises no doubt. */
void doubts_report(const Settings *settings, const char *file, const Reporter *reporter);
void doubts_report_setup(const Setup *setup, const char *file, const Reporter *reporter);
