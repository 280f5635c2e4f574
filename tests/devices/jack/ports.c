/* A driver or a bridge: it offers silent physical MIDI sources until its input ends.
 *
 *     jack_ports CLIENT PORT[=ALIAS]... */
#include <jack/jack.h>
#include <jack/midiport.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_PORTS = 16 };

static jack_port_t *ports[MOST_PORTS + 1];

static int stay_silent(jack_nframes_t frames, void *user)
{
    (void)user;
    for (jack_port_t **port = ports; *port; port++)
        jack_midi_clear_buffer(jack_port_get_buffer(*port, frames));
    return 0;
}

int main(int argc, char **argv)
{
    jack_client_t *client =
        argc > 2 && argc - 2 <= MOST_PORTS ? jack_client_open(argv[1], JackNoStartServer, NULL) : NULL;
    if (!client)
        return EXIT_FAILURE;
    for (int i = 2; i < argc; i++) {
        char *alias = argv[i];
        const char *name = strsep(&alias, "=");
        jack_port_t *port = jack_port_register(client, name, JACK_DEFAULT_MIDI_TYPE,
                                               JackPortIsOutput | JackPortIsPhysical, 0);
        if (!port || (alias && jack_port_set_alias(port, alias) != 0))
            return EXIT_FAILURE;
        ports[i - 2] = port;
    }
    jack_set_process_callback(client, stay_silent, NULL);
    if (jack_activate(client) != 0)
        return EXIT_FAILURE;
    puts("ready");
    fflush(stdout);
    while (getchar() != EOF) {
    }
    jack_client_close(client);
    return EXIT_SUCCESS;
}
