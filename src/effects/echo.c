/* Echo: a delay on each side, filtered on the way in. */
#include "effects/effect.h"
#include "filters/bus_filter.h"

#define LONGEST_S 4.0F
#define WIDEST_SPREAD_S 0.512F
/* A tempo that only jitters must not keep the taps moving. */
#define TEMPO_SLACK 0.003F

typedef struct {
    Delay lines[2];
    Tap taps[2];
    float time_s;
    Ramp feedback, cross, low_pole, high_share;
    Quad low, rumble; /* left and right come first */
} Echo;

static void prepare(void *state, const EffectValues *values, float rate_hz, Arena *arena)
{
    Echo *echo = state;
    (void)values;
    for (int side = 0; side < 2; side++)
        echo->lines[side] = delay_place(arena, (LONGEST_S + WIDEST_SPREAD_S) * rate_hz);
}

static float pole_at(float hz, const EffectAim *aim)
{
    return fast_exp2(-2 * PI_F * (float)M_LOG2E * hz * aim->frame_s);
}

static float aim_at(void *state, const EffectAim *aim)
{
    Echo *echo = state;
    const float *params = aim->params;
    float time_s = effect_time_s(aim, params[FX_ECHO_TIME], params[FX_ECHO_SYNC], LONGEST_S);
    if (params[FX_ECHO_SYNC] == 0 || fabsf(time_s - echo->time_s) > TEMPO_SLACK * time_s)
        echo->time_s = time_s;
    for (int side = 0; side < 2; side++)
        tap_aim(&echo->taps[side],
                (echo->time_s + (side ? 1.0F : -1.0F) * params[FX_ECHO_SPREAD]) * aim->rate_hz, aim->tick_s,
                aim->is_new);
    ramp_aim(&echo->feedback, params[FX_ECHO_FEEDBACK], aim->is_new);
    ramp_aim(&echo->cross, params[FX_ECHO_CROSS], aim->is_new);
    ramp_aim(&echo->low_pole, pole_at(params[FX_ECHO_LOWPASS], aim) * lowpass_share(params[FX_ECHO_LOWPASS]),
             aim->is_new);
    ramp_aim(&echo->high_share, 1 - pole_at(params[FX_ECHO_HIGHPASS], aim), aim->is_new);
    /* With the high-pass off, what it last took out must not stay as an offset. */
    if (params[FX_ECHO_HIGHPASS] < 1)
        echo->rumble *= 0.99F;
    return echo->time_s + fabsf(params[FX_ECHO_SPREAD]);
}

static void filter(Echo *echo, Bus *bus, Span span)
{
    alignas(16) float pairs[2 * TICK_FRAMES];
    bus_interleave(bus, pairs, span.frames);
    Quad low = echo->low, rumble = echo->rumble;
    Ramp low_pole = echo->low_pole, high_share = echo->high_share;
    bool is_steady = low_pole.start == low_pole.end && high_share.start == high_share.end;
    for (int i = 0; i < span.frames; i++) {
        float pole = is_steady ? low_pole.end : ramp_at(low_pole, span, i);
        float share = is_steady ? high_share.end : ramp_at(high_share, span, i);
        low = pole * low + (1 - pole) * quad_load_pair(pairs + 2 * i);
        rumble = (rumble + share * low) - share * rumble;
        quad_store_pair(pairs + 2 * i, low - rumble, 0);
    }
    echo->low = low;
    echo->rumble = rumble;
    bus_deinterleave(bus, pairs, span.frames);
}

static void run(void *state, Bus *wet, Bus *dry, Span span)
{
    Echo *echo = state;
    (void)dry;
    Padded inputs[2] = {padded_from(wet->left), padded_from(wet->right)}, outputs[2], rooms[2];
    int shortest = clamp_int(tap_shortest(&echo->taps[0]), 1, tap_shortest(&echo->taps[1]));
    for (Span piece = {span.offset, 0}; span_next_piece(span, shortest, &piece);) {
        const float *left = tap_read(&echo->taps[0], &echo->lines[0], 0, piece, &rooms[0]);
        const float *right = tap_read(&echo->taps[1], &echo->lines[1], 0, piece, &rooms[1]);
        Ramp cross = echo->cross, feedback = echo->feedback;
        for (int i = 0, at = piece.offset - span.offset; i < piece.frames; i += WIDE_LANES) {
            Wide moved = (wide_load(right + i) - wide_load(left + i)) * ramp_wide(cross, piece, i);
            const Wide heard[2] = {wide_load(left + i) + moved, wide_load(right + i) - moved};
            for (int side = 0; side < 2; side++) {
                wide_store(outputs[side].samples + at + i, heard[side]);
                wide_store(bus_side(wet, side) + i,
                           wide_load(inputs[side].samples + at + i) +
                               restrain(heard[side] * ramp_wide(feedback, piece, i)));
            }
        }
        filter(echo, wet, piece);
        for (int side = 0; side < 2; side++)
            delay_write(&echo->lines[side], bus_side(wet, side), piece.frames);
    }
    for (int side = 0; side < 2; side++) {
        wide_copy(bus_side(wet, side), outputs[side].samples, span.frames);
        tap_prefetch(&echo->taps[side], &echo->lines[side]);
    }
}

static const EffectKind kind = {
    EFFECT_ROWS(ECHO),  .is_diffuse = true, .pans_input = true, .state_bytes = sizeof(Echo),
    .prepare = prepare, .aim = aim_at,      .run = run};

const EffectType PER_KERNEL(effect_type_echo) = {.kind = &kind, .defaults = {{FX_MIX, 0.2F}}};

#ifndef TUNED_BUILD
const EffectPreset effect_preset_slapback = {
    EFFECT_ECHO,
    {{FX_ECHO_TIME, 0.095F}, {FX_ECHO_FEEDBACK, 0.1F}, {FX_ECHO_SPREAD, 0.008F}, {FX_ECHO_LOWPASS, 4500}}};
const EffectPreset effect_preset_ping_pong = {EFFECT_ECHO,
                                              {{FX_PAN, -1},
                                               {FX_ECHO_SYNC, 0.5F},
                                               {FX_ECHO_FEEDBACK, 0.55F},
                                               {FX_ECHO_CROSS, 1},
                                               {FX_ECHO_LOWPASS, 6000}}};
const EffectPreset effect_preset_dotted = {EFFECT_ECHO,
                                           {{FX_ECHO_SYNC, 0.75F},
                                            {FX_ECHO_FEEDBACK, 0.42F},
                                            {FX_ECHO_SPREAD, 0.006F},
                                            {FX_ECHO_LOWPASS, 5000},
                                            {FX_ECHO_HIGHPASS, 150}}};
const EffectPreset effect_preset_tape = {
    EFFECT_ECHO,
    {{FX_ECHO_TIME, 0.33F}, {FX_ECHO_FEEDBACK, 0.6F}, {FX_ECHO_LOWPASS, 2400}, {FX_ECHO_HIGHPASS, 220}}};
const EffectPreset effect_preset_canyon = {EFFECT_ECHO,
                                           {{FX_MIX, 0.3F},
                                            {FX_ECHO_TIME, 0.9F},
                                            {FX_ECHO_SPREAD, 0.17F},
                                            {FX_ECHO_FEEDBACK, 0.62F},
                                            {FX_ECHO_CROSS, 0.25F},
                                            {FX_ECHO_LOWPASS, 3000},
                                            {FX_ECHO_HIGHPASS, 120}}};
#endif
