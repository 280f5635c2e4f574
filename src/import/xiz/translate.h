/* A ZynAddSubFX or Yoshimi instrument, as the parameters of a patch. Control thread. */
#pragma once

#include "formats/xiz.h"
#include "import/xiz/put.h"

/* Puts every value that differs from its default, and warns of whatever cannot be carried over.
 * Adds macros that suit the instrument. False when memory runs out. */
bool xiz_translate(const char *name, const XizFile *file, XizPut *put, XizFind *find, void *user,
                   const Reporter *reporter);
