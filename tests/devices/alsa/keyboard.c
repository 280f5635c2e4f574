/* A keyboard for the ALSA sequencer, which passes for hardware.
 *
 *     alsa_keyboard NAME [KEY [pedal]]
 *
 * Once something subscribes, it holds the key, and the pedal, until it is killed. With no key it plays eight
 * short A4s evenly spaced, and then a long A5 whose note-off comes amid a flood of controllers. */
#include <alsa/asoundlib.h>
#include <stdbool.h>

#include "base/clock.h"

enum { A4 = 69, A5 = 81, LOUDEST = 127, SUSTAIN = 64, UNUSED_CONTROLLER = 20 };
enum {
    SHORT_NOTES = 8,
    SHORT_MS = 100,
    SPACING_MS = 310,
    LONG_MS = 1000,
    LINGER_MS = 1500,
    FLOOD_EVENTS = 20000
};
enum { TABLE_BUILDING_MS = 2000 }; /* An emulated processor is slow. */

static snd_seq_t *sequencer;
static int port;

static void send_event(snd_seq_event_t *event)
{
    snd_seq_ev_set_source(event, port);
    snd_seq_ev_set_subs(event);
    snd_seq_ev_set_direct(event);
    snd_seq_event_output_direct(sequencer, event);
}

static void send_key(int64_t start_ns, int time_ms, int key, int velocity)
{
    snd_seq_event_t event = {0};
    snd_seq_ev_set_noteon(&event, 0, key, velocity);
    clock_sleep_until(start_ns + (int64_t)time_ms * NS_PER_MS);
    send_event(&event);
}

static void flood(void)
{
    snd_seq_event_t event = {0};
    snd_seq_ev_set_controller(&event, 0, UNUSED_CONTROLLER, 0);
    for (int i = 0; i < FLOOD_EVENTS; i++)
        send_event(&event);
}

static void wait_for_subscriber(void)
{
    snd_seq_port_info_t *info = NULL;
    snd_seq_port_info_alloca(&info);
    while (snd_seq_get_port_info(sequencer, port, info) == 0 && snd_seq_port_info_get_read_use(info) == 0)
        clock_sleep_until(clock_now_ns() + NS_PER_S / 10);
}

static void hold(int key, bool with_pedal)
{
    snd_seq_event_t event = {0};
    snd_seq_ev_set_controller(&event, 0, SUSTAIN, LOUDEST);
    if (with_pedal)
        send_event(&event);
    send_key(0, 0, key, LOUDEST);
    pause();
}

static void play_phrase(void)
{
    int64_t start_ns = clock_now_ns();
    int time_ms = TABLE_BUILDING_MS;
    for (int i = 0; i < SHORT_NOTES; i++, time_ms += SPACING_MS) {
        send_key(start_ns, time_ms, A4, LOUDEST);
        send_key(start_ns, time_ms + SHORT_MS, A4, 0);
    }
    send_key(start_ns, time_ms, A5, LOUDEST);
    clock_sleep_until(start_ns + (int64_t)(time_ms + LONG_MS) * NS_PER_MS);
    flood();
    send_key(start_ns, 0, A5, 0);
    flood();
}

int main(int argc, char **argv)
{
    if (argc < 2 || snd_seq_open(&sequencer, "default", SND_SEQ_OPEN_OUTPUT, 0) < 0)
        return EXIT_FAILURE;
    port = snd_seq_create_simple_port(sequencer, argv[1], SND_SEQ_PORT_CAP_READ | SND_SEQ_PORT_CAP_SUBS_READ,
                                      SND_SEQ_PORT_TYPE_MIDI_GENERIC | SND_SEQ_PORT_TYPE_HARDWARE);
    wait_for_subscriber();
    if (argc > 2)
        hold((int)strtol(argv[2], NULL, 10), argc > 3);
    else
        play_phrase();
    /* Leaving would lift a stuck note, and so hide it. */
    clock_sleep_until(clock_now_ns() + (int64_t)LINGER_MS * NS_PER_MS);
    snd_seq_close(sequencer);
    return EXIT_SUCCESS;
}
