/* The tempo, and the one position in beats: the synth's own, or followed from MIDI clock or the host's
 * transport. Audio thread. Where a `setting` is asked for, it is a value of master/clock. */
#pragma once

#include "engine/time/midi_clock.h"

#define NEVER UINT64_MAX

/* A host's position is rounded to its ticks, so it is trusted only to within this. */
#define POSITION_SLACK_BEATS (1.0 / 480)

/* The position at one frame. Every other is worked out from it, so that rounding cannot pile up. */
typedef struct {
    uint64_t frame;
    double beat;
    double bpm;
} Anchor;

typedef struct {
    double internal_bpm;
    bool is_internal_on, must_rewind;
    Anchor host; /* its tempo is 0 when the host has none */
    bool is_host_rolling;
    MidiClock midi;

    /* The position moves on while nothing plays too, so that held keys keep time. */
    Anchor anchor;
    bool is_playing;
    bool has_limit; /* it waits at MIDI's next clock */
    double limit_beat;
} Tempo;

/* These take effect at the next tempo_follow(). */
void tempo_set_internal(Tempo *tempo, float bpm);
void tempo_set_play(Tempo *tempo, bool is_on);
void tempo_set_host(Tempo *tempo, bool is_rolling, double bpm, double beat, const Timing *timing);

double tempo_bpm(const Tempo *tempo, int setting, const Timing *timing);

/* Brings the position in line with its source, and returns whether it has started or jumped. Call it after
 * each change, and at tempo_lapse_frame(). */
bool tempo_follow(Tempo *tempo, int setting, const Timing *timing);
uint64_t tempo_lapse_frame(const Tempo *tempo, const Timing *timing);

double tempo_beat(const Tempo *tempo, const Timing *timing);
double tempo_beats_per_frame(const Tempo *tempo, const Timing *timing);

/* The frame nearest to a beat, or NEVER while that waits for a MIDI clock. */
uint64_t tempo_frame_of(const Tempo *tempo, double beat, const Timing *timing);

/* A float is too coarse for 1/3 or 133.7: ten minutes on, that is a frame. Returns the multiple of
 * 1 / `divisions` that the float stands for, if there is one. */
double tempo_as_written(float value, double divisions);
