/* One mix: from its instruments, through the inserts and sends, to the master volume. Audio thread. */
#pragma once

#include "engine/state.h"

/* Control thread. A new one has no effects. NULL when memory runs out. */
Mix *mix_new(void);
void mix_free(Mix *mix);

bool mix_is_sounding(const Engine *engine, const Mix *mix);

/* Whether sound passes one of INSERT_PLACES. */
static inline bool mix_was_sounding_at(const Mix *mix, int place)
{
    return place == INSERT_ON_MASTER ? mix->was_sounding : mix->strips[place - INSERT_ON_1].was_sounding;
}

/* Moves each insert to the place that it is set to, or begins to. */
void mix_place_inserts(Mix *mix);

/* Ends the tails of the inserts at one place, and with INSERT_ON_MASTER those of the sends too. */
void mix_end_tails(Mix *mix, int place, float fade_s);

/* Settles the levels that it keeps once it is no longer the present one. */
void mix_keep_levels(Engine *engine, Mix *mix);

void mix_tick(Engine *engine, Mix *mix);

/* The present mix fills `output`, and an older one adds to it. Both add to the parts' own outputs. */
void mix_render(Engine *engine, Mix *mix, const Outputs *outputs, uint32_t start, Bus *output, Span span);
