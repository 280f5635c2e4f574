#include "tools/song_style.h"

#include <string.h>

#include "engine/midi/system.h"

enum { NOTE_ON = 0x90, PROGRAM_CHANGE = 0xC0, DRUM_CHANNEL = 9 };
enum { FIRST_DRUM_KEY = 27, LAST_DRUM_KEY = 87, LEAST_DRUM_NOTES = 8, LEAST_INSTRUMENTS = 3 };

typedef struct {
    size_t notes[MIDI_CHANNELS];
    size_t drum_notes, beat_notes; /* of those on the drums' channel */
    int programs[MIDI_CHANNELS];   /* from 1 */
    bool has_reset;
} Tally;

static void count(Tally *tally, const MidiFileEvent *event)
{
    /* The kicks, snares, hi-hats and rides. */
    static const uint8_t beat_keys[] = {35, 36, 37, 38, 40, 42, 44, 46, 51, 59};
    const uint8_t *bytes = event->bytes;
    int kind = bytes[0] & 0xF0, channel = bytes[0] & 0x0F;
    tally->has_reset |= system_is_song_reset(bytes, event->size);
    if (kind == PROGRAM_CHANGE)
        tally->programs[channel] = bytes[1] + 1;
    if (kind != NOTE_ON || bytes[2] == 0)
        return;
    tally->notes[channel]++;
    if (channel == DRUM_CHANNEL) {
        tally->drum_notes += bytes[1] >= FIRST_DRUM_KEY && bytes[1] <= LAST_DRUM_KEY;
        tally->beat_notes += memchr(beat_keys, bytes[1], sizeof beat_keys) != NULL;
    }
}

static int count_instruments(const Tally *tally)
{
    bool is_played[MIDI_KEYS + 1] = {true};
    int instruments = 0;
    for (int channel = 0; channel < MIDI_CHANNELS; channel++) {
        if (tally->notes[channel] > 0 && !is_played[tally->programs[channel]]) {
            is_played[tally->programs[channel]] = true;
            instruments++;
        }
    }
    return instruments;
}

/* A melody or an MPE finger on channel 10 meets the keys of a beat only now and then. */
bool song_looks_like_general_midi(const MidiFile *midi)
{
    Tally tally = {0};
    for (size_t i = 0; i < midi->count; i++)
        count(&tally, &midi->events[i]);
    size_t notes = tally.notes[DRUM_CHANNEL];
    bool has_drum_keys = notes >= LEAST_DRUM_NOTES && tally.drum_notes >= notes - notes / 10;
    int instruments = count_instruments(&tally);
    return tally.has_reset || instruments >= LEAST_INSTRUMENTS ||
           (has_drum_keys && (2 * tally.beat_notes > notes || instruments > 1));
}
