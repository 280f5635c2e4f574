/* From a voice's modulators and controllers to the targets of its ramps. Audio thread.
 * `params` is the layer's parameters as this voice has them. */
#pragma once

#include "engine/voice.h"

float voice_lfo_depth(const Voice *voice, const float *params, int target);

/* Sets `key_pitch` and `sounding_pitch` for the end of the span, and returns the frequency over A4's. */
float voice_find_pitch(Voice *voice, const float *params, const Timing *timing);

/* Aims every ramp at the end of the span, `frames` away; with 0 frames, sets their starting values.
 * `step_s` is how far the voice's time has moved since the last aim. */
void voice_aim(Voice *voice, const float *params, int frames, float step_s, const Timing *timing);

static inline float voice_age_s(const Voice *voice, const Timing *timing)
{
    return (float)(int64_t)(voice->span_end_frame - voice->start_frame) * timing->frame_s;
}
