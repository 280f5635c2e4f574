/* Standard MIDI Files -> timed messages. Any thread but the audio thread. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/report.h"

enum { MIDI_FILE_MAX_BYTES = 64 << 20 };

/* A whole message with its status byte. Of the meta events only tempo (FF 51 03 ...) is kept. */
typedef struct {
    double time_s;
    uint32_t size;
    const uint8_t *bytes;
} MidiFileEvent;

typedef struct {
    MidiFileEvent *events; /* in time order; at one time, in the order of the tracks */
    size_t count;
    double length_s; /* to the last end of a track; the sequences of format 2 follow one another */
    uint8_t *storage;
} MidiFile;

/* Judges by a file's first 12 bytes. */
bool midi_file_is_likely(const void *bytes, size_t size);

/* Damage that costs no note gets a warning, and a file of over 24 hours is refused.
 * On failure there is nothing to free. */
bool midi_file_parse(const char *name, const void *bytes, size_t size, MidiFile *midi,
                     const Reporter *reporter);
bool midi_file_load(const char *path, MidiFile *midi, const Reporter *reporter);
void midi_file_free(MidiFile *midi);
