#include "io/jack_transport.h"

#include <math.h>

enum { QUARTERS_PER_WHOLE_NOTE = 4, S_PER_MINUTE = 60 };

Transport jack_transport_read(const jack_client_t *client)
{
    jack_position_t at;
    Transport transport = {.is_rolling = jack_transport_query(client, &at) == JackTransportRolling};
    if (!(at.valid & JackPositionBBT))
        return transport;

    double beats = (at.bar - 1.0) * at.beats_per_bar + (at.beat - 1.0);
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
    }
    return transport;
}
