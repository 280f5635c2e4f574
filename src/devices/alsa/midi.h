/* MIDI input from the ALSA sequencer. Control thread; a thread of its own stamps and queues the events. */
#pragma once

#include <stdbool.h>

#include "base/text.h"
#include "devices/midi_queue.h"
#include "devices/name_list.h"

typedef struct AlsaMidi AlsaMidi;

/* A port that sends MIDI. */
typedef struct {
    int client;
    int port;
    const char *client_name;
    const char *name;
    bool is_hardware;
    bool is_duplicate; /* A MIDI 2.0 endpoint port, which repeats all that the group ports beside it send. */
} AlsaMidiSource;

/* Opens a client with no port yet. Returns NULL if there is no sequencer. */
AlsaMidi *alsa_midi_open(const char *name, Text *why);
void alsa_midi_close(AlsaMidi *sequencer);

/* Makes the port `midi_in`, and becomes the queue's one writer. */
bool alsa_midi_start(AlsaMidi *sequencer, MidiQueue *queue, Text *why);

/* After the start. Connects each hardware source that is new since the last time and no duplicate, and adds
 * its name to the list. One that the user disconnects stays so until it is plugged in again. Those in `off`
 * are disconnected. */
void alsa_midi_connect_keyboards(AlsaMidi *sequencer, const NameList *off, Text *names);

/* Undoes that, and makes them new again. */
void alsa_midi_disconnect_keyboards(AlsaMidi *sequencer);

int alsa_midi_client_number(AlsaMidi *sequencer);

void alsa_midi_visit_sources(AlsaMidi *sequencer, void (*visit)(void *user, const AlsaMidiSource *source),
                             void *user);
