/* Takes the server's place in a build without civetweb. */
#include <math.h>

#include "control/synth.h"
#include "service/query/server.h"

QueryServer *query_server_open(PadloomSynth *synth, OscServer *osc, const char *address)
{
    (void)osc, (void)address;
    report(&synth->reporter, "padloom", 0,
           "this build has no OSCQuery; install civetweb, and build with -Dweb=enabled");
    return NULL;
}

EndpointText query_server_address(const QueryServer *server)
{
    (void)server;
    return (EndpointText){""};
}

void query_server_close(QueryServer *server)
{
    (void)server;
}

void query_server_announce(const QueryServer *server)
{
    (void)server;
}

void query_server_poll(QueryServer *server)
{
    (void)server;
}

double query_server_due_s(const QueryServer *server)
{
    (void)server;
    return INFINITY;
}
