#include "capture/vibrato.h"

#include <stdlib.h>
#include <string.h>

#include "capture/units.h"

#define STEP_S 0.01
#define WINDOW_PERIODS 6.0
#define SHORTEST_WINDOW_S 0.02
#define LEAST_WANDER_CENTS 2.0
#define MOST_WANDER_CENTS 400.0
#define MOST_DISAGREEMENT_CENTS 30.0
#define LEAST_AGREEMENT 0.6
#define LEAST_DEPTH_CENTS 4.0
#define LEAST_REGULAR 0.6 /* of the quick movement, in one sine */
#define SLOWEST_HZ 3.0
#define FASTEST_HZ 10.0
#define RATE_STEP_HZ 0.05

enum { TRACKED_HARMONICS = 12, PASSES = 2, STRETCH_STEPS = 80, SHORTEST_STEPS = 30, TAPS = 16, PHASES = 512 };

/* One value for each step from the note's start to its end. */
typedef struct {
    double *cents, *total_cents;
    int count, first, end; /* and the steps of the held part */
} Track;

typedef struct {
    double odd, even, all; /* cents from the series, by those harmonics alone; NAN with none to hear */
    bool is_heard;
} Reading;

/* Where the harmonics disagree, as in the thump of an attack, the last pitch stands. */
static Reading read_pitch(const Spectrum *frame, Series series, double last_cents)
{
    Line halves[2] = {0}, all = {0};
    double cents = last_cents, power = 0, reach_hz = 0.3 * series.hz;
    for (int n = 1; n <= TRACKED_HARMONICS && series_hz(series, n + 1) < spectrum_top_hz(frame); n++) {
        Moments moments = {.hz = series_hz(series, n) * exp(cents / CENTS_PER_NEPER)};
        for (int pass = 0; pass < 2; pass++)
            moments = spectrum_moments(frame, moments.hz - reach_hz, moments.hz + reach_hz, 0);
        double beside =
            spectrum_sum(frame, moments.hz - series.hz / 2, moments.hz + series.hz / 2) - moments.power;
        if (moments.power <= fmax(4 * beside, frame->below[frame->bins] * db_power(-45)))
            continue;
        double own_cents = cents_between(moments.hz, series_hz(series, n)), weight = sqrt(moments.power) * n;
        line_add(&halves[n % 2], 0, own_cents, weight);
        line_add(&all, 0, own_cents, weight);
        power += moments.power;
        cents = limited(line_at(&all, 0), -MOST_WANDER_CENTS, MOST_WANDER_CENTS);
    }
    if (power <= spectrum_sum(frame, 0, (TRACKED_HARMONICS + 0.5) * series.hz) / 4 ||
        line_variance(&all) > squared(MOST_DISAGREEMENT_CENTS))
        return (Reading){NAN, NAN, last_cents, false};
    return (Reading){halves[1].weight > 0 ? line_at(&halves[1], 0) : NAN,
                     halves[0].weight > 0 ? line_at(&halves[0], 0) : NAN, cents, true};
}

/* Fills in track->cents about their mean. Partials that are only wide wander too, but each by itself, so
 * `agreement` is the correlation of the odd with the even ones; it is NAN if one kind is missing. */
static bool follow(Analyser *analyser, const Extent *extent, Series series, Track *track, double *agreement)
{
    double margin_s = 0.4 * (double)analyser->window_frames / analyser->recording->rate_hz, cents = 0;
    Line halves = {0}, mean = {0};
    for (int step = 0; step < track->count; step++) {
        double time_s =
            limited(extent->start_s + step * STEP_S, extent->start_s + margin_s, extent->end_s - margin_s);
        if (!analyser_take(analyser, time_s))
            return false;
        Reading reading = read_pitch(&analyser->frame, series, 0.95 * cents);
        track->cents[step] = cents = reading.all;
        double along = (step + 0.5 - track->first) / fmax(1, track->end - track->first);
        double weight = reading.is_heard && along > 0 && along < 1 ? sin(M_PI * along) : 0;
        line_add(&mean, 0, cents, weight);
        if (!isnan(reading.odd + reading.even))
            line_add(&halves, reading.odd, reading.even, weight);
    }
    for (int step = 0; step < track->count; step++)
        track->cents[step] -= line_at(&mean, 0);
    *agreement = line_variance(&mean) < squared(LEAST_WANDER_CENTS) ? 0
                 : halves.weight > mean.weight / 2                  ? line_correlation(&halves)
                                                                    : NAN;
    return true;
}

