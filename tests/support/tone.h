/* A high, steady tone, whose level shows a modulation sample by sample. */
#pragma once

#include "support/player.h"

#define TONE "pad/bandwidth=0.1; pad/table_size=16384; pitch/frequency=5000; pitch/key_track=0;"
#define TONE_HZ 5000.0

/* Holds one key, and then lets `after_s` pass. */
Player *tone_play(int rate_hz, int key, double held_s, double after_s, const char *settings);

/* 1 for the plain tone. */
double gain_at(const Player *player, double time_s);
