#include "control/settings/wave_frames.h"

#include <math.h>
#include <stdalign.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "params/params.h"
#include "tables/fft.h"

enum { USUAL_FRAME_LENGTH = 2048, SHORTEST_GUESS = 64, CHIRP_POINTS = 2 * MAX_FRAME_LENGTH };

#define SILENCE 1e-7
#define ROUNDING_NOISE 1e-5 /* of the highest sample */

typedef struct {
    double likeness; /* the correlation of each frame with the next */
    double drift;    /* the share of the power that lies in the differences between the frames' means */
} Cut;

static double mean_of(const float *samples, int count)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += samples[i];
    return sum / count;
}

static Cut try_cut(const float *samples, int count, int length)
{
    double mean = mean_of(samples, count), power = 0, pairs_power = SILENCE, product = 0, drift = 0;
    for (int i = 0; i < count; i++)
        power += pow(samples[i] - mean, 2);
    for (int i = length; i < count; i++) {
        double now = samples[i] - mean, before = samples[i - length] - mean;
        pairs_power += (now * now + before * before) / 2;
        product += now * before;
    }
    for (int start = 0; start < count; start += length)
        drift += length * pow(mean_of(samples + start, length) - mean, 2);
    return (Cut){product / pairs_power, power > SILENCE ? drift / power : 1};
}

/* The pieces of one long cycle lie at different heights, and whole cycles do not. Frames that are unlike each
 * other count only at the usual length, and if they lie at just one height. */
int wave_frames_guess_length(const float *samples, int count)
{
    int best = 0;
    double best_likeness = 0.5;
    for (int length = USUAL_FRAME_LENGTH; length >= SHORTEST_GUESS; length /= 2) {
        if (count % length != 0 || count / length < MIN_WAVETABLE_FRAMES ||
            count / length > MAX_WAVETABLE_FRAMES)
            continue;
        Cut cut = try_cut(samples, count, length);
        if (cut.drift < 0.2 && cut.likeness > best_likeness) {
            best = length;
            best_likeness = cut.likeness;
        } else if (length == USUAL_FRAME_LENGTH && cut.drift < 1e-6 &&
                   (count > 2 * length || cut.likeness > -0.5)) {
            best = length;
        }
    }
    return best;
}

/* A frame may have any length, so its transform is taken as a convolution with a chirp, after Bluestein.
 * Index 0 is a real part, and 1 an imaginary one. */
typedef struct {
    struct {
        alignas(CACHE_LINE_BYTES) float complex at[CHIRP_POINTS / 2 + 1];
    } kernel[2], bins[2];
    alignas(CACHE_LINE_BYTES) float points[2][CHIRP_POINTS];
    float complex chirp[MAX_FRAME_LENGTH];
    FftPlans *plans;
    int length, harmonics;
    float complex found[]; /* frame by frame */
} Analysis;

static void put_point(Analysis *analysis, int index, float complex point)
{
    analysis->points[0][index] = crealf(point);
    analysis->points[1][index] = cimagf(point);
}

static bool prepare(Analysis *analysis)
{
    memset(analysis->points, 0, sizeof analysis->points);
    for (int i = 0; i < analysis->length; i++) {
        analysis->chirp[i] =
            (float complex)cexp(-I * M_PI * (i * i % (2 * analysis->length)) / analysis->length);
        put_point(analysis, i, conjf(analysis->chirp[i]));
        put_point(analysis, (CHIRP_POINTS - i) % CHIRP_POINTS, conjf(analysis->chirp[i]));
    }
    return fft_forward(analysis->plans, CHIRP_POINTS, analysis->points[0], analysis->kernel[0].at) &&
           fft_forward(analysis->plans, CHIRP_POINTS, analysis->points[1], analysis->kernel[1].at);
}

