/* Feeds a signal of the test's own through the first effect slot of a synth's patch. */
#pragma once

#include "engine/mix/effect_slot.h"
#include "support/player.h"

typedef enum { SILENCE, IMPULSE, SINE, NOISE } Signal;

typedef struct {
    Player *player;
    EffectSlot *slot;
    Signal signal;
    double hz, amplitude;
    uint64_t frame;
    int span_frames; /* cuts each tick into spans of this length; 0 leaves it whole */
    Random random;
    float *channels[2];
} Rack;

/* `settings` is as for a player, without the `fx/1/`. */
Rack rack_new(int rate_hz, const char *settings, ...) __attribute__((format(printf, 2, 3)));
void rack_set(Rack *rack, const char *settings, ...) __attribute__((format(printf, 2, 3)));
void rack_free(Rack *rack);

/* An impulse is followed by silence. */
void rack_feed(Rack *rack, Signal signal, double hz, double amplitude);

/* Renders whole ticks, and returns the left channel. It lasts until the next run. */
Sound rack_run(Rack *rack, double seconds);
Sound rack_right(const Rack *rack, Sound left);

/* The steady gain for a sine. */
double rack_gain_db(Rack *rack, double hz);
