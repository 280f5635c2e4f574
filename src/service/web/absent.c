/* Takes the server's place in a build without civetweb. */
#include "base/report.h"
#include "service/web/server.h"

WebServer *web_server_open(PadloomSynth *synth, OscDispatcher *dispatcher, const char *setting,
                           struct State *state)
{
    (void)synth, (void)dispatcher, (void)setting, (void)state;
    report(NULL, "padloom", 0,
           "--web: this build has no panel; install civetweb, and build with -Dweb=enabled");
    return NULL;
}

void web_server_close(WebServer *server)
{
    (void)server;
}

void web_server_greet(const WebServer *server)
{
    (void)server;
}

void web_server_poll(WebServer *server)
{
    (void)server;
}
