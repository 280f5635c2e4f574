/* The audio back end for an ALSA PCM device. Control thread; it starts an audio thread of its own. */
#pragma once

#include "devices/audio_output.h"

AudioOutput *alsa_output_open(const AudioRequest *request, Text *why);
