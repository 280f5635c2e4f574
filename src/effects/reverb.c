/* Reverb: a pre-delay and filters, then one of the algorithms. */
#include "effects/reverb.h"

#include "filters/bus_filter.h"

#define LONGEST_PREDELAY_S 2.5F
#define OCTAVES_IN_60_DB 9.96578F

typedef struct {
    bool is_network;
    float longest_line_s;
    Delay predelays[2];
    Tap tap;
    float repeats[2];
    Ramp feedback, narrowing;
    Band band;
    float losses[3]; /* the decay, damping and freeze that the tank has */
    Tank tank;
    union {
        Network network;
        Combs combs;
    };
} Reverb;

void tank_read(Tank *tank, Rows rows, Span span)
{
    enum { GROUP = 4 }; /* filters run side by side, so that none waits for its own last result */
    for (int first = 0; first < REVERB_LINES; first += GROUP) {
        float states[GROUP], poles[GROUP];
        for (int k = 0; k < GROUP; k++) {
            int line = first + k;
            delay_read(&tank->lines[line].delay, tank->lines[line].frames, rows[line], span.frames);
            Ramp gain = tank->gains[line];
            states[k] = tank->states[line];
            poles[k] = tank->poles[line];
            for (int i = 0; i < span.frames; i++)
                rows[line][i] *= ramp_at(gain, span, i) * (1 - poles[k]);
        }
        for (int i = 0; i < span.frames; i++)
            for (int k = 0; k < GROUP; k++)
                rows[first + k][i] = states[k] = rows[first + k][i] + poles[k] * states[k];
        memcpy(tank->states + first, states, sizeof states);
    }
}

float reverb_gain(const EffectAim *aim, float frames)
{
    const float *params = aim->params;
    return exp2f(-OCTAVES_IN_60_DB * frames * aim->frame_s / params[FX_REVERB_DECAY] *
                 (1 - params[FX_REVERB_FREEZE]));
}

static void prepare(void *state, const EffectValues *values, float rate_hz, Arena *arena)
{
    Reverb *reverb = state;
    reverb->is_network = values->numbers[FX_REVERB_ALGORITHM] == REVERB_NETWORK;
    for (int side = 0; side < 2; side++)
        reverb->predelays[side] = delay_place(arena, LONGEST_PREDELAY_S * rate_hz);
    if (reverb->is_network)
        network_prepare(&reverb->network, &reverb->tank, values->numbers[FX_REVERB_SIZE], rate_hz, arena);
    else
        combs_prepare(&reverb->combs, &reverb->tank, values->numbers, rate_hz, arena);
    for (int line = 0; line < REVERB_LINES; line++)
        reverb->longest_line_s =
            max_of(reverb->longest_line_s, (float)reverb->tank.lines[line].frames / rate_hz);
}

static float aim_at(void *state, const EffectAim *aim)
{
    Reverb *reverb = state;
    const float *params = aim->params;
    float predelay_s =
        effect_time_s(aim, params[FX_REVERB_PREDELAY], params[FX_REVERB_SYNC], LONGEST_PREDELAY_S);
    tap_aim(&reverb->tap, predelay_s * aim->rate_hz + 1, aim->tick_s, aim->is_new);
    ramp_aim(&reverb->feedback, params[FX_REVERB_FEEDBACK], aim->is_new);
    ramp_aim(&reverb->narrowing, 0.5F - 0.5F * params[FX_REVERB_WIDTH], aim->is_new);
    band_aim(&reverb->band, params[FX_REVERB_HIGHPASS], params[FX_REVERB_LOWPASS], aim->frame_s, aim->is_new);

    const float losses[] = {params[FX_REVERB_DECAY], params[FX_REVERB_DAMPING], params[FX_REVERB_FREEZE]};
    bool has_changed = false;
    for (int i = 0; i < 3; i++) {
        has_changed |= reverb->losses[i] != losses[i];
        reverb->losses[i] = losses[i];
    }
    Tank *tank = &reverb->tank;
    for (int line = 0; line < REVERB_LINES; line++)
        ramp_aim(&tank->gains[line],
                 has_changed ? reverb_gain(aim, (float)tank->lines[line].frames) : tank->gains[line].end,
                 aim->is_new);
    if (reverb->is_network)
        network_aim(&reverb->network, tank, aim, has_changed);
    else
        combs_aim(&reverb->combs, tank, aim, has_changed);
    return predelay_s + 2 * reverb->longest_line_s;
}

