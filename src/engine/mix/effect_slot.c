#include "engine/mix/effect_slot.h"

#include "engine/modulation/offsets.h"

#include "engine/messages.h"

/* Slower than a voice's controls: a jump in an effect's setting moves the whole mix. */
#define GLIDE_SLOWING 4.0F
#define CHANGE_S 0.03F
#define LEAVING_TAIL_S 0.3F
#define SILENCE 1e-5F
#define SHORTEST_QUIET_S 0.05F /* half a cycle of the lowest ringing */
#define RUNAWAY 1e9F

void effect_slot_init(EffectSlot *slot, ScopeId scope, const float *numbers, Effect *effect)
{
    *slot = (EffectSlot){.is_send = scope == SCOPE_SEND, .playing.effect = effect, .is_empty = true};
    controls_init(&slot->controls, scope, 1, numbers);
}

void effect_slot_destroy(EffectSlot *slot)
{
    effect_free(slot->playing.effect);
    effect_free(slot->leaving.effect);
    effect_free(slot->pending);
}

static const float *params_of(const EffectSlot *slot)
{
    return slot->routed ? slot->routed : slot->controls.value;
}

static bool hand_back(Effect **effect, Ring *notices)
{
    if (*effect && !ring_push(notices, &(Notice){NOTICE_FREE_EFFECT, .effect = *effect}))
        return false;
    *effect = NULL;
    return true;
}

bool effect_slot_give(EffectSlot *slot, Effect *effect, bool is_heard, Ring *notices)
{
    bool is_at_once = !is_heard && !slot->is_awake && !slot->is_changing && !slot->has_pending;
    Effect **place = is_at_once ? &slot->playing.effect : &slot->pending;
    if (!hand_back(place, notices))
        return false;
    *place = effect;
    slot->has_pending = !is_at_once;
    slot->is_empty |= is_at_once;
    return true;
}

void effect_slot_end_tail(EffectSlot *slot, float fade_s)
{
    if (slot->playing.effect && (slot->end_fade_s == 0 || fade_s < slot->end_fade_s))
        slot->end_fade_s = fade_s;
}

void effect_slot_fade_in(EffectSlot *slot)
{
    slot->was_fed = true;
    if (slot->has_pending || !slot->playing.effect)
        return;
    slot->pending = slot->playing.effect;
    slot->playing.effect = NULL;
    slot->has_pending = true;
}

/* The gains glide a second time, which rounds the corner at which a far glide in dB sets off. */
static void follow_mix(EffectSlot *slot, float share, const Offsets *offsets)
{
    EffectStage *stage = &slot->playing;
    const float *params = params_of(slot);
    float level = stage->effect ? db_to_gain(params[FX_LEVEL]) : 1;
    int type = stage->effect ? (int)stage->effect->values.numbers[FX_TYPE] : EFFECT_OFF;
    float mix = offsets_move_mix(offsets, type, params[FX_MIX]), dry = !slot->is_send, wet = mix;
    if (stage->effect && !slot->is_send)
        effect_mix_gains(stage->effect->kind, mix, &dry, &wet);
    stage->dry_gain = lerp(dry * level, stage->dry_gain, 1 - share);
    stage->wet_gain = lerp(wet * level, stage->wet_gain, 1 - share);
    stage->pan = params[FX_PAN];
}

typedef struct {
    float input, dry, wet;
} Fades;

/* Returns how long the effect can hold sound while silent. */
static float aim_stage(EffectSlot *slot, EffectStage *stage, Fades fades, bool at_once, bool is_new,
                       const Timing *timing)
{
    float dry = fades.dry * stage->dry_gain, wet = fades.wet * stage->wet_gain;
    gain_ramp_aim(&stage->dry, dry, dry, at_once);
    if (!stage->effect)
        return 0;
    const EffectKind *kind = stage->effect->kind;
    float before[2] = {1, 1}, after[2] = {1, 1};
    pan_gains(stage->pan, kind->pans_input ? before : after);
    gain_ramp_aim(&stage->input, fades.input * before[0], fades.input * before[1], at_once);
    gain_ramp_aim(&stage->wet, wet * after[0], wet * after[1], at_once);
    EffectAim aim = {
        params_of(slot),   timing->rate_hz, timing->frame_s, timing->tick_s,
        timing->tempo_bpm, &slot->sweep,    is_new,          stage->dry.start[0] != 0 || dry != 0};
    return kind->aim(stage->effect->state, &aim);
}

