/* Which devices to play through. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/text.h"
#include "devices/name_list.h"

typedef enum { AUDIO_AUTO, AUDIO_JACK, AUDIO_ALSA, AUDIO_NULL } AudioChoice;
typedef enum { MIDI_AUTO, MIDI_JACK, MIDI_ALSA, MIDI_NONE } MidiChoice;

enum { CLIENT_NAME_BYTES = 64 }; /* the most that JACK takes */

/* Zeroed, it asks for the defaults. */
typedef struct {
    AudioChoice audio;
    Text alsa_device; /* empty for the default */
    MidiChoice midi;
    bool no_connect;
    NameList keyboards_off;
    uint32_t rate_hz;
    uint32_t block_frames;
    int part_outputs; /* They need JACK, so with any, AUDIO_AUTO tries nothing else. */
    const char *record_file;
    const char *record_folder;
    char client_name[CLIENT_NAME_BYTES];
} DeviceOptions;

static inline const char *client_name_of(const DeviceOptions *options)
{
    return options->client_name[0] ? options->client_name : "padloom";
}

/* The output as --audio names it. The first is false for what is no such name. */
bool options_set_output(DeviceOptions *options, const char *name);
Text options_output_name(const DeviceOptions *options);
