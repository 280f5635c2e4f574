/* Sets the host's locale and floating-point mode aside on this thread, for work whose result must not depend
 * on them. Calls may nest. Any thread but a live audio thread. */
#pragma once

#include <fenv.h>
#include <locale.h>

typedef struct {
    locale_t locale;
    fenv_t floats;
} HostModes;

/* The C locale, rounding to nearest, denormals kept, and no traps. */
HostModes neutral_enter(void);
void neutral_leave(const HostModes *host);
