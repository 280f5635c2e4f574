/* Takes zeroconf's place in a build without Avahi. */
#include "devices/zeroconf/zeroconf.h"

Zeroconf *zeroconf_start(PadloomService *service)
{
    (void)service;
    return NULL;
}

void zeroconf_stop(Zeroconf *zeroconf)
{
    (void)zeroconf;
}
