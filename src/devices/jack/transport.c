#include "devices/jack/transport.h"

#include <math.h>

enum { QUARTERS_PER_WHOLE_NOTE = 4, S_PER_MINUTE = 60 };

Transport jack_transport_read(const jack_client_t *client)
{
    jack_position_t at;
    Transport transport = {.is_rolling = jack_transport_query(client, &at) == JackTransportRolling};
    if (!(at.valid & JackPositionBBT))
        return transport;

    double bar_start = at.bar_start_tick / at.ticks_per_beat;
    if (!(bar_start > 0 && isfinite(bar_start))) /* The master has not filled it in. */
        bar_start = (at.bar - 1.0) * at.beats_per_bar;
    double beats = bar_start + (at.beat - 1.0);
    if (at.ticks_per_beat > 0)
        beats += at.tick / at.ticks_per_beat;
    if ((at.valid & JackBBTFrameOffset) && at.frame_rate > 0) /* The position is that of an earlier frame. */
        beats += at.beats_per_minute / S_PER_MINUTE * at.bbt_offset / at.frame_rate;

    /* JACK counts in the time signature's beats, and the synth in quarter notes. */
    double quarters_per_beat = at.beat_type > 0 ? QUARTERS_PER_WHOLE_NOTE / (double)at.beat_type : 1;
    double tempo_bpm = at.beats_per_minute * quarters_per_beat, beat = beats * quarters_per_beat;
    if (tempo_bpm > 0 && isfinite(tempo_bpm) && isfinite(beat)) {
        transport.tempo_bpm = tempo_bpm;
        transport.beat = beat;
        transport.bar =
            (Bar){at.bar, bar_start * quarters_per_beat, at.beats_per_bar * quarters_per_beat, at.beat_type};
    }
    return transport;
}

Transport jack_transport_count_bars(BarCounter *counter, Transport transport)
{
    if (transport.tempo_bpm == 0) {
        *counter = (BarCounter){0};
        return transport;
    }
    const Bar bar = transport.bar, previous = counter->latest;
    bool is_next = previous.length_beats > 0 && bar.number == (int64_t)previous.number + 1;
    bool is_new_meter = bar.length_beats != previous.length_beats || bar.beat_type != previous.beat_type;
    if (is_next && (is_new_meter || bar.start_beat <= previous.start_beat)) {
        counter->correction_beats += previous.start_beat + previous.length_beats - bar.start_beat;
        counter->corrected_bar = bar.number;
    } else if (is_new_meter || bar.number < counter->corrected_bar) {
        counter->correction_beats = 0;
    }
    counter->latest = bar;
    transport.beat += counter->correction_beats;
    return transport;
}
