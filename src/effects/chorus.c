/* Chorus and flanger: swept delays with feedback. */
#include "effects/effect.h"

#define LONGEST_S 0.32F
#define SHORTEST_FRAMES 2.0F
#define EASING_S 0.02F
/* Frames of delay for each frame of time: a jump in a setting becomes a bend of under an octave. */
#define FASTEST_SLIDE 0.4F

/* A time that follows its setting at a bounded speed, and sets off gently. */
typedef struct {
    float slewed_s, smoothed_s;
} Slide;

typedef struct {
    Delay lines[2];
    int voices;
    Slide delay, depth;
    Ramp frames[2][MAX_CHORUS_VOICES];
    Ramp feedback, cross, gain;
} Chorus;

static void prepare(void *state, const EffectValues *values, float rate_hz, Arena *arena)
{
    Chorus *chorus = state;
    chorus->voices = (int)values->numbers[FX_CHORUS_VOICES];
    for (int side = 0; side < 2; side++)
        chorus->lines[side] = delay_place(arena, LONGEST_S * rate_hz);
}

static float slide_to(Slide *slide, float time_s, const EffectAim *aim)
{
    slide->slewed_s =
        aim->is_new ? time_s : approach(slide->slewed_s, time_s, 0.5F * FASTEST_SLIDE * aim->tick_s);
    slide->smoothed_s =
        lerp(slide->slewed_s, slide->smoothed_s, aim->is_new ? 0 : 1 - aim->tick_s / EASING_S);
    return slide->smoothed_s;
}

static float aim_at(void *state, const EffectAim *aim)
{
    Chorus *chorus = state;
    const float *params = aim->params;
    float voices = (float)chorus->voices;
    float delay_s = slide_to(&chorus->delay, params[FX_CHORUS_DELAY], aim);
    float depth_s = slide_to(&chorus->depth, params[FX_CHORUS_DEPTH], aim);
    for (int side = 0; side < 2; side++) {
        for (int voice = 0; voice < chorus->voices; voice++) {
            Ramp *ramp = &chorus->frames[side][voice];
            float sweep = sweep_value(aim->sweep, params + FX_CHORUS_RATE, side, (float)voice / voices);
            float frames = max_of((delay_s + depth_s * sweep) * aim->rate_hz, SHORTEST_FRAMES);
            ramp_aim(ramp, aim->is_new ? frames : approach(ramp->end, frames, FASTEST_SLIDE * TICK_FRAMES),
                     aim->is_new);
        }
    }
    ramp_aim(&chorus->feedback, params[FX_CHORUS_FEEDBACK] / voices, aim->is_new);
    ramp_aim(&chorus->cross, params[FX_CHORUS_CROSS], aim->is_new);
    ramp_aim(&chorus->gain, (1 - 2 * params[FX_CHORUS_INVERT]) / sqrtf(voices), aim->is_new);
    return delay_s + depth_s;
}

/* Sums the voices, each read by a cubic through four samples. The line is `ahead` frames past the piece's
 * start. */
static void read_voices(const Chorus *chorus, int side, int ahead, float *sum, Span piece)
{
    const Delay line = chorus->lines[side];
    for (int voice = 0; voice < chorus->voices; voice++) {
        Ramp ramp = chorus->frames[side][voice];
        Wide least = wide_all(min_of(ramp.start, ramp.end));
        for (int i = 0; i < piece.frames; i += WIDE_LANES) {
            Wide frames = wide_max(ramp_wide(ramp, piece, i), least), taps[4];
            IntWide whole = wide_to_ints(frames);
            delay_taps(&line, whole + (2 + ahead - i), taps);
            Wide older = taps[0], to = taps[1], from = taps[2], newer = taps[3];
            Wide x = frames - wide_from_ints(whole), cubic = 3 * (from - to) + older - newer;
            Wide read = from + 0.5F * x * (to - newer + x * (newer - 2 * from + to - cubic + x * cubic));
            wide_store(sum + i, voice == 0 ? read : wide_load(sum + i) + read);
        }
    }
}

static void run_fed_back(Chorus *chorus, int side, float *samples, Span span)
{
    Delay *line = &chorus->lines[side];
    float shortest = 2 * TICK_FRAMES;
    for (const Ramp *ramp = chorus->frames[side]; ramp < chorus->frames[side] + chorus->voices; ramp++)
        shortest = min_of(shortest, min_of(ramp->start, ramp->end));
    Padded input = padded_from(samples), sum;
    for (Span piece = {span.offset, 0}; span_next_piece(span, (int)shortest - 1, &piece);) {
        int at = piece.offset - span.offset;
        read_voices(chorus, side, 0, sum.samples + at, piece);
        for (int i = 0; i < piece.frames; i += WIDE_LANES)
            wide_store(delay_head(line) + i,
                       wide_load(input.samples + at + i) +
                           restrain(wide_load(sum.samples + at + i) * ramp_wide(chorus->feedback, piece, i)));
        delay_advance(line, piece.frames);
    }
    wide_copy(samples, sum.samples, span.frames);
}

