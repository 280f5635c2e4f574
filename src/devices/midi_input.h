/* Keeps the MIDI inputs open and the keyboards connected, as either come and go. Control thread. */
#pragma once

#include "devices/alsa/midi.h"
#include "devices/jack/link.h"
#include "devices/options.h"

/* Start it zeroed, and set the first three, which must outlive it. */
typedef struct {
    const DeviceOptions *options;
    Renderer *renderer;
    JackWiring *wiring;
    AlsaMidi *sequencer;
    AlsaMidi *directory; /* With JACK MIDI alone: a client with no port, to look bridged ports up. */
    JackLink *own_jack;  /* A client that only brings MIDI. */
    int64_t next_open_ns, next_scan_ns;
    Text why;       /* The input that was asked for is missing. */
    Text keyboards; /* Those that the latest poll connected. */
} MidiInput;

/* Call it every few milliseconds, with the JACK client that plays the audio, if there is one. It looks after
 * that client's connections too. */
void midi_input_poll(MidiInput *input, JackLink *audio_jack);

/* Before the output changes, as a JACK output brings its own MIDI port. */
void midi_input_leave_jack(MidiInput *input);

/* Those that are connected by themselves, or would be if they were not switched off. */
void midi_input_list_keyboards(const MidiInput *input, const JackLink *audio_jack, NameList *names);

void midi_input_close(MidiInput *input);

/* What the latest poll connected, or how to connect a keyboard, as a sentence. */
void midi_input_describe(const MidiInput *input, const JackLink *audio_jack, Text *text);
