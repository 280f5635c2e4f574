#include "engine/time/tempo.h"

#include <math.h>

#include "params/choices.h"

#define S_PER_MINUTE 60.0
#define SLOWEST_BPM 1.0
#define FASTEST_BPM 1000.0
#define TEMPO_DIVISIONS 3000.0
#define FARTHEST_BEAT 1e9
#define JUMP_BEATS 0.125 /* a source that differs by less is caught up with, and no step is repeated */
#define SAME_BEAT 1e-9

double tempo_as_written(float value, double divisions)
{
    double written = round(value * divisions) / divisions;
    return (float)written == value ? written : value;
}

void tempo_set_internal(Tempo *tempo, float bpm)
{
    tempo->internal_bpm = tempo_as_written(bpm, TEMPO_DIVISIONS);
}

void tempo_set_play(Tempo *tempo, bool is_on)
{
    if (is_on && !tempo->is_internal_on) {
        tempo->must_rewind = true;
        if (tempo->midi.song == SONG_STOPPED)
            tempo->midi.song = SONG_UNTOLD;
    }
    tempo->is_internal_on = is_on;
}

void tempo_set_host(Tempo *tempo, bool is_rolling, double bpm, double beat, const Timing *timing)
{
    tempo->host = (Anchor){timing->frame, fabs(beat) < FARTHEST_BEAT ? beat : 0, bpm > 0 ? bpm : 0};
    tempo->is_host_rolling = is_rolling;
}

static int source_of(const Tempo *tempo, int setting, const Timing *timing)
{
    if (setting != CLOCK_AUTO)
        return setting;
    if (midi_clock_is_present(&tempo->midi, timing))
        return CLOCK_MIDI;
    return tempo->host.bpm > 0 ? CLOCK_HOST : CLOCK_INTERNAL;
}

double tempo_bpm(const Tempo *tempo, int setting, const Timing *timing)
{
    double bpm = tempo->internal_bpm;
    if (tempo->midi.bpm > 0 && source_of(tempo, setting, timing) == CLOCK_MIDI)
        bpm = tempo->midi.bpm;
    else if (tempo->host.bpm > 0 && (setting == CLOCK_HOST || setting == CLOCK_AUTO))
        bpm = tempo->host.bpm;
    return bpm < SLOWEST_BPM ? SLOWEST_BPM : bpm > FASTEST_BPM ? FASTEST_BPM : bpm;
}

static double beat_from(Anchor anchor, const Timing *timing)
{
    return anchor.beat +
           (double)(timing->frame - anchor.frame) * anchor.bpm / (S_PER_MINUTE * timing->rate_hz);
}

double tempo_beat(const Tempo *tempo, const Timing *timing)
{
    double beat = beat_from(tempo->anchor, timing);
    return tempo->has_limit ? fmin(beat, tempo->limit_beat) : beat;
}

double tempo_beats_per_frame(const Tempo *tempo, const Timing *timing)
{
    return tempo->anchor.bpm / (S_PER_MINUTE * timing->rate_hz);
}

uint64_t tempo_frame_of(const Tempo *tempo, double beat, const Timing *timing)
{
    if (tempo->has_limit && beat > tempo->limit_beat - SAME_BEAT)
        return NEVER;
    int64_t frame = (int64_t)tempo->anchor.frame +
                    llround((beat - tempo->anchor.beat) / tempo_beats_per_frame(tempo, timing));
    return frame > 0 ? (uint64_t)frame : 0;
}

static bool is_told_to_play(const Tempo *tempo, int setting, int source, const Timing *timing)
{
    SongState song = tempo->midi.song;
    if (source == CLOCK_HOST)
        return tempo->is_host_rolling;
    /* A sender that falls silent after its Stop must not set the internal clock going. */
    if (source == CLOCK_INTERNAL)
        return tempo->is_internal_on && !(setting == CLOCK_AUTO && song == SONG_STOPPED);
    /* Many keyboards send clock all the time, and never a Start. */
    if (setting == CLOCK_AUTO && song == SONG_UNTOLD)
        return tempo->is_internal_on;
    return song == SONG_PLAYING && midi_clock_is_present(&tempo->midi, timing);
}

/* The position is exact at each clock and runs on towards the next, but never passes it. */
static void follow_midi(Tempo *tempo)
{
    const MidiClock *midi = &tempo->midi;
    tempo->anchor.frame = midi_clock_frame(midi, 1);
    tempo->anchor.beat = (double)(midi->next_clock - 1) / CLOCKS_PER_BEAT;
    tempo->limit_beat = (double)midi->next_clock / CLOCKS_PER_BEAT;
    tempo->has_limit = true;
}

bool tempo_follow(Tempo *tempo, int setting, const Timing *timing)
{
    int source = source_of(tempo, setting, timing);
    double bpm = tempo_bpm(tempo, setting, timing);
    double beat = tempo_beat(tempo, timing);
    if (bpm != tempo->anchor.bpm || tempo->has_limit)
        tempo->anchor = (Anchor){timing->frame, beat, bpm};
    tempo->has_limit = false;

    bool is_playing = is_told_to_play(tempo, setting, source, timing);
    bool has_started = is_playing && !tempo->is_playing;
    if (source == CLOCK_MIDI) {
        has_started |= is_playing && tempo->midi.has_started;
        if (midi_clock_is_present(&tempo->midi, timing) && tempo->midi.song != SONG_CUED)
            follow_midi(tempo);
    } else if (source == CLOCK_HOST && tempo->host.bpm > 0) {
        double host_beat = beat_from((Anchor){tempo->host.frame, tempo->host.beat, bpm}, timing);
        if (has_started || (is_playing && fabs(host_beat - beat) > POSITION_SLACK_BEATS))
            tempo->anchor = (Anchor){timing->frame, host_beat, bpm};
    } else {
        has_started |= is_playing && source == CLOCK_INTERNAL && tempo->must_rewind;
        if (has_started)
            tempo->anchor = (Anchor){timing->frame, 0, bpm};
    }
    tempo->is_playing = is_playing;
    tempo->must_rewind = tempo->midi.has_started = false;
    return has_started || fabs(tempo_beat(tempo, timing) - beat) > JUMP_BEATS;
}

uint64_t tempo_lapse_frame(const Tempo *tempo, const Timing *timing)
{
    return midi_clock_is_present(&tempo->midi, timing) ? tempo->midi.lapse_frame : NEVER;
}
