/* A feedback delay network behind a feed-forward diffuser.
 *
 * It is modulated by turning pairs of lines into each other, rather than by moving their taps. A rotation
 * loses nothing, so the decay is as set at every frequency, and a frozen tail lasts. */
#include "effects/reverb.h"

#define LARGEST_SIZE 4.0F
#define DAMPED_HZ 6000.0F

enum { PAIRS = REVERB_LINES / 2 };

/* At size 1. No two are in a simple ratio, and long and short are mixed among the pairs. */
static const float line_ms[REVERB_LINES] = {37.28F,  95.84F, 141.92F, 54.56F, 72.16F, 115.04F,
                                            45.28F,  86.24F, 155.68F, 60.32F, 41.12F, 126.88F,
                                            104.48F, 49.76F, 66.08F,  78.88F};
static const float diffuser_ms[DIFFUSERS] = {6.1F, 14.3F, 29.7F};
static const float turning_hz[PAIRS] = {0.93F, 2.49F, 1.41F, 3.27F, 1.77F, 1.11F, 2.91F, 2.13F};

void network_prepare(Network *network, Tank *tank, float size, float rate_hz, Arena *arena)
{
    float frames_per_ms = min_of(size, LARGEST_SIZE) * rate_hz / 1000;
    Random random = 7;
    for (int line = 0; line < REVERB_LINES; line++) {
        tank->lines[line] =
            line_place(arena, max_of(line_ms[line] * frames_per_ms, (float)(TICK_FRAMES + line)));
        network->mean_frames += (float)tank->lines[line].frames / REVERB_LINES;
    }
    /* Each of a diffuser's lines has its own slice of the span, in a shuffled order. */
    for (int stage = 0; stage < DIFFUSERS; stage++) {
        for (int line = 0; line < DIFFUSER_LINES; line++) {
            float slice = (float)((2 * stage + 3) * line % DIFFUSER_LINES) + random_unit(&random);
            network->diffusers[stage][line] =
                line_place(arena, slice / DIFFUSER_LINES * diffuser_ms[stage] * frames_per_ms);
        }
    }
    for (int pair = 0; pair < PAIRS; pair++)
        network->phases[pair] = random_unit(&random);
}

/* The pole of the one-pole low-pass that has this gain at DAMPED_HZ. */
static float pole_for(float gain, float frame_s)
{
    float power = max_of(gain * gain, 0.01F);
    float k = 1 + power * (1 - cosf(2 * PI_F * DAMPED_HZ * frame_s)) / max_of(1 - power, 1e-12F);
    return 1 / (k + sqrtf(k * k - 1));
}

void network_aim(Network *network, Tank *tank, const EffectAim *aim, bool has_changed)
{
    const float *params = aim->params;
    float input = tank->input.end;
    if (has_changed) {
        float extra = 1 / (1 - 0.95F * params[FX_REVERB_DAMPING]) - 1;
        for (int line = 0; line < REVERB_LINES; line++)
            tank->poles[line] = pole_for(powf(tank->gains[line].end, extra), aim->frame_s);
        /* The wet sound has the power of the dry at any decay. The constant undoes the sums' gains. */
        float gain = reverb_gain(aim, network->mean_frames);
        input = sqrtf((1 - gain * gain) / 512) * (1 - params[FX_REVERB_FREEZE]);
    }
    ramp_aim(&tank->input, input, aim->is_new);
    for (int pair = 0; pair < PAIRS; pair++) {
        network->phases[pair] =
            wrap_unit(network->phases[pair] + turning_hz[pair] * params[FX_REVERB_MODULATION] * aim->tick_s);
        float sine = sine_wave(network->phases[pair]),
              cosine = sine_wave(wrap_unit(network->phases[pair] + 0.25F));
        /* The quarter is the Hadamard matrix's scale. */
        float scale = 0.25F / sqrtf(sine * sine + cosine * cosine);
        ramp_aim(&network->sines[pair], scale * sine, aim->is_new);
        ramp_aim(&network->cosines[pair], scale * cosine, aim->is_new);
    }
}

/* An unscaled Hadamard matrix over four rows, `stride` apart. */
static inline void mix_four(float (*rows)[TICK_FRAMES], int stride, int frames)
{
    float *restrict a = rows[0], *restrict b = rows[stride], *restrict c = rows[2 * stride],
                    *restrict d = rows[3 * stride];
    for (int i = 0; i < frames; i++) {
        float sum1 = a[i] + b[i], difference1 = a[i] - b[i], sum2 = c[i] + d[i], difference2 = c[i] - d[i];
        a[i] = sum1 + sum2;
        b[i] = difference1 + difference2;
        c[i] = sum1 - sum2;
        d[i] = difference2 - difference1;
    }
}

static void diffuse(Line *lines, float (*rows)[TICK_FRAMES], int frames)
{
    for (int line = 0; line < DIFFUSER_LINES; line++) {
        delay_write(&lines[line].delay, rows[line], frames);
        delay_read(&lines[line].delay, lines[line].frames + frames, rows[line], frames);
    }
    mix_four(rows, 2, frames);
    mix_four(rows + 1, 2, frames);
    for (int line = 0; line < DIFFUSER_LINES; line += 2) {
        for (int i = 0; i < frames; i++) {
            float difference = rows[line][i] - rows[line + 1][i];
            rows[line + 1][i] += rows[line][i];
            rows[line][i] = difference;
        }
    }
}

void network_run(Network *network, Tank *tank, Bus *bus, Span span)
{
    alignas(64) float inputs[DIFFUSER_LINES][TICK_FRAMES];
    for (int line = 0; line < DIFFUSER_LINES; line++)
        memcpy(inputs[line], bus_side(bus, line % 2), sizeof inputs[line]);
    for (int stage = 0; stage < DIFFUSERS; stage++)
        diffuse(network->diffusers[stage], inputs, span.frames);

    alignas(64) Rows rows;
    tank_read(tank, rows, span);
    for (int group = 0; group < 4; group++)
        mix_four(rows + 4 * group, 1, span.frames);
    for (int group = 0; group < 4; group++)
        mix_four(rows + group, 4, span.frames);
    for (int pair = 0; pair < PAIRS; pair++) {
        float *restrict first = rows[2 * pair], *restrict second = rows[2 * pair + 1];
        Ramp cosine = network->cosines[pair], sine = network->sines[pair];
        for (int i = 0; i < span.frames; i++) {
            float c = ramp_at(cosine, span, i), s = ramp_at(sine, span, i),
                  turned = c * first[i] - s * second[i];
            second[i] = s * first[i] + c * second[i] - inputs[pair][i];
            first[i] = turned + inputs[pair][i];
        }
    }
    for (int line = 0; line < REVERB_LINES; line++)
        delay_write(&tank->lines[line].delay, rows[line], span.frames);
    /* Each side hears four pairs, which turn at different rates, so no mode stays strong in it. */
    for (int i = 0; i < span.frames; i++) {
        bus->left[i] = 0.5F * (rows[0][i] + rows[5][i] + rows[9][i] - rows[14][i]);
        bus->right[i] = 0.5F * (rows[3][i] - rows[6][i] + rows[10][i] + rows[13][i]);
    }
}
