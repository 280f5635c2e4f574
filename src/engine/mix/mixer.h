/* From voices to the output. Audio thread.
 *
 * layers -> patch effects -> patch volume -> the part's inserts -> part volume and pan -> sends
 *        -> the master's inserts -> master volume -> limiter */
#pragma once

#include "engine/state.h"

/* Control thread. False when memory runs out. */
bool mixer_init(Mixer *mixer, float rate_hz);
void mixer_destroy(Mixer *mixer);

void mixer_tick(Engine *engine);
void mixer_render(Engine *engine, const Outputs *outputs, uint32_t start, Span span);

/* Whether any voice or effect can still be heard. */
bool mixer_is_sounding(const Engine *engine);

/* The effect slot that an address lies in, or NULL if its part is unused; and whether sound passes it. */
EffectSlot *mixer_find_slot(Engine *engine, ParamAddress address, bool *is_heard);

/* Takes the mix over, for the instruments that come from now on. Call it before the parts' levels and the
 * master volume change. */
void mixer_change_mix(Engine *engine, Mix *mix, float volume_change_db);

/* Ends the tails of the effects that no living voice feeds: those of a channel's parts, and the shared ones.
 */
void mixer_end_tails(Engine *engine, int channel);
