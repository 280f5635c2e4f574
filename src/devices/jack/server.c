#include "devices/jack/server.h"

#include <dlfcn.h>
#include <fcntl.h>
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
