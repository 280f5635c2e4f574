/* Which devices to play through. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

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
} DeviceOptions;
