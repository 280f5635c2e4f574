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

void jack_listing_summarize(JackSummary *summary)
{
    jack_client_t *client = jack_server_open("padloom-devices", &(Text){0});
    if (!client)
        return;
    const char **speakers = jack_server_playback_ports(client);
    AlsaMidi *alsa = alsa_midi_open("padloom", &(Text){0});
    JackKeyboards keyboards = jack_keyboards_find(client, alsa);
    summary->is_running = true;
    summary->has_speakers = speakers != NULL;
    summary->has_bridge = keyboards.has_bridge;
    for (const char **port = keyboards.ports; port && *port; port++)
        name_list_add(&summary->keyboards, *port);
    if (speakers)
        jack_free(speakers);
    if (keyboards.ports)
        jack_free(keyboards.ports);
    alsa_midi_close(alsa);
    jack_client_close(client);
}

bool jack_listing_is_pipewire(void)
{
    return jack_server_is_pipewire();
}
