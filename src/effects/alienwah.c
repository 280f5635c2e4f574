/* AlienWah: a comb whose feedback is a complex number, so that turning it slides every peak alike. */
#include "effects/effect.h"

#define LONGEST_S 0.005F

typedef struct {
    Delay real, imaginary;
    Ramp cosine, sine;
} Comb;

typedef struct {
    Comb combs[2];
    Tap tap;
    Ramp input, output, cross;
} AlienWah;

static void prepare(void *state, const EffectValues *values, float rate_hz, Arena *arena)
{
    AlienWah *wah = state;
    (void)values;
    for (int side = 0; side < 2; side++) {
        wah->combs[side].real = delay_place(arena, LONGEST_S * rate_hz);
        wah->combs[side].imaginary = delay_place(arena, LONGEST_S * rate_hz);
    }
}

static float aim_at(void *state, const EffectAim *aim)
{
    AlienWah *wah = state;
    const float *params = aim->params;
    float feedback = params[FX_ALIENWAH_FEEDBACK];
    for (int side = 0; side < 2; side++) {
        float sweep = sweep_value(aim->sweep, params + FX_ALIENWAH_RATE, side, 0);
        float turns = (params[FX_ALIENWAH_PHASE] + params[FX_ALIENWAH_DEPTH] * sweep) / 360;
        ramp_aim(&wah->combs[side].cosine, feedback * sine_wave(wrap_unit(turns + 0.25F)), aim->is_new);
        ramp_aim(&wah->combs[side].sine, feedback * sine_wave(wrap_unit(turns)), aim->is_new);
    }
    tap_aim(&wah->tap, params[FX_ALIENWAH_DELAY] * aim->rate_hz, aim->tick_s, aim->is_new);
    ramp_aim(&wah->input, 1 - fabsf(feedback), aim->is_new);
    ramp_aim(&wah->output, 0.5F + 5 * fabsf(feedback), aim->is_new);
    ramp_aim(&wah->cross, params[FX_ALIENWAH_CROSS], aim->is_new);
    return LONGEST_S;
}

static void run_comb(Comb *state, const Tap *tap, float *samples, Span span)
{
    Comb comb = *state;
    Padded input = padded_from(samples), rooms[2];
    for (Span piece = {span.offset, 0}; span_next_piece(span, tap_shortest(tap), &piece);) {
        const float *reals = tap_read(tap, &comb.real, 0, piece, &rooms[0]);
        const float *imaginaries = tap_read(tap, &comb.imaginary, 0, piece, &rooms[1]);
        const float *fresh = input.samples + piece.offset - span.offset;
        for (int i = 0; i < piece.frames; i += WIDE_LANES) {
            Wide real = wide_load(reals + i), imaginary = wide_load(imaginaries + i);
            Wide cosine = ramp_wide(comb.cosine, piece, i), sine = ramp_wide(comb.sine, piece, i);
            wide_store(delay_head(&comb.real) + i, wide_load(fresh + i) + cosine * real - sine * imaginary);
            wide_store(delay_head(&comb.imaginary) + i, sine * real + cosine * imaginary);
        }
        delay_advance(&comb.real, piece.frames);
        delay_advance(&comb.imaginary, piece.frames);
    }
    wide_copy(samples, delay_past(&comb.real, span.frames), span.frames);
    *state = comb;
}

static void run(void *state, Bus *wet, Bus *dry, Span span)
{
    AlienWah *wah = state;
    (void)dry;
    bus_scale(wet, wah->input, span);
    for (int side = 0; side < 2; side++)
        run_comb(&wah->combs[side], &wah->tap, bus_side(wet, side), span);
    bus_scale(wet, wah->output, span);
    bus_cross(wet, wah->cross, span);
}

static_assert(FX_ALIENWAH_RATE == FX_FIRST_OF_ALIENWAH, "the sweep's rows come first");

static const EffectKind kind = {
    EFFECT_ROWS(ALIENWAH), .has_sweep = true, .pans_input = true, .state_bytes = sizeof(AlienWah),
    .prepare = prepare,    .aim = aim_at,     .run = run};

const EffectType PER_KERNEL(effect_type_alienwah) = {.kind = &kind};

#ifndef TUNED_BUILD
const EffectPreset effect_preset_talker = {EFFECT_ALIENWAH,
                                           {{FX_ALIENWAH_RATE, 2.5F},
                                            {FX_ALIENWAH_RANDOM, 0.7F},
                                            {FX_ALIENWAH_DELAY, 0.0004F},
                                            {FX_ALIENWAH_STEREO, 10}}};
const EffectPreset effect_preset_drifter = {EFFECT_ALIENWAH,
                                            {{FX_ALIENWAH_RATE, 0.15F},
                                             {FX_ALIENWAH_DELAY, 0.001F},
                                             {FX_ALIENWAH_DEPTH, 300},
                                             {FX_ALIENWAH_FEEDBACK, -0.85F}}};
#endif
