/* A timebase master that rolls the transport in 4/4 until its input ends.
 *
 *     jack_conductor BPM */
#include <jack/jack.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { BEATS_PER_BAR = 4, TICKS_PER_BEAT = 1920, S_PER_MINUTE = 60, POLL_US = 1000 };

static double tempo_bpm;

static void give_position(jack_transport_state_t state, jack_nframes_t frames, jack_position_t *at,
                          int is_new, void *user)
{
    (void)state, (void)frames, (void)is_new, (void)user;
    int32_t ticks = (int32_t)(tempo_bpm / S_PER_MINUTE * TICKS_PER_BEAT * at->frame / at->frame_rate);
    at->valid = JackPositionBBT;
    at->beats_per_minute = tempo_bpm;
    at->beats_per_bar = at->beat_type = BEATS_PER_BAR;
    at->ticks_per_beat = TICKS_PER_BEAT;
    at->bar = 1 + ticks / TICKS_PER_BEAT / BEATS_PER_BAR;
    at->beat = 1 + ticks / TICKS_PER_BEAT % BEATS_PER_BAR;
    at->tick = ticks % TICKS_PER_BEAT;
}

int main(int argc, char **argv)
{
    jack_client_t *client = argc == 2 ? jack_client_open("conductor", JackNoStartServer, NULL) : NULL;
    if (!client)
        return EXIT_FAILURE;
    tempo_bpm = strtod(argv[1], NULL);
    if (jack_set_timebase_callback(client, 0, give_position, NULL) != 0 || jack_activate(client) != 0)
        return EXIT_FAILURE;
    jack_transport_start(client);
    jack_position_t at;
    while (jack_transport_query(client, &at) != JackTransportRolling || !(at.valid & JackPositionBBT))
        usleep(POLL_US);
    puts("ready");
    fflush(stdout);
    while (getchar() != EOF) {
    }
    jack_client_close(client);
    return EXIT_SUCCESS;
}
