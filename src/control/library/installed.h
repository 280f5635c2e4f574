/* Where ZynAddSubFX and Yoshimi keep their banks. Control thread. */
#pragma once

#include <stdbool.h>

/* `program` is "zynaddsubfx" or "yoshimi". Returns false to stop. */
typedef bool RootVisitor(void *user, const char *program, const char *root);

/* Visits each folder of banks that exists, once: ZynAddSubFX's first, and the user's before the system's. */
void installed_visit_roots(RootVisitor *visit, void *user);