static bool transform(Analysis *analysis, const float *frame, double gain, float complex *harmonics)
{
    memset(analysis->points, 0, sizeof analysis->points);
    for (int i = 0; i < analysis->length; i++)
        put_point(analysis, i, (float)(frame[i] * gain) * analysis->chirp[i]);
    for (int part = 0; part < 2; part++)
        if (!fft_forward(analysis->plans, CHIRP_POINTS, analysis->points[part], analysis->bins[part].at))
            return false;
    for (int i = 0; i <= CHIRP_POINTS / 2; i++) {
        float complex real = analysis->bins[0].at[i], imaginary = analysis->bins[1].at[i];
        analysis->bins[0].at[i] = real * analysis->kernel[0].at[i] - imaginary * analysis->kernel[1].at[i];
        analysis->bins[1].at[i] = real * analysis->kernel[1].at[i] + imaginary * analysis->kernel[0].at[i];
    }
    for (int part = 0; part < 2; part++)
        if (!fft_inverse(analysis->plans, CHIRP_POINTS, analysis->bins[part].at, analysis->points[part]))
            return false;
    float scale = 2.0F / CHIRP_POINTS / (float)analysis->length;
    for (int n = 1; n <= analysis->harmonics; n++)
        harmonics[n - 1] = (analysis->points[0][n] + I * analysis->points[1][n]) * analysis->chirp[n] * scale;
    return true;
}

/* The root of the power of the loudest frame. */
static double greatest_norm(const Analysis *analysis, int frames)
{
    double greatest = 0;
    for (const float complex *at = analysis->found; frames > 0; frames--) {
        double power = 0;
        for (int n = 0; n < analysis->harmonics; n++, at++)
            power += crealf(*at) * crealf(*at) + cimagf(*at) * cimagf(*at);
        greatest = fmax(greatest, power);
    }
    return sqrt(greatest);
}

/* The table ends with the last harmonic that any frame has. */
static Wavetable *round_off(const Analysis *analysis, int frames, float scale)
{
    int kept = 1;
    for (int i = 0; i < frames * analysis->harmonics; i++) {
        float complex harmonic = analysis->found[i] * scale;
        if (i % analysis->harmonics >= kept &&
            fmaxf(fabsf(crealf(harmonic)), fabsf(cimagf(harmonic))) >= 0.5F)
            kept = i % analysis->harmonics + 1;
    }
    Wavetable *table = wavetable_new(frames, kept);
    for (int i = 0; table && i < frames * kept; i++) {
        float complex harmonic = analysis->found[i / kept * analysis->harmonics + i % kept] * scale;
        table->parts[2 * i] = (int16_t)lroundf(crealf(harmonic));
        table->parts[2 * i + 1] = (int16_t)lroundf(cimagf(harmonic));
    }
    if (table && wavetable_seal(table))
        return table;
    wavetable_release(table);
    return NULL;
}

Wavetable *wave_frames_analyse(const float *samples, int frames, int length, Fault *fault)
{
    double peak = SILENCE;
    for (int i = 0; i < frames * length; i++) /* fmax() here crashes GCC 12's vectoriser for aarch64. */
        peak = fabsf(samples[i]) > peak ? fabsf(samples[i]) : peak;
    int harmonics = (length - 1) / 2 < MAX_HARMONICS ? (length - 1) / 2 : MAX_HARMONICS;
    size_t lines = (sizeof(Analysis) + sizeof(float complex) * frames * harmonics) / CACHE_LINE_BYTES + 1;
    Analysis *analysis = aligned_alloc(CACHE_LINE_BYTES, lines * CACHE_LINE_BYTES);
    FftPlans *plans = fft_plans_new();
    bool ok = analysis && plans;
    if (ok) {
        analysis->plans = plans;
        analysis->length = length;
        analysis->harmonics = harmonics;
        ok = prepare(analysis);
    }
    for (int frame = 0; ok && frame < frames; frame++)
        ok = transform(analysis, samples + frame * length, 1 / peak, analysis->found + frame * harmonics);
    double norm = ok ? greatest_norm(analysis, frames) : 0;
    bool is_silent = ok && (norm * peak < SILENCE || norm < ROUNDING_NOISE);
    Wavetable *table = ok && !is_silent ? round_off(analysis, frames, (float)(INT16_MAX / norm)) : NULL;
    if (!table)
        refuse(fault, is_silent ? "is silent" : "cannot be read for lack of memory");
    if (plans)
        fft_plans_free(plans);
    free(analysis);
    return table;
}
