#include "capture/pitch.h"

#include "base/memory.h"
#include "capture/units.h"

#define LOWEST_KEY 19.0
#define HIGHEST_KEY 110.0
#define KEY_STEP 0.125
#define KEY_REACH 0.7 /* how far from a given key the pitch may be, in semitones */
#define MIDDLE_C 60.0
#define LEAST_TONE 0.15    /* of the power, in peaks; less is noise */
#define LEAST_HARMONIC 0.7 /* of the peaks' weight, on one series */
#define MOST_STIFFNESS 0.02
#define IN_TUNE_CENTS 20.0

enum { MOST_NOTES = 8, MOST_FITTED = 60, TUNING_HARMONICS = 12 };

/* Loudness grows about as this power of a peak's own. */
static double weight_of(const Peak *peak)
{
    return pow(peak->power, 0.35);
}

static double band_loudness(const Spectrum *spectrum, double centre_hz, double spacing_hz)
{
    double power = 0;
    for (int part = 4; part <= 32; part *= 2)
        power += spectrum_sum(spectrum, centre_hz - spacing_hz / part, centre_hz + spacing_hz / part);
    return sqrt(sqrt(power));
}

/* As in Camacho's SWIPE', harmonics count against the valleys beside them, and only the first and the primes
 * count, so that a pitch too low by any factor gets credit for just one. */
static double salience(const Spectrum *spectrum, double hz)
{
    static const int harmonics[] = {1, 2, 3, 5, 7, 11, 13, 17, 19, 23};
    double sum = 0;
    for (size_t i = 0; i < COUNT_OF(harmonics) && (harmonics[i] + 0.5) * hz < spectrum_top_hz(spectrum);
         i++) {
        double n = harmonics[i];
        double valleys =
            band_loudness(spectrum, (n - 0.5) * hz, hz) + band_loudness(spectrum, (n + 0.5) * hz, hz);
        sum += (band_loudness(spectrum, n * hz, hz) - valleys / 2) / sqrt(n);
    }
    return sum;
}

static double most_salient_hz(const Spectrum *spectrum, double low_key, double high_key)
{
    double best_hz = hz_of_key((low_key + high_key) / 2), best = 0;
    for (int step = 0; low_key + step * KEY_STEP <= high_key; step++) {
        double hz = hz_of_key(low_key + step * KEY_STEP), found = salience(spectrum, hz);
        best_hz = found > best ? hz : best_hz;
        best = fmax(best, found);
    }
    return best_hz;
}

int series_nearest_harmonic(Series series, double hz)
{
    double ratio_squared = squared(hz / series.hz) * (1 + series.stiffness);
    return (int)fmax(1,
                     round(sqrt(2 * ratio_squared / (1 + sqrt(1 + 4 * series.stiffness * ratio_squared)))));
}

int series_harmonic_at(Series series, double hz)
{
    int n = series_nearest_harmonic(series, hz);
    double off_hz = fabs(hz - series_hz(series, n));
    return off_hz < fmin(0.2 * series.hz, 0.015 * hz + 1) ? n : 0;
}

/* The pitch is that of the strong low harmonics, without any that disagrees with the strongest. */
static Series tune_series(const Peaks *peaks, Series series)
{
    Line line = {0};
    double strongest = 0, strongest_cents = 0;
    for (int pass = 0; pass < 2; pass++) {
        for (const Peak *peak = peaks->at; peak < peaks->at + peaks->count; peak++) {
            int n = series_nearest_harmonic(series, peak->hz);
            double cents = cents_between(peak->hz, series_hz(series, n));
            if (n > TUNING_HARMONICS || fabs(cents) > 50)
                continue;
            strongest_cents = peak->power > strongest ? cents : strongest_cents;
            strongest = fmax(strongest, peak->power);
            if (pass == 1 && fabs(cents - strongest_cents) < IN_TUNE_CENTS)
                line_add(&line, 0, cents, weight_of(peak) * n);
        }
    }
    return (Series){series.hz * exp(line_at(&line, 0) / CENTS_PER_NEPER), series.stiffness};
}

/* Climbs the series, so that the stiffness found so far tells where to look next. The square of a partial's
 * frequency over its number is a straight line in the square of the number. */
