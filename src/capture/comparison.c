#include "capture/comparison.h"

#include <stdlib.h>

#include "capture/units.h"
#include "control/settings/save.h"
#include "export/chart.h"
#include "padloom/padloom.h"

#define RANGE_DB 90.0
#define WINDOW_S 0.17

enum { RATE_HZ = 48000, BLOCK_FRAMES = 256, VELOCITY = 100, SIDES = 2, CHARTS = 4 };

/* The recording, and then the patch. */
typedef struct {
    const Clip *sound;
    double start_s, gain_db;
} Side;

static const char *const side_names[SIDES] = {"recording", "patch"};

static bool load(PadloomSynth *synth, const Settings *patch)
{
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    bool ok = out && patch_write(out, patch);
    ok = out && fclose(out) == 0 && ok && padloom_load_patch_text(synth, 1, text);
    free(text);
    return ok;
}

static bool play(const Analysis *analysis, const Settings *patch, Clip *played)
{
    const Extent *extent = &analysis->extent;
    size_t frames = (size_t)((extent->end_s - extent->start_s) * RATE_HZ);
    size_t lift = (size_t)((extent->release_s - extent->start_s) * RATE_HZ) / BLOCK_FRAMES * BLOCK_FRAMES;
    PadloomSynth *synth = padloom_new(PADLOOM_OFFLINE, RATE_HZ, 1);
    bool ok = clip_new(played, 2, frames + BLOCK_FRAMES, RATE_HZ) && synth && load(synth, patch);
    for (size_t frame = 0; ok && frame < frames; frame += BLOCK_FRAMES) {
        const uint8_t note[] = {0x90, (uint8_t)analysis_key(analysis), frame == 0 ? VELOCITY : 0};
        padloom_process(synth, &(PadloomMidiEvent){0, sizeof note, note}, frame == 0 || frame == lift,
                        played->samples[0] + frame, played->samples[1] + frame, BLOCK_FRAMES);
    }
    padloom_free(synth);
    return ok;
}

static void draw_levels(FILE *out, const Side sides[SIDES], double length_s)
{
    Chart chart = chart_begin(out, 1, "Level", (Axis){"s", 0, length_s, false}, (Axis){"dB", -60, 20, false});
    double reach_s = fmax(length_s / CHART_POINTS, 0.015);
    for (int i = 0; i < SIDES; i++) {
        float db[CHART_POINTS];
        for (int point = 0; point < CHART_POINTS; point++) {
            double time_s = sides[i].start_s + chart_x(&chart, point);
            double power = clip_mean_square(sides[i].sound, time_s - reach_s, time_s + reach_s);
            db[point] = (float)(power_db(power) + sides[i].gain_db);
        }
        chart_curve(&chart, side_names[i], db, i == 0);
    }
}

static bool draw_spectra(FILE *out, int index, const char *title, const Side sides[SIDES], double from_s,
                         double to_s, FftPlans *plans)
{
    Chart chart = chart_begin(out, index, title, (Axis){"Hz", CAPTURE_LOWEST_HZ, CAPTURE_HIGHEST_HZ, true},
                              (Axis){"dB", 10 - RANGE_DB, 10, false});
    bool ok = true;
    for (int i = 0; ok && i < SIDES; i++) {
        Analyser analyser;
        Spectrum mean = {0};
        float db[CHART_POINTS];
        ok = analyser_open(&analyser, sides[i].sound, plans, WINDOW_S) &&
             analyser_average(&analyser, sides[i].start_s + from_s, sides[i].start_s + to_s, &mean);
        for (int point = 0; ok && point < CHART_POINTS; point++) {
            double hz = chart_x(&chart, point),
                   reach_hz = fmax(mean.lobe_hz / 3, hz - chart_x(&chart, point - 1));
            db[point] =
                (float)(power_db(spectrum_sum(&mean, hz - reach_hz, hz + reach_hz)) + sides[i].gain_db);
        }
        if (ok)
            chart_curve(&chart, side_names[i], db, i == 0);
        spectrum_clear(&mean);
        analyser_close(&analyser);
    }
    return ok;
}

bool comparison_draw(FILE *out, const char *title, const Clip *recording, const Analysis *analysis,
                     const Settings *patch)
{
    const Extent *extent = &analysis->extent;
    double held_s = extent->release_s - extent->start_s, length_s = extent->end_s - extent->start_s;
    Clip played = {0};
    FftPlans *plans = fft_plans_new();
    bool ok = plans && play(analysis, patch, &played);
    if (ok) {
        Side sides[SIDES] = {{recording, extent->start_s, 0}, {&played, 0, 0}};
        for (Side *side = sides; side < sides + SIDES; side++)
            side->gain_db = -power_db(clip_mean_square(side->sound, side->start_s, side->start_s + held_s));
        page_begin(out, title, CHARTS);
        draw_levels(out, sides, length_s);
        ok = draw_spectra(out, 0, "Spectrum of the whole note", sides, 0, length_s, plans) &&
             draw_spectra(out, 2, "Its first fifth", sides, WINDOW_S / 2, fmax(WINDOW_S / 2, held_s / 5),
                          plans) &&
             draw_spectra(out, 3, "Its second half", sides, held_s / 2, held_s, plans);
        page_end(out);
    }
    clip_free(&played);
    fft_plans_free(plans);
    return ok;
}
