#include "devices/jack/listing.h"

#include "devices/jack/keyboards.h"
#include "devices/jack/server.h"

static void visit_ports(JackVisitor visitor, const char *kind, const char **ports)
{
    for (const char **port = ports; port && *port; port++)
        visitor.port(kind, *port);
    if (ports)
        jack_free(ports);
}

bool jack_listing_visit(JackVisitor visitor, Text *why)
{
    jack_client_t *client = jack_server_open("padloom-devices", why);
    if (!client)
        return false;
    visitor.server(jack_get_sample_rate(client), jack_get_buffer_size(client));
    visit_ports(visitor, "playback", jack_server_playback_ports(client));
    AlsaMidi *alsa = alsa_midi_open("padloom", &(Text){0});
    visit_ports(visitor, "keyboard", jack_keyboards_find(client, alsa).ports);
    alsa_midi_close(alsa);
    jack_client_close(client);
    return true;
}
