/* Finds the frames in a run of samples, and makes a wavetable of them. Any thread but the audio thread. */
#pragma once

#include "params/wavetable.h"

enum { MAX_FRAME_LENGTH = 4096 };

/* The length of the cycles that the samples seem to consist of, or 0 if they do not. */
int wave_frames_guess_length(const float *samples, int count);

/* The frames keep their levels relative to each other. NULL with a fault, which does not name the file. */
Wavetable *wave_frames_analyse(const float *samples, int frames, int length, Fault *fault);
