#include "capture/analysis.h"

#include <stdlib.h>

#include "capture/units.h"

#define WHOLE_WINDOW_S 0.34
#define BODY_WINDOW_S 0.68
#define LEAST_STRUCK_CENTS 3.0
#define RUMBLE_HZ 8.0

typedef struct {
    Spectrum whole, body;
    Peaks peaks;
} Views;

static void remove_offset(Clip *recording)
{
    double share = 2 * M_PI * RUMBLE_HZ / recording->rate_hz;
    for (int channel = 0; channel < recording->channels; channel++) {
        float *samples = recording->samples[channel];
        double mean = 0, offset = 0;
        for (size_t i = 0; i < recording->frames; i++)
            mean += samples[i] / (double)recording->frames;
        for (size_t i = 0; i < recording->frames; i++) {
            offset += share * (samples[i] - mean - offset);
            samples[i] = (float)(samples[i] - mean - offset);
        }
    }
}

static bool average(const Clip *recording, FftPlans *plans, double window_s, double from_s, double to_s,
                    Spectrum *mean)
{
    Analyser analyser;
    spectrum_clear(mean);
    bool ok = analyser_open(&analyser, recording, plans, window_s) &&
              analyser_average(&analyser, from_s, to_s, mean);
    analyser_close(&analyser);
    return ok;
}

static bool find_pitch(const Clip *recording, FftPlans *plans, int key, Views *views, Analysis *analysis)
{
    const Extent *extent = &analysis->extent;
    double window_s = fmin(WHOLE_WINDOW_S, 2 * (extent->end_s - extent->start_s));
    if (!average(recording, plans, window_s, extent->start_s, extent->end_s - window_s / 4, &views->whole) ||
        !peaks_find(&views->whole, &views->peaks))
        return false;
    analysis->pitch = pitch_find(&views->whole, &views->peaks, key);
    return true;
}

/* Higher where the power lies in fewer bins. High partials count more, as a wandering pitch smears them most.
 */
static double sharpness_of(const Spectrum *spectrum)
{
    double sum = 1e-30, squares = 0;
    for (int bin = 1; bin < spectrum->bins; bin++) {
        sum += spectrum->power[bin] * bin;
        squares += squared(spectrum->power[bin] * bin);
    }
    return squares / squared(sum);
}

/* The straightened copy takes the recording's place only if its partials are sharper for it. */
static bool try_straightening(Clip *recording, FftPlans *plans, int key, Views *views, Analysis *analysis)
{
    Clip straight;
    double sharpness = sharpness_of(&views->whole);
    if (!vibrato_take_out(recording, plans, &analysis->extent, analysis->pitch.series, &straight,
                          &analysis->vibrato))
        return false;
    if (straight.frames == 0)
        return true;
    bool ok = find_pitch(&straight, plans, key, views, analysis);
    bool is_better = ok && analysis->pitch.class == SOUND_HARMONIC && sharpness_of(&views->whole) > sharpness;
    clip_free(is_better ? recording : &straight);
    if (is_better)
        *recording = straight;
    else
        analysis->vibrato = (Vibrato){0};
    return ok && (is_better || find_pitch(recording, plans, key, views, analysis));
}

static bool analyse(Clip *recording, FftPlans *plans, int key, Views *views, Analysis *analysis)
{
    const Extent *extent = &analysis->extent;
    const Pitch *pitch = &analysis->pitch;
    if (!find_pitch(recording, plans, key, views, analysis) ||
        (pitch->class == SOUND_HARMONIC && !try_straightening(recording, plans, key, views, analysis)))
        return false;
    double window_s = fmin(BODY_WINDOW_S, 0.7 * (extent->release_s - extent->full_s) + 0.01);
    if (!average(recording, plans, window_s, extent->full_s + window_s / 2, extent->release_s - window_s / 2,
                 &views->body))
        return false;
    tones_find(&views->whole, &views->body, &views->peaks, pitch, &analysis->tones);
    if (!bands_measure(recording, plans, extent, pitch, &analysis->tones, &analysis->bands) ||
        !groups_find(&analysis->bands, pitch, &analysis->tones, &analysis->groups))
        return false;
    /* In a note that dies away, so little width would not beat, but give each note's partials other levels.
     */
    if (!analysis->groups.sustains && tones_bandwidth_cents(&analysis->tones, pitch) < LEAST_STRUCK_CENTS)
        analysis->tones.width_hz = 0;
    contours_fit(&analysis->bands.cells, &analysis->groups, analysis->contours);
    return true;
}

Analysis *analysis_of(Clip *recording, int key, Fault *fault)
{
    Analysis *analysis = calloc(1, sizeof *analysis);
    Views *views = calloc(1, sizeof *views);
    FftPlans *plans = fft_plans_new();
    remove_offset(recording);
    refuse(fault, "out of memory");
    bool ok = analysis && views && plans && extent_find(recording, &analysis->extent, fault) &&
              analyse(recording, plans, key, views, analysis) &&
              (analysis->groups.count > 0 || refuse(fault, "has no sound between 20 Hz and 20 kHz"));
    if (views) {
        spectrum_clear(&views->whole);
        spectrum_clear(&views->body);
    }
    free(views);
    fft_plans_free(plans);
    if (!ok)
        free(analysis);
    return ok ? analysis : NULL;
}

int analysis_key(const Analysis *analysis)
{
    return (int)limited(round(key_of_hz(analysis->pitch.note_hz)), 0, 127);
}