static bool is_diffuse(const EffectStage *stage)
{
    return stage->effect && stage->effect->kind->is_diffuse;
}

/* A diffuse effect is faded at its input, so that its delays hold no edge. Any other may be far from linear,
 * so it is faded at its output, and only briefly at its input. */
static void aim(EffectSlot *slot, bool at_once, const Timing *timing)
{
    float progress = slot->is_changing ? slot->changed_s / slot->change_s : 1;
    float share = smoothstep(min_of(progress, 1));
    Fades coming = {smoothstep(min_of(3 * progress, 1)), share, share};
    follow_mix(slot, at_once || slot->is_empty ? 1 : timing->glide_share, timing->offsets);
    slot->hold_s =
        aim_stage(slot, &slot->playing, is_diffuse(&slot->playing) ? (Fades){share, share, 1} : coming,
                  at_once, slot->is_empty, timing);
    slot->is_empty = false;
    if (slot->is_changing) {
        float tail = 1 - smoothstep(min_of(slot->changed_s / slot->tail_s, 1));
        Fades going = {is_diffuse(&slot->leaving) ? 1 - share : 1, 1 - share, tail};
        aim_stage(slot, &slot->leaving, going, at_once, false, timing);
    }
}

static void begin_change(EffectSlot *slot, const Timing *timing)
{
    bool is_ending = slot->end_fade_s > 0;
    if (!slot->is_awake) {
        follow_mix(slot, 1, timing->offsets);
        gain_ramp_aim(&slot->playing.dry, slot->playing.dry_gain, slot->playing.dry_gain, true);
    }
    slot->leaving = slot->playing;
    slot->playing = (EffectStage){.effect = is_ending ? NULL : slot->pending};
    slot->change_s = is_ending ? min_of(slot->end_fade_s, CHANGE_S) : CHANGE_S;
    slot->tail_s = is_ending ? slot->end_fade_s : is_diffuse(&slot->leaving) ? LEAVING_TAIL_S : CHANGE_S;
    slot->changed_s = slot->end_fade_s = 0;
    slot->keeps_leaver = is_ending;
    slot->is_changing = slot->is_empty = slot->is_awake = true;
    if (!is_ending) {
        slot->pending = NULL;
        slot->has_pending = false;
    }
}

static void continue_change(EffectSlot *slot, const Timing *timing, Ring *notices)
{
    enum { HASTE = 10 };
    if (slot->changed_s < slot->tail_s) {
        bool is_in_the_way = (slot->has_pending || slot->end_fade_s > 0) && slot->changed_s >= slot->change_s;
        slot->changed_s += timing->tick_s * (is_in_the_way ? HASTE : 1);
    } else if (!slot->keeps_leaver || slot->has_pending) {
        slot->is_changing = !hand_back(&slot->leaving.effect, notices);
    } else if (effect_clear_some(slot->leaving.effect)) {
        slot->pending = slot->leaving.effect;
        slot->leaving.effect = NULL;
        slot->has_pending = true;
        slot->is_changing = slot->is_awake = false;
    }
}

static void watch_level(EffectSlot *slot, const Timing *timing)
{
    bool is_quiet = !slot->was_fed && !slot->is_changing && slot->peak < SILENCE;
    slot->quiet_s = is_quiet ? slot->quiet_s + timing->tick_s : 0;
    slot->is_awake &= slot->quiet_s <= slot->hold_s + SHORTEST_QUIET_S;
    slot->was_fed = false;
    slot->peak = 0;
}

