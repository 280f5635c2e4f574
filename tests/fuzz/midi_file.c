/* MIDI files -> whole messages in time order. The engine reads the inside of SysEx, so it is given those. */
#include "formats/midi_file.h"

#include <math.h>

#include "fuzz/fuzz.h"

enum { SYSEX = 0xF0, MAX_PLAYED = 16 };

static void check_event(const MidiFileEvent *event)
{
    REQUIRE(event->size > 0 && event->bytes[0] >= 0x80);
    if (event->bytes[0] >= SYSEX)
        return;
    bool has_one_value = (event->bytes[0] & 0xE0) == 0xC0;
    REQUIRE(event->size == (has_one_value ? 2 : 3));
    REQUIRE(event->bytes[1] < 0x80 && event->bytes[event->size - 1] < 0x80);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    int message_count = 0;
    Reporter reporter = fuzz_reporter(&message_count);
    MidiFile midi;
    if (!midi_file_parse("input", bytes, size, &midi, &reporter)) {
        REQUIRE(message_count > 0);
        return 0;
    }
    PadloomMidiEvent played[MAX_PLAYED];
    size_t played_count = 0;
    double time_s = 0;
    for (size_t i = 0; i < midi.count; i++) {
        const MidiFileEvent *event = &midi.events[i];
        check_event(event);
        REQUIRE(event->time_s >= time_s);
        time_s = event->time_s;
        if (event->bytes[0] == SYSEX && played_count < MAX_PLAYED)
            played[played_count++] = (PadloomMidiEvent){0, event->size, event->bytes};
    }
    REQUIRE(isfinite(midi.length_s) && midi.length_s >= time_s);
    if (played_count > 0)
        fuzz_synth_play(fuzz_synth(), played, played_count);
    midi_file_free(&midi);
    return 0;
}