static double value_at(const Track *track, const double *values, double step)
{
    int below = (int)limited(step, 0, track->count - 1), above = below + 1 < track->count ? below + 1 : below;
    return values[below] + (values[above] - values[below]) * limited(step - below, 0, 1);
}

static void make_kernel(float kernel[PHASES + 1][TAPS])
{
    for (int phase = 0; phase <= PHASES; phase++) {
        for (int tap = 0; tap < TAPS; tap++) {
            double x = M_PI * (tap + 1 - TAPS / 2.0 - (double)phase / PHASES), edge = cos(2 * x / TAPS);
            kernel[phase][tap] =
                (float)((x == 0 ? 1 : sin(x) / x) * (0.34 + 0.5 * edge + 0.16 * edge * edge));
        }
    }
}

/* Plays the note back more slowly where it was sharp. */
static bool straighten(Clip *recording, const Extent *extent, const Track *track)
{
    size_t first = (size_t)(extent->start_s * recording->rate_hz), count = recording->frames - first;
    float(*kernel)[TAPS] = malloc((PHASES + 1) * sizeof *kernel);
    float *old = calloc(count + 2 * (size_t)TAPS, sizeof *old);
    bool ok = kernel && old;
    if (ok)
        make_kernel(kernel);
    for (int channel = 0; ok && channel < recording->channels; channel++) {
        float *samples = recording->samples[channel] + first;
        memcpy(old + TAPS / 2 - 1, samples, count * sizeof *old);
        double place = 0;
        for (size_t i = 0; i < count; i++) {
            size_t whole = (size_t)fmin(place, (double)count + TAPS - 1);
            const float *taps = kernel[(int)((place - floor(place)) * PHASES + 0.5)];
            float sum = 0;
            for (int tap = 0; tap < TAPS; tap++)
                sum += taps[tap] * old[whole + tap];
            samples[i] = sum;
            double nepers =
                value_at(track, track->cents, place / recording->rate_hz / STEP_S) / CENTS_PER_NEPER;
            place += 1 - nepers * (1 - nepers / 2);
        }
    }
    free(kernel);
    free(old);
    return ok;
}

typedef struct {
    double depth_cents, rate_hz;
    double variance; /* of all the movement but the drift */
} Swing;

/* The strongest sine in a stretch of the track. */
static Swing swing_of(const Track *track, int first, int count)
{
    double moves[STRETCH_STEPS], weight = 0;
    Line drift = {0};
    for (int i = 0; i < count; i++)
        line_add(&drift, i, track->total_cents[first + i], sin(M_PI * (i + 0.5) / count));
    Swing swing = {0};
    for (int i = 0; i < count; i++) {
        double taper = sin(M_PI * (i + 0.5) / count),
               move = track->total_cents[first + i] - line_at(&drift, i);
        moves[i] = taper * move;
        swing.variance += taper * move * move;
        weight += taper;
    }
    swing.variance /= weight;
    for (int step = 0; SLOWEST_HZ + step * RATE_STEP_HZ <= FASTEST_HZ; step++) {
        double rate_hz = SLOWEST_HZ + step * RATE_STEP_HZ;
        double complex turn = cexp(2 * M_PI * I * rate_hz * STEP_S), sum = 0;
        for (int i = 0; i < count; i++)
            sum = sum * turn + moves[i];
        if (2 * cabs(sum) / weight > swing.depth_cents)
            swing = (Swing){2 * cabs(sum) / weight, rate_hz, swing.variance};
    }
    return swing;
}