void effect_slot_step(EffectSlot *slot, bool is_heard, const Timing *timing, Ring *notices)
{
    controls_tick(&slot->controls, timing->glide_share / GLIDE_SLOWING);
    is_heard = slot->is_awake ? slot->was_fed : is_heard;
    watch_level(slot, timing);
    if (slot->is_changing)
        continue_change(slot, timing, notices);
    bool is_silent = !is_heard && !slot->is_awake;
    if (is_silent)
        slot->end_fade_s = 0;
    if (!slot->is_changing && slot->has_pending && is_silent && hand_back(&slot->playing.effect, notices)) {
        slot->playing.effect = slot->pending;
        slot->pending = NULL;
        slot->has_pending = false;
        slot->is_empty = true;
    } else if (!slot->is_changing && (slot->has_pending || slot->end_fade_s > 0)) {
        begin_change(slot, timing);
    }

    Effect *effect = slot->playing.effect;
    if (effect && effect->kind->has_sweep)
        sweep_advance(&slot->sweep, params_of(slot) + effect->kind->first_row, timing->tick_s,
                      timing->tempo_bpm);
    slot->is_awake &= effect || slot->is_changing;
    if (slot->is_awake)
        aim(slot, false, timing);
    else if (effect && !slot->is_empty) /* Old sound must not come back when a delay is lengthened. */
        slot->is_empty = effect_clear_some(effect);
}

/* The usual case, in one pass. */
static void add_steady(Bus *sum, const Bus *dry, const Bus *wet, const EffectStage *stage, int frames)
{
    const float dry_gain = stage->dry.end[0], wet_gains[2] = {stage->wet.end[0], stage->wet.end[1]};
#pragma GCC unroll 2
    for (int i = 0; i < frames; i += WIDE_LANES) {
        Wide *left = (Wide *)(sum->left + i), *right = (Wide *)(sum->right + i);
        *left =
            *left + *(const Wide *)(wet->left + i) * wet_gains[0] + *(const Wide *)(dry->left + i) * dry_gain;
        *right = *right + *(const Wide *)(wet->right + i) * wet_gains[1] +
                 *(const Wide *)(dry->right + i) * dry_gain;
    }
}

static void run_stage(EffectSlot *slot, EffectStage *stage, const Bus *input, Bus *dry_sum, Bus *wet_sum,
                      Span span)
{
    const Bus *dry = input;
    Bus wet, delayed;
    if (stage->effect) {
        const EffectKind *kind = stage->effect->kind;
        bus_set(&wet, input, &stage->input, span);
        if (kind->delays_dry)
            bus_set(&delayed, input, &unit_gain, span);
        kind->run(stage->effect->state, &wet, kind->delays_dry ? &delayed : NULL, span);
        float peak = bus_checked_peak(&wet, span.frames);
        if (peak < RUNAWAY) {
            slot->peak = max_of(slot->peak, peak);
            dry = kind->delays_dry ? &delayed : input;
            if (wet_sum == dry_sum && stage->dry.end[0] != 0 && gain_is_steady(&stage->dry) &&
                gain_is_steady(&stage->wet)) {
                add_steady(wet_sum, dry, &wet, stage, span.frames);
                return;
            }
            bus_add(wet_sum, &wet, &stage->wet, span);
        } else {
            effect_slot_end_tail(slot, CHANGE_S);
        }
    }
    if (stage->dry.start[0] != 0 || stage->dry.end[0] != 0)
        bus_add(dry_sum, dry, &stage->dry, span);
}

void effect_slot_run(EffectSlot *slot, const Bus *input, bool is_fed, Bus *dry, Bus *wet, Span span,
                     const Timing *timing)
{
    if (is_fed && !slot->is_awake && slot->playing.effect) {
        slot->is_awake = true;
        slot->quiet_s = 0;
        slot->playing.effect->cleared_floats = 0;
        aim(slot, true, timing);
    }
    slot->was_fed |= is_fed;
    if (!slot->is_awake) {
        if (is_fed && !slot->is_send)
            bus_add(dry, input, &unit_gain, span);
        return;
    }
    run_stage(slot, &slot->playing, input, dry, wet, span);
    const EffectStage *old = &slot->leaving;
    if (slot->is_changing && old->dry.start[0] + old->wet.start[0] + old->wet.start[1] > 0)
        run_stage(slot, &slot->leaving, input, dry, wet, span);
}