static void run(void *state, Bus *wet, Bus *dry, Span span)
{
    Chorus *chorus = state;
    (void)dry;
    bus_cross(wet, chorus->cross, span);
    for (int side = 0; side < 2; side++) {
        float *samples = bus_side(wet, side);
        if (ramp_stays_at(chorus->feedback, 0)) {
            delay_write(&chorus->lines[side], samples, span.frames);
            read_voices(chorus, side, span.frames, samples, span);
        } else {
            run_fed_back(chorus, side, samples, span);
        }
    }
    bus_scale(wet, chorus->gain, span);
}

static_assert(FX_CHORUS_RATE == FX_FIRST_OF_CHORUS, "the sweep's rows come first");

static const EffectKind kind = {
    EFFECT_ROWS(CHORUS), .has_sweep = true, .is_diffuse = true, .state_bytes = sizeof(Chorus),
    .prepare = prepare,  .aim = aim_at,     .run = run};

const EffectType PER_KERNEL(effect_type_chorus) = {.kind = &kind, .defaults = {{FX_MIX, 0.5F}}};
const EffectType PER_KERNEL(effect_type_flanger) = {.kind = &kind,
                                                    .defaults = {{FX_MIX, 0.5F},
                                                                 {FX_CHORUS_RATE, 0.2F},
                                                                 {FX_CHORUS_DELAY, 0.001F},
                                                                 {FX_CHORUS_DEPTH, 0.003F},
                                                                 {FX_CHORUS_FEEDBACK, 0.55F}}};

#ifndef TUNED_BUILD
const EffectPreset effect_preset_gentle = {
    EFFECT_CHORUS, {{FX_MIX, 0.35F}, {FX_CHORUS_RATE, 0.3F}, {FX_CHORUS_DEPTH, 0.003F}}};
const EffectPreset effect_preset_ensemble = {EFFECT_CHORUS,
                                             {{FX_MIX, 0.6F},
                                              {FX_CHORUS_VOICES, 3},
                                              {FX_CHORUS_RATE, 0.65F},
                                              {FX_CHORUS_DELAY, 0.008F},
                                              {FX_CHORUS_DEPTH, 0.006F},
                                              {FX_CHORUS_STEREO, 60},
                                              {FX_CHORUS_RANDOM, 0.3F}}};
const EffectPreset effect_preset_celeste = {EFFECT_CHORUS,
                                            {{FX_CHORUS_SHAPE, SWEEP_TRIANGLE},
                                             {FX_CHORUS_RATE, 0.5F},
                                             {FX_CHORUS_DELAY, 0.002F},
                                             {FX_CHORUS_DEPTH, 0.0036F},
                                             {FX_CHORUS_STEREO, 180}}};
const EffectPreset effect_preset_vibrato = {EFFECT_CHORUS,
                                            {{FX_MIX, 1},
                                             {FX_CHORUS_RATE, 6},
                                             {FX_CHORUS_DELAY, 0.001F},
                                             {FX_CHORUS_DEPTH, 0.0006F},
                                             {FX_CHORUS_STEREO, 0}}};
const EffectPreset effect_preset_rotor = {EFFECT_CHORUS,
                                          {{FX_MIX, 0.45F},
                                           {FX_CHORUS_RATE, 6.4F},
                                           {FX_CHORUS_DELAY, 0.0008F},
                                           {FX_CHORUS_DEPTH, 0.0009F},
                                           {FX_CHORUS_STEREO, 120}}};
const EffectPreset effect_preset_jet = {EFFECT_FLANGER,
                                        {{FX_CHORUS_RATE, 0.11F},
                                         {FX_CHORUS_DELAY, 0.0003F},
                                         {FX_CHORUS_DEPTH, 0.005F},
                                         {FX_CHORUS_FEEDBACK, 0.8F},
                                         {FX_CHORUS_STEREO, 20}}};
const EffectPreset effect_preset_hollow = {
    EFFECT_FLANGER, {{FX_CHORUS_FEEDBACK, -0.7F}, {FX_CHORUS_INVERT, SWITCH_ON}, {FX_CHORUS_DELAY, 0.002F}}};
#endif