/* The step at which the pitch first swings this far within one cycle. */
static int first_swing(const Track *track, double depth_cents, double rate_hz)
{
    int cycle = (int)lround(1 / (rate_hz * STEP_S)), step = 0;
    for (; step + 2 * cycle < track->end; step++) {
        double complex sum = 0;
        for (int i = 0; i < 2 * cycle; i++)
            sum += track->total_cents[step + i] * cexp(2 * M_PI * I * i / cycle);
        if (cabs(sum) / cycle >= depth_cents)
            break;
    }
    return step > 0 ? step + cycle : 0;
}

static Vibrato find_vibrato(const Track *track)
{
    int count = (int)fmin(STRETCH_STEPS, track->end - track->first), stretches = 0, regular = 0;
    double depth = 0, rate = 0, rate_squared = 0, weight = 0;
    for (int first = track->first; count >= SHORTEST_STEPS && first + count <= track->end;
         first += count / 4) {
        Swing swing = swing_of(track, first, count);
        stretches++;
        if (swing.depth_cents < LEAST_DEPTH_CENTS ||
            squared(swing.depth_cents) / 2 < LEAST_REGULAR * swing.variance || swing.rate_hz == SLOWEST_HZ)
            continue;
        regular++;
        weight += swing.depth_cents;
        depth += squared(swing.depth_cents);
        rate += swing.depth_cents * swing.rate_hz;
        rate_squared += swing.depth_cents * squared(swing.rate_hz);
    }
    if (regular == 0 || 5 * regular < 2 * stretches || rate_squared / weight - squared(rate / weight) > 0.5)
        return (Vibrato){0};
    Vibrato vibrato = {.depth_cents = depth / weight, .rate_hz = rate / weight};
    double third_s = STEP_S * first_swing(track, vibrato.depth_cents / 3, vibrato.rate_hz);
    double two_thirds_s = STEP_S * first_swing(track, vibrato.depth_cents * 2 / 3, vibrato.rate_hz);
    vibrato.delay_s = fmax(0, 2 * third_s - two_thirds_s);
    vibrato.fade_in_s = 1.5 * (two_thirds_s - vibrato.delay_s);
    return vibrato;
}

static bool copy_clip(const Clip *from, Clip *to)
{
    if (!clip_new(to, from->channels, from->frames, from->rate_hz))
        return false;
    for (int channel = 0; channel < from->channels; channel++)
        memcpy(to->samples[channel], from->samples[channel], from->frames * sizeof(float));
    return true;
}

static bool take_out(Analyser *analyser, const Extent *extent, Series series, Track *track, Clip *straight,
                     Vibrato *vibrato)
{
    for (int pass = 0; pass < PASSES; pass++) {
        double agreement = 0;
        if (!follow(analyser, extent, series, track, &agreement))
            return false;
        for (int step = 0; step < track->count; step++)
            track->total_cents[step] += track->cents[step];
        Vibrato found = find_vibrato(track);
        if (!(agreement >= LEAST_AGREEMENT) && !(pass == 0 && found.depth_cents > 0 && !(agreement < 0.3)))
            return true;
        if ((pass == 0 && !copy_clip(analyser->recording, straight)) || !straighten(straight, extent, track))
            return false;
        *vibrato = found;
        analyser->recording = straight;
    }
    return true;
}

bool vibrato_take_out(const Clip *recording, FftPlans *plans, const Extent *extent, Series series,
                      Clip *straight, Vibrato *vibrato)
{
    *vibrato = (Vibrato){0};
    *straight = (Clip){0};
    Track track = {.count = 1 + (int)((extent->end_s - extent->start_s) / STEP_S),
                   .first = (int)((extent->full_s - extent->start_s) / STEP_S),
                   .end = (int)((extent->release_s - extent->start_s) / STEP_S)};
    track.cents = calloc(track.count, sizeof(double));
    track.total_cents = calloc(track.count, sizeof(double));
    Analyser analyser;
    bool ok =
        analyser_open(&analyser, recording, plans, fmax(SHORTEST_WINDOW_S, WINDOW_PERIODS / series.hz)) &&
        track.cents && track.total_cents && take_out(&analyser, extent, series, &track, straight, vibrato);
    if (!ok)
        clip_free(straight);
    analyser_close(&analyser);
    free(track.cents);
    free(track.total_cents);
    return ok;
}
