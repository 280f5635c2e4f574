/* For playing a live synth from the test's own thread. */
#pragma once

#include "support/player.h"

#define LIVE_RELEASE_S 0.005

/* Makes bank 0 one of steady sounds that start at once, each with its program in `patch/volume`'s
 * thousandths: a sine, one an octave up, a mono and a legato one, and then one of each source but pad. */
void live_add_bank(Player *player);

/* Lets the control thread and the builders finish, with no time passing. */
void live_settle(Player *player);
