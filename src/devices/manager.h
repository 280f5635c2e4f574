/* Plays a synth on live devices: chooses the back ends, connects them, and waits for those that are missing
 * or go away. Control thread. What happens after the start is reported on standard error. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/text.h"
#include "devices/options.h"
#include "devices/record/recorder.h"
#include "padloom/padloom.h"

typedef struct DeviceManager DeviceManager;

/* Sets the synth to the device's rate and starts playing, or waiting. The synth must outlive the manager. */
DeviceManager *devices_start(PadloomSynth *synth, const DeviceOptions *options);
void devices_stop(DeviceManager *manager);

/* Call it after each poll of the service. Returns false for what no wait can mend; then only stop the
 * manager. */
bool devices_poll(DeviceManager *manager);

/* Changes to the output, rate and block size of these options. False as for devices_poll(). */
bool devices_reopen(DeviceManager *manager, const DeviceOptions *options);

void devices_switch_keyboards_off(DeviceManager *manager, const NameList *names);
void devices_list_keyboards(const DeviceManager *manager, NameList *names);
void devices_play_test_tone(DeviceManager *manager);

typedef struct {
    bool is_proven; /* It has really played. */
    bool is_jack;
    int64_t latency_ns;
} OutputStatus;

OutputStatus devices_output_status(const DeviceManager *manager);

typedef struct {
    bool has_speakers; /* JACK's */
    bool has_sequencer, has_jack_midi;
} Connections;

Connections devices_connections(const DeviceManager *manager);

/* Whether there is no output just now. */
bool devices_is_waiting(const DeviceManager *manager);

/* For a watchdog. True while audio frames advance, while a device is being waited for, and while JACK
 * freewheels. False once an open device's audio thread has stopped making progress. It knows what
 * devices_poll() last saw. */
bool devices_is_healthy(const DeviceManager *manager);

/* It lasts as long as the manager, which polls it. */
Recorder *devices_recorder(DeviceManager *manager);

/* Fades the sound out. The fade is over once it has been heard, or the device has had ample time for it. */
void devices_begin_fade(DeviceManager *manager);
bool devices_fade_is_over(DeviceManager *manager);

/* Where the sound goes, as a phrase; or while waiting, why it goes nowhere. */
void devices_describe_audio(const DeviceManager *manager, Text *text);

/* After the start: which keyboards are connected, or how to connect one, as a sentence. */
void devices_describe_midi(const DeviceManager *manager, Text *text);

/* Whether AUDIO_AUTO would find an output. It plays and prints nothing. */
bool devices_probe(void);
