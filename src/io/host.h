/* Hosts a synth on live devices: chooses the back ends, connects them, and waits for those that are missing
 * or go away. Control thread. What happens after the start is reported on standard error. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "io/recorder.h"
#include "io/text.h"
#include "padloom/padloom.h"

typedef enum { AUDIO_AUTO, AUDIO_JACK, AUDIO_ALSA, AUDIO_NULL } AudioChoice;
typedef enum { MIDI_AUTO, MIDI_JACK, MIDI_ALSA, MIDI_NONE } MidiChoice;

/* Zeroed, it asks for the defaults. */
typedef struct {
    AudioChoice audio;
    const char *alsa_device;
    MidiChoice midi;
    bool no_connect;
    uint32_t rate_hz;
    uint32_t block_frames;
    int part_outputs; /* They need JACK, so with any, AUDIO_AUTO tries nothing else. */
    const char *record_file;
    const char *record_folder;
} HostOptions;

typedef struct Host Host;

/* Sets the synth to the device's rate and starts playing, or waiting. The synth must outlive the host. */
Host *host_start(PadloomSynth *synth, const HostOptions *options);
void host_stop(Host *host);

/* Call it every few milliseconds. Returns false for what no wait can mend; then only stop the host. */
bool host_poll(Host *host);

/* Whether there is no output just now. */
bool host_is_waiting(const Host *host);

/* For a watchdog. True while audio frames advance, while a device is being waited for, and while JACK
 * freewheels. False once an open device's audio thread has stopped making progress. It knows what host_poll()
 * last saw. */
bool host_is_healthy(const Host *host);

/* It lasts as long as the host, which polls it. */
Recorder *host_recorder(Host *host);

/* Fades the sound out. The fade is over once it has been heard, or the device has had ample time for it. */
void host_begin_fade(Host *host);
bool host_fade_is_over(Host *host);

/* Where the sound goes, as a phrase; or while waiting, why it goes nowhere. */
void host_describe_audio(const Host *host, Text *text);

/* After the start: which keyboards are connected, or how to connect one, as a sentence. */
void host_describe_midi(const Host *host, Text *text);

/* Whether AUDIO_AUTO would find an output. It plays and prints nothing. */
bool host_probe(void);