static void run(void *state, Bus *wet, Bus *dry, Span span)
{
    Reverb *reverb = state;
    (void)dry;
    for (int side = 0; side < 2; side++) {
        Delay delay = reverb->predelays[side];
        Tap tap = reverb->tap;
        float *samples = bus_side(wet, side);
        if (reverb->feedback.start == 0 && reverb->feedback.end == 0 && tap.from == tap.to) {
            delay_write(&delay, samples, span.frames);
            delay_read(&delay, tap.to - 1 + span.frames, samples, span.frames);
            reverb->repeats[side] = samples[span.frames - 1];
        } else {
            for (int i = 0; i < span.frames; i++) {
                delay_push(&delay,
                           samples[i] + restrain(reverb->repeats[side] * ramp_at(reverb->feedback, span, i)));
                reverb->repeats[side] = samples[i] = tap_read(&tap, &delay, span, i);
            }
        }
        reverb->predelays[side] = delay;
    }
    band_run(&reverb->band, wet, span.frames);
    bus_scale(wet, reverb->tank.input, span);
    if (reverb->is_network)
        network_run(&reverb->network, &reverb->tank, wet, span);
    else
        combs_run(&reverb->combs, &reverb->tank, wet, span);
    bus_cross(wet, reverb->narrowing, span);
}

static const EffectKind kind = {EFFECT_ROWS(REVERB), .is_diffuse = true, .state_bytes = sizeof(Reverb),
                                .prepare = prepare,  .aim = aim_at,      .run = run};

const EffectType PER_KERNEL(effect_type_reverb) = {.kind = &kind, .defaults = {{FX_MIX, 0.25F}}};

#ifndef TUNED_BUILD
const EffectPreset effect_preset_room = {EFFECT_REVERB,
                                         {{FX_MIX, 0.2F},
                                          {FX_REVERB_DECAY, 0.7F},
                                          {FX_REVERB_SIZE, 0.35F},
                                          {FX_REVERB_PREDELAY, 0.004F},
                                          {FX_REVERB_DAMPING, 0.45F},
                                          {FX_REVERB_MODULATION, 0.25F}}};
const EffectPreset effect_preset_chamber = {EFFECT_REVERB,
                                            {{FX_REVERB_DECAY, 1.4F},
                                             {FX_REVERB_SIZE, 0.6F},
                                             {FX_REVERB_PREDELAY, 0.01F},
                                             {FX_REVERB_DAMPING, 0.4F},
                                             {FX_REVERB_HIGHPASS, 80}}};
const EffectPreset effect_preset_plate = {EFFECT_REVERB,
                                          {{FX_REVERB_DECAY, 2},
                                           {FX_REVERB_SIZE, 0.45F},
                                           {FX_REVERB_PREDELAY, 0},
                                           {FX_REVERB_DAMPING, 0.1F},
                                           {FX_REVERB_HIGHPASS, 180}}};
const EffectPreset effect_preset_hall = {EFFECT_REVERB,
                                         {{FX_REVERB_DECAY, 2.8F},
                                          {FX_REVERB_PREDELAY, 0.025F},
                                          {FX_REVERB_DAMPING, 0.45F},
                                          {FX_REVERB_HIGHPASS, 90},
                                          {FX_REVERB_LOWPASS, 10000}}};
const EffectPreset effect_preset_cathedral = {EFFECT_REVERB,
                                              {{FX_MIX, 0.35F},
                                               {FX_REVERB_DECAY, 6.5F},
                                               {FX_REVERB_SIZE, 1.7F},
                                               {FX_REVERB_PREDELAY, 0.045F},
                                               {FX_REVERB_DAMPING, 0.65F},
                                               {FX_REVERB_HIGHPASS, 70},
                                               {FX_REVERB_LOWPASS, 7000}}};
const EffectPreset effect_preset_cloud = {EFFECT_REVERB,
                                          {{FX_MIX, 0.5F},
                                           {FX_REVERB_DECAY, 14},
                                           {FX_REVERB_SIZE, 2.6F},
                                           {FX_REVERB_PREDELAY, 0.08F},
                                           {FX_REVERB_DAMPING, 0.5F},
                                           {FX_REVERB_HIGHPASS, 140},
                                           {FX_REVERB_MODULATION, 1}}};
const EffectPreset effect_preset_vintage = {EFFECT_REVERB,
                                            {{FX_REVERB_ALGORITHM, REVERB_COMBS},
                                             {FX_REVERB_DECAY, 2.2F},
                                             {FX_REVERB_DAMPING, 0.2F},
                                             {FX_REVERB_LOWPASS, 6000}}};
#endif
