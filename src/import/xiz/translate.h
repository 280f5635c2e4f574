/* A ZynAddSubFX or Yoshimi instrument, as the parameters of a patch. Control thread. */
#pragma once

#include "formats/xiz.h"
#include "params/params.h"
#include "params/value.h"

/* Takes the value over. False when memory runs out. */
typedef bool XizPut(void *user, ParamAddress address, Value value);

/* Puts every value that differs from its default, and warns of whatever cannot be carried over.
 * False when memory runs out. */
bool xiz_translate(const char *name, const XizFile *file, XizPut *put, void *user, const Reporter *reporter);
