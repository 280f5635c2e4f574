/* Telling from a song's messages what it was written for. Any thread but the audio thread. */
#pragma once

#include "formats/midi_file.h"

/* It has a GM, GS or XG reset, a drum beat on channel 10, or an instrument each for several channels. */
bool song_looks_like_general_midi(const MidiFile *midi);
