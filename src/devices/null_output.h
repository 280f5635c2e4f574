/* The audio back end that renders at the pace of the clock and discards the sound. Control thread. */
#pragma once

#include "devices/audio_output.h"

AudioOutput *null_output_open(const AudioRequest *request, Text *why);
