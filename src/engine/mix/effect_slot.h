/* A place for an effect: its controls, its mix, its sleep, and the fade from one effect to the next.
 * Audio thread, once the slot has been handed over. */
#pragma once

#include "base/ring.h"
#include "effects/effect.h"
#include "engine/modulation/controls.h"
#include "engine/time/timing.h"

typedef struct {
    Effect *effect; /* NULL passes the dry sound */
    float dry_gain, wet_gain, pan;
    GainRamp input, dry, wet;
} EffectStage;

typedef struct {
    Controls controls;
    const float *routed; /* the controls as routes leave them; NULL while none does */
    Sweep sweep;
    bool is_send; /* only the wet sound comes out */

    EffectStage playing, leaving;
    bool is_changing;
    float changed_s, change_s, tail_s;
    Effect *pending;
    bool has_pending;
    float end_fade_s;  /* above 0 while the playing effect waits to be faded out and emptied */
    bool keeps_leaver; /* the leaving effect comes back once it is empty */

    bool is_awake;
    bool is_empty; /* the playing effect is as new */
    bool was_fed;  /* in this tick */
    float peak, quiet_s, hold_s;
} EffectSlot;

/* Any thread. The slot takes the effect, which may be NULL. NULL `numbers` stands for the defaults. */
void effect_slot_init(EffectSlot *slot, ScopeId scope, const float *numbers, Effect *effect);

/* Control thread. */
void effect_slot_destroy(EffectSlot *slot);

/* `is_heard` says that sound is passing the slot. Effects that are done with go to `notices`.
 * Giving returns false, and changes nothing, while that ring is full. */
bool effect_slot_give(EffectSlot *slot, Effect *effect, bool is_heard, Ring *notices);
void effect_slot_step(EffectSlot *slot, bool is_heard, const Timing *timing, Ring *notices);

/* Fades the effect's sound out and empties it. */
void effect_slot_end_tail(EffectSlot *slot, float fade_s);

/* For a slot that was out, and is put into a stream of sound. */
void effect_slot_fade_in(EffectSlot *slot);

/* Adds the dry and the wet sound to their buses, which may be the same. `is_fed` may change only at the start
 * of a tick or at an event, so that the block size does not decide when the effect wakes. */
void effect_slot_run(EffectSlot *slot, const Bus *input, bool is_fed, Bus *dry, Bus *wet, Span span,
                     const Timing *timing);

static inline bool effect_slot_is_used(const EffectSlot *slot)
{
    return slot->playing.effect || slot->is_changing || slot->has_pending;
}

/* Whether the slot can be taken out of the signal path unheard. */
static inline bool effect_slot_is_out(const EffectSlot *slot)
{
    return !slot->is_awake || (!slot->playing.effect && slot->changed_s >= slot->tail_s);
}

static inline void effect_slot_tick(EffectSlot *slot, bool is_heard, const Timing *timing, Ring *notices)
{
    if (effect_slot_is_used(slot))
        effect_slot_step(slot, is_heard, timing, notices);
}

/* Effects that have been replaced ring on, but not for ever, and not in a crowd. Returns the time in which to
 * fade them, or 0. */
static inline float ringing_fade_s(float ringing_s, int newer_count)
{
    const int most_ringing = 3;
    const float longest_ringing_s = 30, crowded_fade_s = 0.1F, last_fade_s = 3;
    if (newer_count > most_ringing)
        return crowded_fade_s;
    return ringing_s > longest_ringing_s ? last_fade_s : 0;
}
