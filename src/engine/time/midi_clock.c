#include "engine/time/midi_clock.h"

#include <math.h>

enum { SONG_POSITION = 0xF2, TIMING_CLOCK = 0xF8, START = 0xFA, CONTINUE = 0xFB, STOP = 0xFC };
enum { CLOCKS_PER_SIXTEENTH = CLOCKS_PER_BEAT / 4, STATUS_BIT = 0x80 };

#define PAUSE_S 0.5
#define CLOCK_S_AT_1_BPM (60.0 / CLOCKS_PER_BEAT)

static double seconds_since(const MidiClock *clock, uint64_t clocks_back, const Timing *timing)
{
    return (double)(timing->frame - midi_clock_frame(clock, clocks_back)) / timing->rate_hz;
}

/* Some senders rest while stopped, and even a short rest is no part of the tempo. */
static bool has_paused(const MidiClock *clock, const Timing *timing)
{
    if (clock->count == 0)
        return true;
    double gap_s = seconds_since(clock, 1, timing);
    return gap_s >= PAUSE_S || (clock->song == SONG_CUED && gap_s * clock->bpm > 2 * CLOCK_S_AT_1_BPM);
}

static void expect_more(MidiClock *clock, const Timing *timing)
{
    clock->lapse_frame = timing->frame + (uint64_t)(PAUSE_S * timing->rate_hz);
}

/* The tempo is averaged over two beats, which hides a sender's jitter. */
static void take_clock(MidiClock *clock, double beat, const Timing *timing)
{
    if (has_paused(clock, timing))
        clock->count = 0;
    uint64_t intervals = clock->count < CLOCK_HISTORY ? clock->count : CLOCK_HISTORY - 1;
    if (intervals > 0)
        clock->bpm = CLOCK_S_AT_1_BPM * (double)intervals /
                     fmax(seconds_since(clock, intervals, timing), timing->frame_s);
    if (clock->song == SONG_CUED) {
        clock->song = SONG_PLAYING;
        clock->has_started = true;
        clock->next_clock = clock->cue_clock;
    } else if (clock->count == 0 && clock->song != SONG_PLAYING) {
        clock->next_clock = (int64_t)ceil(beat * CLOCKS_PER_BEAT);
    }
    clock->next_clock++;
    if (clock->song == SONG_PLAYING)
        clock->cue_clock = clock->next_clock;
    clock->frames[clock->count++ % CLOCK_HISTORY] = timing->frame;
    expect_more(clock, timing);
}

void midi_clock_take(MidiClock *clock, const uint8_t *bytes, size_t size, double beat, const Timing *timing)
{
    if (bytes[0] == TIMING_CLOCK) {
        take_clock(clock, beat, timing);
    } else if (bytes[0] == START || (bytes[0] == CONTINUE && clock->song != SONG_PLAYING)) {
        clock->song = SONG_CUED;
        if (bytes[0] == START)
            clock->cue_clock = 0;
        expect_more(clock, timing);
    } else if (bytes[0] == STOP) {
        clock->song = SONG_STOPPED;
    } else if (bytes[0] == SONG_POSITION && size >= 3 && !((bytes[1] | bytes[2]) & STATUS_BIT)) {
        clock->cue_clock = (int64_t)(bytes[2] << 7 | bytes[1]) * CLOCKS_PER_SIXTEENTH;
        if (clock->song == SONG_PLAYING)
            clock->song = SONG_CUED;
    }
}
