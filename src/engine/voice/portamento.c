#include "engine/voice/portamento.h"

/* CC 5 covers 0 to 5 s, finely at the short end. */
#define LONGEST_CONTROLLED_GLIDE_S 5.0F
#define THRESHOLD_SLACK_SEMITONES 0.01F

static bool is_sent(const Instrument *instrument, const Note *note, int controller)
{
    return part_obeys(instrument->part, P_MIDI_PORTAMENTO) &&
           note->channel->controls.target[controller] != CONTROLLER_UNSENT;
}

bool portamento_is_wanted(const Instrument *instrument, const Note *note, bool is_overlapping)
{
    const float *patch = instrument->controls.value;
    bool is_on = patch[P_PORTAMENTO] == PORTAMENTO_ON ||
                 (patch[P_PORTAMENTO] == PORTAMENTO_FINGERED && is_overlapping);
    if (is_sent(instrument, note, CC_PORTAMENTO))
        is_on =
            channel_is_on(note->channel, CC_PORTAMENTO) && (is_on || patch[P_PORTAMENTO] == PORTAMENTO_OFF);
    float excess =
        fabsf(note->pitch - instrument->latest.pitch) * SEMITONES_PER_OCTAVE - patch[P_PORTAMENTO_THRESHOLD];
    return is_on && instrument->latest.serial > 0 && note_shares_string(&instrument->latest, note) &&
           (patch[P_PORTAMENTO_WHEN] == THRESHOLD_ABOVE ? excess : -excess) > -THRESHOLD_SLACK_SEMITONES;
}

void portamento_glide_from(Note *note, float pitch, const Instrument *instrument, const Timing *timing)
{
    float time_s = instrument->controls.value[P_PORTAMENTO_TIME];
    if (is_sent(instrument, note, CC_PORTAMENTO_TIME))
        time_s = LONGEST_CONTROLLED_GLIDE_S *
                 powf(note->channel->controls.target[CC_PORTAMENTO_TIME] * PER_MIDI_MAX, 3);
    note_glide_from(note, pitch, time_s * timing->rate_hz, timing->frame);
}
