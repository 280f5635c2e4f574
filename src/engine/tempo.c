#include "engine/tempo.h"

#include "dsp/fastmath.h"
#include "params/choices.h"

#define CLOCK_PAUSE_S 0.5F
#define FASTEST_BPM 1000.0F

static float seconds_since_clock(const Tempo *tempo, uint32_t clocks_back, const Timing *timing)
{
    uint64_t frame = tempo->clock_frames[(tempo->clock_count - clocks_back) % CLOCK_HISTORY];
    return (float)(timing->frame - frame) * timing->frame_s;
}

static bool is_clock_running(const Tempo *tempo, const Timing *timing)
{
    return tempo->clock_count > 0 && seconds_since_clock(tempo, 1, timing) < CLOCK_PAUSE_S;
}

/* Averages over two beats, which hides a sender's jitter. */
void tempo_take_clock(Tempo *tempo, const Timing *timing)
{
    if (!is_clock_running(tempo, timing))
        tempo->clock_count = 0;
    uint32_t intervals = tempo->clock_count < CLOCK_HISTORY ? tempo->clock_count : CLOCK_HISTORY - 1;
    if (intervals > 0) {
        float span_s = max_of(seconds_since_clock(tempo, intervals, timing), timing->frame_s);
        tempo->midi_bpm = min_of(60.0F * (float)intervals / CLOCKS_PER_BEAT / span_s, FASTEST_BPM);
    }
    tempo->clock_frames[tempo->clock_count++ % CLOCK_HISTORY] = timing->frame;
}

float tempo_bpm(const Tempo *tempo, int source, const Timing *timing)
{
    if (tempo->midi_bpm > 0 &&
        (source == CLOCK_MIDI || (source == CLOCK_AUTO && is_clock_running(tempo, timing))))
        return tempo->midi_bpm;
    if (tempo->host_bpm > 0 && (source == CLOCK_HOST || source == CLOCK_AUTO))
        return min_of(tempo->host_bpm, FASTEST_BPM);
    return tempo->internal_bpm;
}
