#include "capture/bands.h"

#include <stdlib.h>
#include <string.h>

#include "capture/units.h"

#define WINDOW_PERIODS 12.0
#define SHORTEST_WINDOW_S 0.03
#define TEXTURE_WINDOW_S 0.08
#define CELL_GROWTH 0.3
#define USUAL_CELL_S 0.1
#define WINDOW_MARGIN 0.47 /* of its length: nearer to a corner of the note, a frame would splatter */

enum { HELD_CELLS = 70, RELEASE_CELLS = 20, FRAMES_PER_WINDOW = 5 };

typedef struct {
    double power[BAND_KINDS][BANDS];
} Reading;

/* Which band each bin of a frame counts for. */
typedef struct {
    struct {
        unsigned char kind, band;
    } * owners;
    double bins[BAND_KINDS][BANDS];
} Map;

int band_of(double hz)
{
    return (int)limited(BANDS_PER_OCTAVE * log2(fmax(hz, 1) / CAPTURE_LOWEST_HZ), 0, BANDS - 1);
}

double band_hz(double band)
{
    return CAPTURE_LOWEST_HZ * exp2(band / BANDS_PER_OCTAVE);
}

/* A cell lasts a whole number of steps, which are whole periods if the note has them. */
static void add_cells(Cells *cells, double to_s, double step_s, int most)
{
    double from_s = cells->edges_s[cells->count], longest_s = fmax(USUAL_CELL_S, (to_s - from_s) / most);
    for (double time_s = from_s; time_s < to_s - 1e-4 && cells->count < MOST_CELLS;) {
        double length_s = step_s * ceil(limited(CELL_GROWTH * (time_s - from_s), 1e-6, longest_s) / step_s);
        time_s = time_s + 1.5 * length_s > to_s ? to_s : time_s + length_s;
        cells->edges_s[++cells->count] = time_s;
    }
}

static void lay_cells(const Extent *extent, const Pitch *pitch, Cells *cells)
{
    double hz = pitch->series.hz, step_s = pitch->class == SOUND_HARMONIC ? ceil(0.003 * hz) / hz : 0.008;
    *cells = (Cells){0};
    add_cells(cells, extent->release_s - extent->start_s, step_s, HELD_CELLS);
    cells->held = cells->count;
    add_cells(cells, extent->end_s - extent->start_s, step_s * ceil(0.015 / step_s), RELEASE_CELLS);
}

static bool draw_map(const Spectrum *frame, const Tones *tones, Map *map)
{
    map->owners = calloc(frame->bins, sizeof *map->owners);
    const Tone *nearest = tones->at, *last = tones->at + tones->count - 1;
    for (int bin = 1; map->owners && bin < frame->bins; bin++) {
        double hz = bin * frame->bin_hz;
        while (tones->count > 0 && nearest < last && nearest[1].hz - hz < hz - nearest->hz)
            nearest++;
        bool is_tone = tones->count > 0 && fabs(hz - nearest->hz) < hypot(nearest->reach_hz, frame->lobe_hz);
        map->owners[bin].kind = is_tone ? OF_TONES : OF_NOISE;
        map->owners[bin].band = (unsigned char)band_of(is_tone ? nearest->hz : hz);
        map->bins[map->owners[bin].kind][map->owners[bin].band]++;
    }
    return map->owners != NULL;
}

/* The noise in each bin. A band that partials cover takes the lesser of its neighbours' within an octave. */
static double noise_per_bin(const Map *map, const Reading *sums, int band)
{
    const double *bins = map->bins[OF_NOISE], *power = sums->power[OF_NOISE];
    if (bins[band] > 0)
        return power[band] / bins[band];
    double sides[2] = {0, 0};
    for (int side = 0; side < 2; side++) {
        for (int distance = BANDS_PER_OCTAVE; distance > 0; distance--) {
            int other = band + (side ? distance : -distance);
            sides[side] =
                other >= 0 && other < BANDS && bins[other] > 0 ? power[other] / bins[other] : sides[side];
        }
    }
    return fmin(sides[0], sides[1]);
}

