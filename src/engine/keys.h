/* Keys and pedals: which voices they start, hold and release. Audio thread. Channels count from 0. */
#pragma once

#include "engine/engine.h"

/* `velocity` is above 0 and at most 1. */
void keys_press(Engine *engine, int channel, int key, float velocity);
void keys_lift(Engine *engine, int channel, int key);

/* As if every key were lifted: the pedal still holds its notes. */
void keys_lift_all(Engine *engine, int channel);

/* Releases the notes that no pedal holds any longer. */
void keys_follow_pedals(Engine *engine, int channel);

/* Fades every note out at once. */
void keys_silence(Engine *engine, int channel);
