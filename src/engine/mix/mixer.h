/* From voices to the output. Audio thread.
 *
 * layers -> patch effects -> patch volume -> the part's inserts -> part volume and pan -> sends
 *        -> the master's inserts -> master volume -> limiter */
#pragma once

#include "dsp/limiter.h"
#include "engine/mix/meter.h"
#include "engine/mix/part.h"

/* Where a block goes. */
typedef struct {
    float *left, *right;
    float *const *parts; /* left and right of each */
    int part_count;
} Outputs;

typedef struct {
    EffectSlot inserts[INSERT_EFFECTS], sends[SEND_EFFECTS];
    int insert_places[INSERT_EFFECTS]; /* one of INSERT_PLACES; it follows the setting once the effect is out
                                        */
    GainRamp send_feeds[SEND_EFFECTS][SEND_EFFECTS];
    float system_gain; /* smoothed */
    GainRamp output_gain, fade_gain;
    float output_fade;
    bool was_sounding;
    Limiter limiter;
    Meter meters[METER_COUNT];
} Mixer;

struct Engine;

/* Control thread. */
void mixer_init(Mixer *mixer, float rate_hz);
void mixer_destroy(Mixer *mixer);

void mixer_tick(struct Engine *engine);
void mixer_render(struct Engine *engine, const Outputs *outputs, uint32_t start, Span span);

/* Whether any voice or effect can still be heard. */
bool mixer_is_sounding(const struct Engine *engine);

/* The effect slot that an address lies in, or NULL if its part is unused; and whether sound passes it. */
EffectSlot *mixer_find_slot(struct Engine *engine, ParamAddress address, bool *is_heard);

/* Moves each insert to the place that it is set to, or begins to. */
void mixer_place_inserts(struct Engine *engine);

/* Ends the tails of the effects that no living voice feeds: those of a channel's parts, and the shared ones.
 */
void mixer_end_tails(struct Engine *engine, int channel);

/* In patch_mixer.c: an instrument's layers, through its effects. */
void patch_mixer_tick(struct Engine *engine, Instrument *instrument);
void patch_mixer_render(struct Engine *engine, Instrument *instrument, Bus *sum, Span span);