static Reading read_frame(const Spectrum *frame, const Map *map)
{
    Reading sums = {0}, reading;
    for (int bin = 1; bin < frame->bins; bin++)
        sums.power[map->owners[bin].kind][map->owners[bin].band] += frame->power[bin];
    for (int band = 0; band < BANDS; band++) {
        double per_bin = noise_per_bin(map, &sums, band), all = sums.power[OF_TONES][band];
        double width_hz = fmax(0, fmin(band_hz(band + 1), spectrum_top_hz(frame)) - band_hz(band));
        reading.power[OF_NOISE][band] = per_bin * width_hz / frame->bin_hz;
        reading.power[OF_TONES][band] = fmax(all - per_bin * map->bins[OF_TONES][band], all / 10);
    }
    return reading;
}

static double sum_of(const Reading *reading)
{
    double sum = 1e-30;
    for (int kind = 0; kind < BAND_KINDS; kind++)
        for (int band = 0; band < BANDS; band++)
            sum += reading->power[kind][band];
    return sum;
}

static bool read_between(Analyser *analyser, const Map *map, double from_s, double to_s, Reading *reading)
{
    double window_s = (double)analyser->window_frames / analyser->recording->rate_hz;
    double half_step_s = (to_s - from_s) / ceil((to_s - from_s) / window_s * FRAMES_PER_WINDOW + 1e-6) / 2;
    Spectrum mean;
    bool ok = analyser_average(analyser, from_s + half_step_s, to_s - half_step_s, &mean);
    if (ok)
        *reading = read_frame(&mean, map);
    spectrum_clear(&mean);
    return ok;
}

/* Frames share the power out. They are too long to follow an attack, so the total is the cell's own. */
static bool measure(Analyser *analyser, const Map *map, const Extent *extent, Bands *bands)
{
    const Cells *cells = &bands->cells;
    double margin_s = WINDOW_MARGIN * (double)analyser->window_frames / analyser->recording->rate_hz;
    Reading background = {0}, reading;
    if (extent->quiet_to_s - extent->quiet_from_s > 2 * margin_s &&
        !read_between(analyser, map, extent->quiet_from_s + margin_s, extent->quiet_to_s - margin_s,
                      &background))
        return false;
    for (int cell = 0; cell < cells->count; cell++) {
        double from_s = extent->start_s + cells->edges_s[cell], to_s = from_s + cell_length_s(cells, cell);
        double first_s = extent->start_s + margin_s;
        double last_s = fmax(first_s, (cell < cells->held ? extent->release_s : extent->end_s) - margin_s);
        if (!read_between(analyser, map, limited(from_s, first_s, last_s), limited(to_s, first_s, last_s),
                          &reading))
            return false;
        bool is_short = to_s - from_s < 2 * margin_s || from_s < first_s || to_s > last_s;
        double scale = is_short ? clip_mean_square(analyser->recording, from_s, to_s) / sum_of(&reading) : 1;
        for (int kind = 0; kind < BAND_KINDS; kind++) {
            for (int band = 0; band < BANDS; band++) {
                double power = scale * reading.power[kind][band], other = background.power[kind][band];
                bands->power[kind][band][cell] =
                    fmax(power - (kind == OF_NOISE ? 1.5 : 1) * other, power / 100);
            }
        }
    }
    return true;
}

bool bands_measure(const Clip *recording, FftPlans *plans, const Extent *extent, const Pitch *pitch,
                   const Tones *tones, Bands *bands)
{
    lay_cells(extent, pitch, &bands->cells);
    double window_s = fmax(pitch->class == SOUND_HARMONIC ? SHORTEST_WINDOW_S : TEXTURE_WINDOW_S,
                           WINDOW_PERIODS / pitch->series.hz);
    Analyser analyser;
    Map map = {0};
    bool ok =
        analyser_open(&analyser, recording, plans, fmin(window_s, extent->release_s - extent->start_s)) &&
        draw_map(&analyser.frame, tones, &map) && measure(&analyser, &map, extent, bands);
    free(map.owners);
    analyser_close(&analyser);
    return ok;
}
