/* MIDI input from the ALSA sequencer. Control thread; a thread of its own stamps and queues the events. */
#pragma once

#include <stdbool.h>

#include "io/midi_queue.h"
#include "io/text.h"

typedef struct Sequencer Sequencer;

/* A port that sends MIDI. */
typedef struct {
    int client;
    int port;
    const char *client_name;
    const char *name;
    bool is_hardware;
    bool is_duplicate; /* A MIDI 2.0 endpoint port, which repeats all that the group ports beside it send. */
} SequencerSource;

/* Opens a client with no port yet. Returns NULL if there is no sequencer. */
Sequencer *sequencer_open(Text *why);
void sequencer_close(Sequencer *sequencer);

/* Makes the port `midi_in`, and becomes the queue's one writer. */
bool sequencer_start(Sequencer *sequencer, MidiQueue *queue, Text *why);

/* After the start. Connects each hardware source that is new since the last time and no duplicate, and adds
 * its name to the list. One that the user disconnects stays so until it is plugged in again. */
void sequencer_connect_keyboards(Sequencer *sequencer, Text *names);

/* Undoes that, and makes them new again. */
void sequencer_disconnect_keyboards(Sequencer *sequencer);

int sequencer_client_number(Sequencer *sequencer);

void sequencer_visit_sources(Sequencer *sequencer, void (*visit)(void *user, const SequencerSource *source),
                             void *user);
