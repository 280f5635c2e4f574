/* A ZynAddSubFX or Yoshimi session, as the parameters of a setup. Any thread but the audio thread. */
#pragma once

#include "formats/scala.h"
#include "formats/xiz.h"
#include "import/xiz/put.h"

/* Puts everything but the tuning, and warns of whatever cannot be carried over. `tuning` is what
 * xmz_read_scale() gave. False when memory runs out. */
bool xmz_translate(const char *name, const XizFile *file, const WholeTuning *tuning, XizPut *put,
                   XizFind *find, void *user, const Reporter *reporter);

/* scale.c. Reads the tuning of a session or of a .xsz file. False after saying what is wrong with it. */
bool xmz_read_scale(const char *name, const XizFile *file, WholeTuning *tuning, const Reporter *reporter);
