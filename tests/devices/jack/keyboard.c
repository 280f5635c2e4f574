/* A MIDI keyboard and a tape recorder for a JACK server in synchronous mode.
 *
 *     jack_keyboard NAME RECORDING
 *
 * NAME:out is a physical MIDI port. NAME-tape:left and :right go to RECORDING as interleaved floats. Each
 * line of input is a phrase of `FRAME:HEX` events; once it is played, the frame of the recording at which
 * it began is printed. Two clients keep the graph free of a loop, which would delay the sound by a block. */
#include <jack/jack.h>
#include <jack/midiport.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST_EVENTS = 16384, MOST_EVENT_BYTES = 16, MOST_BLOCK_FRAMES = 8192, POLL_US = 1000 };

typedef struct {
    unsigned long frame;
    size_t size;
    unsigned char bytes[MOST_EVENT_BYTES];
} Event;

static jack_port_t *keys_port, *tape_ports[2];
static FILE *recording;
static atomic_ulong recorded_frames;

/* The keyboard's callback owns these while `playing`. */
static atomic_bool playing;
static Event phrase[MOST_EVENTS];
static size_t event_count, next_event;
static unsigned long phrase_frame, phrase_start;

static int play(jack_nframes_t frames, void *user)
{
    (void)user;
    void *buffer = jack_port_get_buffer(keys_port, frames);
    jack_midi_clear_buffer(buffer);
    if (!atomic_load(&playing))
        return 0;
    if (phrase_frame == 0)
        phrase_start = atomic_load(&recorded_frames);
    for (; next_event < event_count && phrase[next_event].frame < phrase_frame + frames; next_event++) {
        const Event *event = &phrase[next_event];
        jack_nframes_t frame =
            event->frame > phrase_frame ? (jack_nframes_t)(event->frame - phrase_frame) : 0;
        if (jack_midi_max_event_size(buffer) < MOST_EVENT_BYTES)
            break;
        jack_midi_event_write(buffer, frame, event->bytes, event->size);
    }
    phrase_frame += frames;
    atomic_store(&playing, next_event < event_count);
    return 0;
}

/* A synchronous server waits for the write. The test of the real-time trap relies on its being here. */
static int record(jack_nframes_t frames, void *user)
{
    (void)user;
    static float interleaved[MOST_BLOCK_FRAMES][2];
    for (int side = 0; side < 2; side++) {
        const float *samples = jack_port_get_buffer(tape_ports[side], frames);
        for (jack_nframes_t i = 0; i < frames; i++)
            interleaved[i][side] = samples[i];
    }
    fwrite(interleaved, sizeof interleaved[0], frames, recording);
    fflush(recording);
    atomic_fetch_add(&recorded_frames, frames);
    return 0;
}

static void read_phrase(char *line)
{
    char *rest = NULL;
    event_count = next_event = phrase_frame = 0;
    for (char *word = strtok_r(line, " \n", &rest); word && event_count < MOST_EVENTS;
         word = strtok_r(NULL, " \n", &rest)) {
        Event *event = &phrase[event_count++];
        char *hex = NULL;
        *event = (Event){.frame = strtoul(word, &hex, 10)};
        for (hex++; hex[0] && hex[1] && event->size < MOST_EVENT_BYTES; hex += 2)
            event->bytes[event->size++] = (unsigned char)strtoul((char[]){hex[0], hex[1], '\0'}, NULL, 16);
    }
}

int main(int argc, char **argv)
{
    if (argc != 3)
        return EXIT_FAILURE;
    char tape_name[64];
    snprintf(tape_name, sizeof tape_name, "%s-tape", argv[1]);
    recording = fopen(argv[2], "wb");
    jack_client_t *keys = jack_client_open(argv[1], JackNoStartServer, NULL);
    jack_client_t *tape = jack_client_open(tape_name, JackNoStartServer, NULL);
    if (!recording || !keys || !tape)
        return EXIT_FAILURE;
    keys_port =
        jack_port_register(keys, "out", JACK_DEFAULT_MIDI_TYPE, JackPortIsOutput | JackPortIsPhysical, 0);
    tape_ports[0] = jack_port_register(tape, "left", JACK_DEFAULT_AUDIO_TYPE, JackPortIsInput, 0);
    tape_ports[1] = jack_port_register(tape, "right", JACK_DEFAULT_AUDIO_TYPE, JackPortIsInput, 0);
    jack_set_process_callback(keys, play, NULL);
    jack_set_process_callback(tape, record, NULL);
    if (jack_activate(keys) != 0 || jack_activate(tape) != 0)
        return EXIT_FAILURE;
    setvbuf(stdout, NULL, _IOLBF, 0);
    puts("ready");

    char *line = NULL;
    size_t capacity = 0;
    while (getline(&line, &capacity, stdin) > 0) {
        read_phrase(line);
        atomic_store(&playing, true);
        while (atomic_load(&playing))
            usleep(POLL_US);
        printf("%lu\n", phrase_start);
    }
    free(line);
    jack_client_close(keys);
    jack_client_close(tape);
    return EXIT_SUCCESS;
}
