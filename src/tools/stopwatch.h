/* Timing a synth with no device. One thread plays both the audio and the control thread. */
#pragma once

#include "padloom/tools.h"

enum { MOST_TIMED_BLOCKS = 4096 };

/* The synth, and room to work in. */
typedef struct {
    PadloomSynth *synth;
    float left[PADLOOM_MAX_BLOCK_FRAMES], right[PADLOOM_MAX_BLOCK_FRAMES];
    uint8_t messages[PADLOOM_MAX_VOICES][3];
    PadloomMidiEvent events[PADLOOM_MAX_VOICES];
    double times_us[MOST_TIMED_BLOCKS];
} Stopwatch;

typedef struct {
    double first_us; /* the block in which the keys are struck */
    double median_us, worst_us;
    int voices;
} BlockTimes;

/* Strikes keys from 36 up, sixty to a channel, holds them for some seconds of sound, and silences them.
 * Past 960 the same keys are struck again, and the release is made long enough for the earlier ones to last.
 */
BlockTimes stopwatch_hold(Stopwatch *watch, int keys, uint32_t block_frames, double seconds);

/* From a change of the bandwidth until a held key's new table is ready: the median of a few. */
double stopwatch_edit_ms(Stopwatch *watch);

/* The dearest second of the tail that follows a chord, over a second of the chord itself. */
double stopwatch_tail_ratio(Stopwatch *watch, int keys, uint32_t block_frames);
