/* The JACK client `padloom`: audio, MIDI or both. Control thread; the server supplies the audio thread. */
#pragma once

#include <stdbool.h>

#include "devices/alsa/midi.h"
#include "devices/audio_output.h"
#include "devices/jack/wiring.h"

typedef struct JackLink JackLink;

/* With both, events keep their exact frame. With MIDI alone, it becomes the one writer of the renderer's
 * queue, and another back end does the rendering. With audio, it follows the transport, and the first
 * `part_count` parts get ports of their own. Returns NULL if there is no server to be had. */
JackLink *jack_link_open(const char *name, bool has_audio, bool has_midi, int part_count, Text *why);

/* Starts, watches and closes the client, whether or not it has audio. */
AudioOutput *jack_link_output(JackLink *link);

/* After the start, every few milliseconds. Keeps the connections up to date, and adds the keyboards that it
 * connects to the list. The sequencer may be NULL. */
void jack_link_tend(JackLink *link, JackWiring *wiring, AlsaMidi *sequencer, Text *keyboards);

/* The MIDI port's full name, or NULL if there is none. */
const char *jack_link_midi_port(const JackLink *link);
