/* A timebase master that rolls the transport in 4/4 until its input ends.
 *
 *     jack_conductor BPM [BEATS filled|unfilled]
 *
 * From the third bar on, a bar has BEATS beats. The last word says what becomes of bar_start_tick. */
#include <jack/jack.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { BEATS_PER_BAR = 4, FIRST_BARS = 2, TICKS_PER_BEAT = 1920, S_PER_MINUTE = 60, POLL_US = 1000 };

static double tempo_bpm;
static int32_t later_beats_per_bar = BEATS_PER_BAR;
static bool fills_bar_start;

static void give_position(jack_transport_state_t state, jack_nframes_t frames, jack_position_t *at,
                          int is_new, void *user)
{
    (void)state, (void)frames, (void)is_new, (void)user;
    int32_t ticks = (int32_t)(tempo_bpm / S_PER_MINUTE * TICKS_PER_BEAT * at->frame / at->frame_rate);
    at->valid = JackPositionBBT;
    at->beats_per_minute = tempo_bpm;
    int32_t beats = ticks / TICKS_PER_BEAT,
            earlier_bars = beats < FIRST_BARS * BEATS_PER_BAR ? 0 : FIRST_BARS;
    int32_t beats_in_meter = beats - earlier_bars * BEATS_PER_BAR;
    int32_t beats_per_bar = earlier_bars ? later_beats_per_bar : BEATS_PER_BAR;
    at->beats_per_bar = (float)beats_per_bar;
    at->beat_type = BEATS_PER_BAR;
    at->ticks_per_beat = TICKS_PER_BEAT;
    at->bar = 1 + earlier_bars + beats_in_meter / beats_per_bar;
    at->beat = 1 + beats_in_meter % beats_per_bar;
    at->bar_start_tick = fills_bar_start ? (beats - (at->beat - 1)) * TICKS_PER_BEAT : 0;
    at->tick = ticks % TICKS_PER_BEAT;
}

int main(int argc, char **argv)
{
    jack_client_t *client = argc >= 2 ? jack_client_open("conductor", JackNoStartServer, NULL) : NULL;
    if (!client)
        return EXIT_FAILURE;
    tempo_bpm = strtod(argv[1], NULL);
    if (argc == 4) {
        later_beats_per_bar = (int32_t)strtol(argv[2], NULL, 10);
        fills_bar_start = strcmp(argv[3], "filled") == 0;
    }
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