static Series fit_series(const Peaks *peaks, double hz)
{
    Series series = {hz, 0};
    Line line = {0};
    int found = 0;
    for (int n = 1; n <= MOST_FITTED; n++) {
        const Peak *best = NULL;
        double expected_hz = series_hz(series, n),
               reach_hz = fmin(0.25 * hz, (found ? 0.025 : 0.06) * expected_hz);
        for (const Peak *peak = peaks->at; peak < peaks->at + peaks->count; peak++)
            if (fabs(peak->hz - expected_hz) < reach_hz && (!best || peak->power > best->power))
                best = peak;
        if (!best || best->power < peaks->strongest * db_power(found ? -55 : -35))
            continue;
        line_add(&line, n * n, squared(best->hz / n), weight_of(best) / n);
        double base = line_at(&line, 0);
        bool is_stiff = ++found >= 4 && line_correlation(&line) > 0.8 && base > 0 &&
                        line_slope(&line) < MOST_STIFFNESS * base && line_slope(&line) * n * n > 0.004 * base;
        series = is_stiff ? (Series){sqrt(line_at(&line, 1)), line_slope(&line) / base}
                          : (Series){sqrt(line.y / line.weight), 0};
    }
    return tune_series(peaks, series);
}

/* The share of the peaks' weight that lies on harmonics whose number is a multiple of `step`. */
static double share_on(const Peaks *peaks, Series series, int step)
{
    double on = 0, all = 1e-30;
    for (const Peak *peak = peaks->at; peak < peaks->at + peaks->count; peak++) {
        if (peak->power < peaks->strongest * db_power(-40))
            continue;
        int n = series_harmonic_at(series, peak->hz);
        on += n > 0 && n % step == 0 ? weight_of(peak) : 0;
        all += weight_of(peak);
    }
    return on / all;
}

static bool has_harmonic(const Peaks *peaks, Series series, int n, double range_db)
{
    for (const Peak *peak = peaks->at; peak < peaks->at + peaks->count; peak++)
        if (series_harmonic_at(series, peak->hz) == n && peak->power > peaks->strongest * db_power(-range_db))
            return true;
    return false;
}

/* A chord is also a harmonic series, of a low note that nobody played, but one with gaps from its start. */
static bool starts_like_one_note(const Peaks *peaks, Series series)
{
    int first = 1;
    while (first < MOST_FITTED && !has_harmonic(peaks, series, first, 30))
        first++;
    int end = first + 1;
    while (end < first + 5 && has_harmonic(peaks, series, end, 45))
        end++;
    bool has_more = false;
    for (int n = end; n < MOST_FITTED; n++)
        has_more |= has_harmonic(peaks, series, n, 30);
    return first == 1 || end == first + 5 || (first <= 3 && end >= first + 3 && !has_more);
}

static bool is_harmonic_of_any(const double *notes_hz, int count, double hz)
{
    for (int i = 0; i < count; i++)
        if (fabs(cents_between(hz, notes_hz[i] * fmax(1, round(hz / notes_hz[i])))) < IN_TUNE_CENTS)
            return true;
    return false;
}

/* Its lowest note, if the peaks are those of several notes a whole number of semitones apart; else 0. */
static double chord_root_hz(const Peaks *peaks)
{
    double notes_hz[MOST_NOTES], on = 0, all = 0;
    int count = 0;
    for (const Peak *peak = peaks->at; peak < peaks->at + peaks->count; peak++) {
        if (peak->power < peaks->strongest * db_power(-25))
            continue;
        double cents = count > 0 ? cents_between(peak->hz, notes_hz[0]) : 0;
        if (count < MOST_NOTES && peak->power > peaks->strongest * db_power(-18) && cents < 2500 &&
            fabs(remainder(cents, 100)) < IN_TUNE_CENTS && !is_harmonic_of_any(notes_hz, count, peak->hz))
            notes_hz[count++] = peak->hz;
        on += is_harmonic_of_any(notes_hz, count, peak->hz) ? weight_of(peak) : 0;
        all += weight_of(peak);
    }
    return count > 1 && on > 0.85 * all ? notes_hz[0] : 0;
}

static const Peak *strongest_near(const Peaks *peaks, double hz, double cents)
{
    const Peak *best = NULL;
    for (const Peak *peak = peaks->at; peak < peaks->at + peaks->count; peak++)
        if (fabs(cents_between(peak->hz, hz)) < cents && peak->power > peaks->strongest * db_power(-20) &&
            (!best || peak->power > best->power))
            best = peak;
    return best;
}

