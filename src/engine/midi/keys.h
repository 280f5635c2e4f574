/* Keys and pedals: which voices they start, hold and release. Audio thread.
 * Where a key is given, NO_KEY stands for all of the channel's, and of its MPE members. */
#pragma once

#include "engine/state.h"

void keys_press(Engine *engine, Channel *channel, int key, int velocity);

/* The pedals still hold the notes of lifted keys. */
void keys_lift(Engine *engine, Channel *channel, int key, int velocity);

void keys_set_pressure(Engine *engine, const Channel *channel, int key, float pressure);

/* Gives an MPE member channel's bend, pressure and timbre to the keys that are down on it. */
void keys_follow_member(Engine *engine, const Channel *channel);

void keys_catch_for_sostenuto(Engine *engine, const Channel *channel);

/* Releases the notes that no pedal holds any longer. */
void keys_follow_pedals(Engine *engine, const Channel *channel);

/* From now on, volume and expression cannot make the notes of lifted keys louder than they are. */
void keys_cap_tails(Engine *engine, const Channel *channel);

/* Fades every note out at once, and the effects that only they fed. */
void keys_silence(Engine *engine, Channel *channel);
