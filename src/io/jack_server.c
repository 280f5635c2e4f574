#include "io/jack_server.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void ignore_message(const char *message)
{
    (void)message;
}

/* The database behind libjack's metadata prints straight to standard error, past any handler. */
static jack_client_t *open_quietly(const char *client_name, jack_status_t *status)
{
    int saved = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 0);
    int sink = open("/dev/null", O_WRONLY | O_CLOEXEC);
    if (saved >= 0 && sink >= 0)
        dup2(sink, STDERR_FILENO);
    jack_client_t *client = jack_client_open(client_name, JackNoStartServer, status);
    if (saved >= 0) {
        dup2(saved, STDERR_FILENO);
        close(saved);
    }
    if (sink > STDERR_FILENO)
        close(sink);
    return client;
}

jack_client_t *jack_server_open(const char *client_name, Text *why)
{
    /* It stays silent afterwards too: it would print on the audio thread, and at length when a server goes.
     */
    jack_set_error_function(ignore_message);
    jack_set_info_function(ignore_message);
    jack_status_t status = 0;
    jack_client_t *client = open_quietly(client_name, &status);
    if (!client && (status & JackServerFailed))
        text_append(why, "no JACK server is running");
    else if (!client)
        text_append(why, "the JACK server refused a new client (status 0x%x)", (unsigned)status);
    return client;
}

bool jack_server_is_pipewire(void)
{
    return dlsym(RTLD_DEFAULT, "pw_init") != NULL;
}

const char **jack_server_playback_ports(jack_client_t *client)
{
    return jack_get_ports(client, NULL, JACK_DEFAULT_AUDIO_TYPE, JackPortIsPhysical | JackPortIsInput);
}

static bool names_loopback(const char *name)
{
    return strstr(name, "Midi Through") || strstr(name, "Midi-Through");
}

/* Bridges pass ALSA's loopback port off as hardware. A keyboard routed into it would arrive twice. */
static bool is_loopback(jack_client_t *client, const char *name)
{
    size_t name_bytes = (size_t)jack_port_name_size();
    char *storage = calloc(2, name_bytes);
    const jack_port_t *port = jack_port_by_name(client, name);
    bool found = names_loopback(name);
    if (storage && port) {
        char *const aliases[] = {storage, storage + name_bytes};
        jack_port_get_aliases(port, aliases);
        found = found || names_loopback(aliases[0]) || names_loopback(aliases[1]);
    }
    free(storage);
    return found;
}

static bool is_from_a2jmidid(const char *name)
{
    static const char prefix[] = "a2j:";
    return strncmp(name, prefix, strlen(prefix)) == 0;
}

const char **jack_server_keyboards(jack_client_t *client)
{
    const char **ports =
        jack_get_ports(client, NULL, JACK_DEFAULT_MIDI_TYPE, JackPortIsPhysical | JackPortIsOutput);
    if (!ports)
        return NULL;

    /* Beside the server's own bridge, a2jmidid only repeats the same keyboards. */
    bool server_bridges = false;
    for (const char **port = ports; *port; port++)
        server_bridges = server_bridges || (!is_from_a2jmidid(*port) && !is_loopback(client, *port));

    const char **kept = ports;
    for (const char **port = ports; *port; port++)
        if (!is_loopback(client, *port) && !(server_bridges && is_from_a2jmidid(*port)))
            *kept++ = *port;
    *kept = NULL;
    if (kept > ports)
        return ports;
    jack_free(ports);
    return NULL;
}
