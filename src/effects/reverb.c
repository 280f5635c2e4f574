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
    Ramp feedback, narrowing;
    Band band;
    float losses[3]; /* the decay, damping and freeze that the tank has */
    Tank tank;
    union {
        Network network;
        Combs combs;
    };
} Reverb;

/* `count` is from 1 to 3. With no index, the frames can stay in registers. */
static inline Wide last_of(const Wide frames[4], int count)
{
    return count == 1 ? frames[0] : count == 2 ? frames[1] : frames[2];
}

/* Turns four frames of a vector of lines into a piece of each line's row. */
static inline void put_rows(Wide frames[4], bool mixes, float *to)
{
    wide_transpose(frames);
    if (mixes)
        mix_four(frames, 1);
    for (int k = 0; k < 4; k++)
        wide_store_quads(to + k * TICK_FRAMES, 4 * TICK_FRAMES, frames[k]);
}

/* Each line's low-pass needs its own last result, so here the lanes are lines rather than frames. Two vectors
 * of them take turns, and neither waits. */
static inline __attribute__((always_inline)) void read_lines(Tank *tank, int first, bool gains_move,
                                                             bool mixes, Rows rows, Span span)
{
    const float *past[2 * WIDE_LANES];
    for (int k = 0; k < 2 * WIDE_LANES; k++)
        past[k] = delay_past(&tank->lines[first + k].delay, tank->lines[first + k].frames);
    Wide poles[2], states[2], starts[2], ends[2];
    for (int group = 0; group < 2; group++) {
        int line = first + group * WIDE_LANES;
        poles[group] = wide_load(tank->poles + line);
        states[group] = wide_load(tank->states + line);
        starts[group] = wide_load(tank->start_gains + line) * (1 - poles[group]);
        ends[group] = wide_load(tank->gains + line) * (1 - poles[group]);
    }
    for (int i = 0; i < span.frames; i += 4) {
        Wide frames[2][4];
        for (int group = 0; group < 2; group++)
            wide_gather_rows(past + group * WIDE_LANES, i, frames[group]);
        for (int k = 0; k < 4; k++) {
            Wide share = wide_all(tick_shares[span.offset + i + k]);
            for (int group = 0; group < 2; group++) {
                Wide gain = gains_move ? wide_lerp(starts[group], ends[group], share) : ends[group];
                frames[group][k] = states[group] = poles[group] * states[group] + frames[group][k] * gain;
            }
        }
        if (__builtin_expect(span.frames - i < 4, false)) {
            states[0] = last_of(frames[0], span.frames - i);
            states[1] = last_of(frames[1], span.frames - i);
        }
        put_rows(frames[0], mixes, (float *)rows + first * TICK_FRAMES + i);
        put_rows(frames[1], mixes, (float *)rows + (first + WIDE_LANES) * TICK_FRAMES + i);
    }
    for (int group = 0; group < 2; group++)
        wide_store(tank->states + first + group * WIDE_LANES, states[group]);
}

void tank_read(Tank *tank, bool mixes, Rows rows, Span span)
{
    for (int first = 0; first < REVERB_LINES; first += 2 * WIDE_LANES) {
        if (tank->gains_move)
            read_lines(tank, first, true, mixes, rows, span);
        else if (mixes)
            read_lines(tank, first, false, true, rows, span);
        else
            read_lines(tank, first, false, false, rows, span);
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
    tank->gains_move = has_changed && !aim->is_new;
    for (int line = 0; line < REVERB_LINES && has_changed; line++) {
        tank->start_gains[line] = tank->gains[line];
        tank->gains[line] = reverb_gain(aim, (float)tank->lines[line].frames);
    }
    if (reverb->is_network)
        network_aim(&reverb->network, tank, aim, has_changed);
    else
        combs_aim(&reverb->combs, tank, aim, has_changed);
    return predelay_s + 2 * reverb->longest_line_s;
}

/* The tap is one frame longer than the wait, so that even a wait of 0 can be fed back. */
static void predelay(const Reverb *reverb, Delay *delay, float *samples, Span span)
{
    Padded room;
    if (ramp_stays_at(reverb->feedback, 0)) {
        delay_write(delay, samples, span.frames);
    } else {
        Padded input = padded_from(samples);
        for (Span piece = {span.offset, 0}; span_next_piece(span, tap_shortest(&reverb->tap), &piece);) {
            const float *repeats = tap_read(&reverb->tap, delay, 0, piece, &room);
            const float *fresh = input.samples + piece.offset - span.offset;
            for (int i = 0; i < piece.frames; i += WIDE_LANES)
                wide_store(delay_head(delay) + i,
                           wide_load(fresh + i) +
                               restrain(wide_load(repeats + i) * ramp_wide(reverb->feedback, piece, i)));
            delay_advance(delay, piece.frames);
        }
    }
    wide_copy(samples, tap_read(&reverb->tap, delay, span.frames - 1, span, &room), span.frames);
    tap_prefetch(&reverb->tap, delay);
}

static void run(void *state, Bus *wet, Bus *dry, Span span)
{
    Reverb *reverb = state;
    (void)dry;
    for (int side = 0; side < 2; side++)
        predelay(reverb, &reverb->predelays[side], bus_side(wet, side), span);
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
