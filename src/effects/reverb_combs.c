/* The classic reverb: for each side, eight combs side by side and then four all-passes. */
#include "effects/reverb.h"

enum { COMBS = REVERB_LINES / 2, RIGHT_OFFSET = 23, SHORTEST_ALL_PASS = 10 };
#define TUNING_RATE_HZ 44100.0F
#define DAMPING_RATE_HZ 48000.0F
#define ALL_PASS_GAIN 0.7F
#define LONGEST_DETUNING_S 0.032F

/* Jezar Wakefield's tunings for Freeverb, in frames at 44.1 kHz. */
static const float comb_frames[COMBS] = {1116, 1188, 1277, 1356, 1422, 1491, 1557, 1617};
static const float all_pass_frames[ALL_PASSES] = {225, 341, 441, 556};

void combs_prepare(Combs *combs, Tank *tank, const float *params, float rate_hz, Arena *arena)
{
    float size = params[FX_REVERB_SIZE], scale = rate_hz / TUNING_RATE_HZ;
    bool is_random = params[FX_REVERB_ALGORITHM] == REVERB_RANDOM_COMBS;
    Random random = 3;
    for (int side = 0; side < 2; side++) {
        for (int i = 0; i < COMBS; i++) {
            float frames = is_random ? 800 + 1400 * random_unit(&random) : comb_frames[i];
            tank->lines[side * COMBS + i] =
                line_place(arena, max_of((frames * size + (float)(side * RIGHT_OFFSET)) * scale,
                                         (float)(TICK_FRAMES + i)));
        }
        for (int i = 0; i < ALL_PASSES; i++) {
            float frames = is_random ? 500 + 500 * random_unit(&random) : all_pass_frames[i];
            combs->all_passes[side][i] = line_place(
                arena, max_of((frames * size + (float)(side * RIGHT_OFFSET)) * scale, SHORTEST_ALL_PASS));
        }
    }
    combs->level = sqrtf(size / 32);
    combs->is_detuned = params[FX_REVERB_ALGORITHM] == REVERB_DETUNED_COMBS;
    combs->detuner = delay_place(arena, LONGEST_DETUNING_S * rate_hz);
    for (int tap = 0; tap < DETUNER_TAPS; tap++) {
        combs->periods_s[tap] = exp2f(random_bipolar(&random));
        combs->phases[tap] = random_unit(&random);
    }
}

void combs_aim(Combs *combs, Tank *tank, const EffectAim *aim, bool has_changed)
{
    const float *params = aim->params;
    float open = 1 - params[FX_REVERB_FREEZE];
    for (int line = 0; line < REVERB_LINES && has_changed; line++)
        tank->poles[line] = powf(0.99F * open * params[FX_REVERB_DAMPING], DAMPING_RATE_HZ * aim->frame_s);
    ramp_aim(&tank->input, 0.5F * open * combs->level, aim->is_new);
    /* A tap's swing grows with its period, so that all bend the pitch alike. */
    float swing = (fast_exp2(params[FX_REVERB_DETUNE] / CENTS_PER_OCTAVE) - 1) / 16 * aim->rate_hz;
    for (int tap = 0; tap < DETUNER_TAPS && combs->is_detuned; tap++) {
        combs->phases[tap] = wrap_unit(combs->phases[tap] + aim->tick_s / combs->periods_s[tap]);
        ramp_aim(&combs->taps[tap], 2 + swing * combs->periods_s[tap] * (1 + sine_wave(combs->phases[tap])),
                 aim->is_new);
    }
}

static void detune(Combs *combs, float *samples, Span span)
{
    delay_write(&combs->detuner, samples, span.frames);
    memset(samples, 0, TICK_FRAMES * sizeof *samples);
    const Delay delay = combs->detuner;
    for (int tap = 0; tap < DETUNER_TAPS; tap++) {
        Ramp ramp = combs->taps[tap];
        float gain = (tap % 2 ? 1 : -1) / sqrtf(DETUNER_TAPS);
        for (int i = 0; i < span.frames; i += WIDE_LANES) {
            Wide frames = ramp_wide(ramp, span, i), taps[4];
            IntWide whole = wide_to_ints(frames);
            delay_taps(&delay, whole + (span.frames - i), taps);
            *(Wide *)(samples + i) += gain * wide_lerp(taps[1], taps[0], frames - wide_from_ints(whole));
        }
    }
}

static void pass_all(Line *line, const Padded *input, Padded *output, Span span)
{
    for (Span piece = {span.offset, 0}; span_next_piece(span, line->frames, &piece);) {
        const float *past = delay_past(&line->delay, line->frames);
        float *head = delay_head(&line->delay);
        for (int i = 0, at = piece.offset - span.offset; i < piece.frames; i += WIDE_LANES) {
            Wide delayed = wide_load(past + i);
            Wide fed = wide_load(input->samples + at + i) + ALL_PASS_GAIN * delayed;
            wide_store(head + i, fed);
            wide_store(output->samples + at + i, delayed - ALL_PASS_GAIN * fed);
        }
        delay_advance(&line->delay, piece.frames);
    }
}

static void feed_combs(Line *lines, const float *input, float (*rows)[TICK_FRAMES], float *output, int frames)
{
    float *heads[COMBS];
    for (int comb = 0; comb < COMBS; comb++)
        heads[comb] = delay_head(&lines[comb].delay);
    for (int i = 0; i < frames; i += WIDE_LANES) {
        Wide fresh = wide_load(input + i), sum = {0};
        for (int comb = 0; comb < COMBS; comb++) {
            Wide delayed = *(Wide *)(rows[comb] + i);
            sum -= delayed;
            wide_store(heads[comb] + i, fresh - delayed);
        }
        wide_store(output + i, sum);
    }
    for (int comb = 0; comb < COMBS; comb++)
        delay_advance(&lines[comb].delay, frames);
}

void combs_run(Combs *combs, Tank *tank, Bus *bus, Span span)
{
    alignas(64) float input[TICK_FRAMES];
    for (int i = 0; i < TICK_FRAMES; i++)
        input[i] = bus->left[i] + bus->right[i];
    if (combs->is_detuned)
        detune(combs, input, span);
    alignas(64) Rows rows;
    tank_read(tank, false, rows, span);
    for (int side = 0; side < 2; side++) {
        Padded turns[2];
        feed_combs(tank->lines + side * COMBS, input, rows + side * COMBS, turns[0].samples, span.frames);
        for (int i = 0; i < ALL_PASSES; i++)
            pass_all(&combs->all_passes[side][i], &turns[i % 2], &turns[1 - i % 2], span);
        wide_copy(bus_side(bus, side), turns[ALL_PASSES % 2].samples, span.frames);
    }
}
