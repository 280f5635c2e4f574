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

static void run(void *state, Bus *wet, Bus *dry, Span span)
{
    Chorus chorus = *(Chorus *)state;
    (void)dry;
    bus_cross(wet, chorus.cross, span);
    for (int i = 0; i < span.frames; i++) {
        for (int side = 0; side < 2; side++) {
            float *sample = bus_side(wet, side) + i;
            float sum = 0;
            for (int voice = 0; voice < chorus.voices; voice++)
                sum += delay_between(&chorus.lines[side], ramp_at(chorus.frames[side][voice], span, i));
            delay_push(&chorus.lines[side], *sample + restrain(sum * ramp_at(chorus.feedback, span, i)));
            *sample = sum;
        }
    }
    bus_scale(wet, chorus.gain, span);
    *(Chorus *)state = chorus;
}

const EffectKind effect_chorus = {.first_row = FX_CHORUS_RATE,
                                  .last_row = FX_CHORUS_INVERT,
                                  .has_sweep = true,
                                  .is_diffuse = true,
                                  .state_bytes = sizeof(Chorus),
                                  .prepare = prepare,
                                  .aim = aim_at,
                                  .run = run};
