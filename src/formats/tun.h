/* AnaMark tunings (.tun), of versions 0, 1 and 2. Any thread but the audio thread.
 * Faults are reported as `name:line: cause`. */
#pragma once

#include "formats/scala.h"

enum { TUN_KEYS = 128 };

/* Whether a line opens one of the format's sections. `text` is decoded. */
bool tun_is_likely(const char *text);

/* Works in place, on decoded text. */
bool tun_parse(const char *name, char *text, WholeTuning *tuning, const Reporter *reporter);

/* tun_formula.c. Applies a line of [Functional Tuning], which holds no blanks. */
bool tun_formula_apply(const char *formula, int note, double hz[TUN_KEYS], Fault *fault);

/* tun_layout.c. Finds the shortest scale that gives each key its pitch; a key at 0 Hz is silent. False if no
 * key can serve as the reference. */
bool tun_lay_out(const double hz[TUN_KEYS], WholeTuning *tuning);
