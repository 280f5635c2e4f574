/* Takes the server's place in a build without civetweb. */
#include "control/synth.h"
#include "service/web/server.h"

WebServer *web_server_open(PadloomSynth *synth, OscDispatcher *dispatcher, const char *address,
                           bool needs_token, PadloomState *state, const char *record_folder)
{
    (void)dispatcher, (void)address, (void)needs_token, (void)state, (void)record_folder;
    report(&synth->reporter, "padloom", 0,
           "this build has no panel; install civetweb, and build with -Dweb=enabled");
    return NULL;
}

EndpointText web_server_address(const WebServer *server)
{
    (void)server;
    return (EndpointText){""};
}

Text web_server_url(const WebServer *server)
{
    (void)server;
    return (Text){0};
}

void web_server_detach(WebServer *server)
{
    (void)server;
}

void web_server_close(WebServer *server)
{
    (void)server;
}

void web_server_announce(const WebServer *server)
{
    (void)server;
}

void web_server_poll(WebServer *server)
{
    (void)server;
}
