/* Keys and pedals: which voices they start, hold and release. Audio thread.
 * Where a key is given, NO_KEY stands for all of the channel's. */
#pragma once

#include "engine/engine.h"

/* `velocity` is above 0 and at most 1. */
void keys_press(Engine *engine, Channel *channel, int key, float velocity);

/* The pedal still holds the notes of lifted keys. */
void keys_lift(Engine *engine, const Channel *channel, int key);

void keys_set_pressure(Engine *engine, const Channel *channel, int key, float pressure);

/* Releases the notes that no pedal holds any longer. */
void keys_follow_pedals(Engine *engine, const Channel *channel);

/* Fades every note out at once. */
void keys_silence(Engine *engine, const Channel *channel);
