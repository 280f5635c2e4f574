#include "base/neutral.h"

HostModes neutral_enter(void)
{
    HostModes host = {.locale = uselocale(newlocale(LC_ALL_MASK, "C", (locale_t)0))};
    fegetenv(&host.floats);
    fesetenv(FE_DFL_ENV);
    return host;
}

void neutral_leave(const HostModes *host)
{
    fesetenv(&host->floats);
    locale_t ours = uselocale(host->locale);
    if (ours != host->locale)
        freelocale(ours);
}