/* A bell is heard an octave under the first of three strong partials that lie nearly as 2 : 3 : 4. A bar is
 * heard at one of its partials. */
static double struck_hz(const Peaks *peaks, double salient_hz)
{
    const Peak *own = strongest_near(peaks, salient_hz, 100);
    for (const Peak *peak = peaks->at; !own && peak < peaks->at + peaks->count; peak++)
        own = peak->power > peaks->strongest * db_power(-12) ? peak : NULL;
    double hz = own ? own->hz : salient_hz, most = own ? weight_of(own) : 0;
    for (const Peak *peak = peaks->at; peak < peaks->at + peaks->count; peak++) {
        const Peak *fifth = strongest_near(peaks, 1.5 * peak->hz, 60),
                   *octave = strongest_near(peaks, 2 * peak->hz, 70);
        double weight =
            fifth && octave ? 3 * cbrt(weight_of(peak) * weight_of(fifth) * weight_of(octave)) : 0;
        hz = weight > most ? peak->hz / 2 : hz;
        most = fmax(most, weight);
    }
    return hz;
}

/* Weak odd harmonics let the octave above seem the pitch. */
static Series look_an_octave_down(const Peaks *peaks, Series series)
{
    Series lower = fit_series(peaks, series.hz / 2);
    int odd = 0;
    for (int n = 1; n <= 9; n += 2)
        odd += has_harmonic(peaks, lower, n, 45);
    return odd >= 4 && share_on(peaks, lower, 1) - share_on(peaks, lower, 2) > 0.15 ? lower : series;
}

/* An organ's lowest stop often lies an octave under the key. Such a sound is a stack of octaves, with hardly
 * an odd harmonic but the first. */
static bool has_sub_octave(const Peaks *peaks, Series series)
{
    for (int n = 3; n <= 7; n += 2)
        if (has_harmonic(peaks, series, n, 18))
            return false;
    for (int n = 1; n <= 8; n *= 2)
        if (!has_harmonic(peaks, series, n, 12))
            return false;
    return true;
}

static Pitch classify(const Spectrum *spectrum, const Peaks *peaks, double low_key, double high_key)
{
    if (peaks->sum < LEAST_TONE * spectrum->below[spectrum->bins])
        return (Pitch){SOUND_NOISE, {hz_of_key(MIDDLE_C), 0}, hz_of_key(MIDDLE_C)};
    double hz = most_salient_hz(spectrum, low_key, high_key);
    const Peak *own = strongest_near(peaks, hz, 70);
    Series series = look_an_octave_down(peaks, fit_series(peaks, own ? own->hz : hz));
    bool is_series = share_on(peaks, series, 1) >= LEAST_HARMONIC;
    double root_hz = is_series && starts_like_one_note(peaks, series) ? 0 : chord_root_hz(peaks);
    if (root_hz > 0)
        return (Pitch){SOUND_CHORD, {root_hz, 0}, root_hz};
    if (is_series)
        return (Pitch){SOUND_HARMONIC, series, series.hz * (has_sub_octave(peaks, series) ? 2 : 1)};
    hz = struck_hz(peaks, hz);
    return (Pitch){SOUND_INHARMONIC, {hz, 0}, hz};
}

/* Keeps the tuning that was measured if the key is that pitch, one of its low harmonics or one below it. */
static bool take_key(Pitch *pitch, int key)
{
    double ratio = hz_of_key(key) / pitch->series.hz;
    double whole = ratio >= 1 ? round(ratio) : 1 / round(1 / ratio);
    bool fits = pitch->class != SOUND_NOISE && whole <= 8 && whole >= 0.125 &&
                fabs(cents_between(ratio, whole)) < 100 * KEY_REACH;
    pitch->note_hz = fits ? whole * pitch->series.hz : hz_of_key(key);
    return fits;
}

Pitch pitch_find(const Spectrum *spectrum, const Peaks *peaks, int key)
{
    Pitch pitch = classify(spectrum, peaks, LOWEST_KEY, HIGHEST_KEY);
    if (key < 0 || take_key(&pitch, key) || pitch.class == SOUND_HARMONIC)
        return pitch;
    Pitch near = classify(spectrum, peaks, key - KEY_REACH, key + KEY_REACH);
    if (near.class == SOUND_HARMONIC && take_key(&near, key))
        return near;
    return (Pitch){pitch.class, {hz_of_key(key), 0}, hz_of_key(key)};
}
