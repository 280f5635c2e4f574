/* The tempo: set by hand, or followed from MIDI clock or the host's transport. Audio thread. */
#pragma once

#include "engine/timing.h"

enum { CLOCKS_PER_BEAT = 24, CLOCK_HISTORY = 2 * CLOCKS_PER_BEAT + 1 };

typedef struct {
    float internal_bpm;
    float host_bpm; /* 0 when the host has none */
    bool is_host_rolling;
    double host_beat;
    float midi_bpm; /* 0 until two clocks have come */
    uint64_t clock_frames[CLOCK_HISTORY];
    uint32_t clock_count; /* since the clock last paused */
} Tempo;

void tempo_take_clock(Tempo *tempo, const Timing *timing);

/* `source` is a value of master/clock. */
float tempo_bpm(const Tempo *tempo, int source, const Timing *timing);
