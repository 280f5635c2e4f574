/* The outputs that a remote control may choose among. Control thread.
 *
 * An ALSA name can open a file or start a program, so only those that ALSA itself lists are offered. */
#pragma once

#include <stdbool.h>

/* `name` is as --audio takes it. */
typedef void OutputVisitor(void *user, const char *name, const char *description);

void output_list_visit(OutputVisitor *visit, void *user);
bool output_list_has(const char *name);
