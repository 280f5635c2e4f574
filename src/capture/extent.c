#include "capture/extent.h"

#include <stdlib.h>

#include "capture/spectra.h"
#include "capture/units.h"

#define STEP_S 0.005
#define SILENT_DB (-90.0)
#define SHORTEST_NOTE_S 0.03
#define START_DB 40.0 /* These four are depths under the note's peak. */
#define END_DB 70.0
#define GAP_DB 20.0
#define DAMPABLE_DB 58.0
#define NEW_NOTE_RISE_DB 15.0
#define LEAST_DAMPING_DB 6.0
#define LONGEST_TAIL 7.0 /* the whole note, over its held part */
#define HELD_DB_PER_S 2.5

/* In steps. */
enum {
    SMOOTHING = 4,
    LOUDNESS_SPAN = 20,
    GAP = 24,
    NEW_NOTE_SPAN = 12,
    TREND = 200,
    LEAST_TREND = 12,
    DAMPING = 100
};

typedef struct {
    double *power;
    double *db;    /* smoothed */
    double *later; /* the highest level from here to the note's end */
    int count, peak;
    double floor_db; /* of the background, where it is far enough under the note to be told from it */
} Levels;

static double mean_db(const Levels *levels, int first, int end)
{
    first = first < 0 ? 0 : first;
    end = end > levels->count ? levels->count : end;
    double sum = 0;
    for (int i = first; i < end; i++)
        sum += levels->power[i];
    return power_db(sum / fmax(1, end - first));
}

static void measure(const Clip *recording, Levels *levels)
{
    for (int i = 0; i < levels->count; i++)
        levels->power[i] = clip_mean_square(recording, i * STEP_S, (i + 1) * STEP_S);
    double loudest_db = -INFINITY, quietest_db = INFINITY;
    int loudest = 0;
    for (int i = 0; i < levels->count; i++) {
        levels->db[i] = mean_db(levels, i - SMOOTHING, i + SMOOTHING + 1);
        double db = mean_db(levels, i - LOUDNESS_SPAN, i + LOUDNESS_SPAN);
        loudest = db > loudest_db ? i : loudest;
        loudest_db = fmax(loudest_db, db);
        quietest_db = fmin(quietest_db, mean_db(levels, i - GAP / 2, i + GAP / 2));
    }
    levels->peak = loudest;
    for (int i = loudest - LOUDNESS_SPAN; i < loudest + LOUDNESS_SPAN && i < levels->count; i++)
        if (i >= 0 && levels->db[i] > levels->db[levels->peak])
            levels->peak = i;
    levels->floor_db = quietest_db < levels->db[levels->peak] - GAP_DB ? quietest_db : -INFINITY;
}

/* Whether the level leaps at this step from well under the peak, where it had been for a while. */
static bool begins_note(const Levels *levels, int step)
{
    double before_db = mean_db(levels, step - GAP, step);
    return step > 0 && before_db < levels->db[levels->peak] - GAP_DB / 2 &&
           mean_db(levels, step, step + NEW_NOTE_SPAN) > before_db + NEW_NOTE_RISE_DB;
}

static int find_start(const Levels *levels)
{
    double peak_db = levels->db[levels->peak];
    double least_db = fmax(peak_db - START_DB, fmin(levels->floor_db + 6, peak_db - GAP_DB));
    int step = levels->peak;
    while (step > 0 && mean_db(levels, step - GAP / 2, step) > least_db &&
           !(begins_note(levels, step) &&
             mean_db(levels, step - 2, step) < mean_db(levels, step - GAP, step - 2)))
        step--;
    while (step < levels->peak && power_db(levels->power[step]) < least_db)
        step++;
    return step;
}

static int find_end(const Levels *levels, int start)
{
    double least_db = fmax(levels->db[levels->peak] - END_DB, levels->floor_db + 1);
    int step = levels->peak + 1;
    while (step < levels->count && mean_db(levels, step, step + GAP) > least_db &&
           !(step > start + GAP && begins_note(levels, step)))
        step++;
    bool is_quiet = step < levels->count && !begins_note(levels, step);
    return is_quiet ? (int)fmin(levels->count, step + SMOOTHING + 1) : step;
}

static Line trend_before(const Levels *levels, int first, int step)
{
    Line line = {0};
    for (int i = step - TREND > first ? step - TREND : first; i <= step; i++)
        line_add(&line, i, levels->db[i], 1);
    return line;
}

/* The release is where the level leaves its trend for good, by a fall of at most `steepest` dB a step.
 * A struck note falls fastest at first, so a fall that is much longer than what went before is none. */
static int find_release(Levels *levels, int full, int end, double steepest)
{
    double peak_db = levels->db[levels->peak], lowest_db = fmax(peak_db - END_DB, levels->floor_db);
    for (int i = end - 1; i >= full; i--)
        levels->later[i] = fmax(levels->db[i], i + 1 < end ? levels->later[i + 1] : lowest_db);
    double most_db = LEAST_DAMPING_DB, from_db = 0, slope = 0;
    int found = -1;
    for (int step = full + (int)fmax(LEAST_TREND, (end - full) / LONGEST_TAIL); step < end; step++) {
        Line trend = trend_before(levels, full, step);
        int span = (int)fmin(fmin(DAMPING, 2 * (step - full)), end - 1 - step);
        double level_db = line_at(&trend, step), fall = fmin(0, line_slope(&trend));
        double lost_db = level_db + 2 * fall * span - levels->later[step + span];
        if (lost_db > most_db && level_db > peak_db - DAMPABLE_DB && -fall <= steepest) {
            most_db = lost_db;
            found = step;
            from_db = level_db;
            slope = fall;
        }
    }
    if (found < 0)
        return end;
    /* The corner is where the line through two points of the fall meets the trend. */
    int passed[2] = {found, found};
    double first_db = fmin(5, most_db / 3);
    for (int i = 0; i < 2; i++)
        while (passed[i] < end - 1 &&
               levels->later[passed[i]] > from_db + slope * (passed[i] - found) - (i + 1) * first_db)
            passed[i]++;
    return (int)fmax(2 * passed[0] - passed[1], fmax(found - DAMPING / 2.0, full + 1));
}

static double first_sound_s(const Clip *recording, int step, double least_power)
{
    double start_s = step * STEP_S, frame_s = 1 / recording->rate_hz;
    while (start_s < (step + 1) * STEP_S &&
           clip_mean_square(recording, start_s, start_s + frame_s) < least_power)
        start_s += frame_s;
    return start_s;
}

/* Looks before the note, or else after it, and passes over other notes. */
static void find_background(const Levels *levels, int start, int end, Extent *extent)
{
    const int bounds[2][2] = {{0, start - GAP / 2}, {end + GAP, levels->count}};
    for (int side = 0; side < 2; side++) {
        for (int i = bounds[side][0], first = i; i < bounds[side][1]; i++) {
            first = levels->db[i] > levels->floor_db + 3 ? i + 1 : first;
            extent->has_others |= mean_db(levels, i - GAP / 2, i + GAP / 2) >
                                  fmax(levels->db[levels->peak] - GAP_DB, levels->floor_db + GAP_DB / 2);
            if (i - first >= GAP && i - first <= TREND &&
                (i - first) * STEP_S > extent->quiet_to_s - extent->quiet_from_s) {
                extent->quiet_from_s = first * STEP_S;
                extent->quiet_to_s = i * STEP_S;
            }
        }
    }
}

static bool find(const Clip *recording, Levels *levels, Extent *extent, Fault *fault)
{
    measure(recording, levels);
    double peak_db = levels->db[levels->peak];
    if (peak_db < SILENT_DB)
        return refuse(fault, "is silent, so there is no note to capture");
    int start = find_start(levels), end = find_end(levels, start), full = start;
    while (full < levels->peak && levels->db[full] < peak_db - 6)
        full++;
    int release = find_release(levels, full, end, INFINITY);
    /* A slow release may itself be cut off, by the end of a sample or by a gate. */
    if (release - full > 2 * TREND && levels->db[release - SMOOTHING] < peak_db - GAP_DB / 2)
        release = find_release(levels, full, release, HELD_DB_PER_S * STEP_S);
    double length_s = clip_length_s(recording);
    *extent = (Extent){.start_s = first_sound_s(recording, start, levels->power[start] / 4),
                       .release_s = fmin(release * STEP_S, length_s),
                       .end_s = fmin(end * STEP_S, length_s)};
    extent->full_s = fmax(full * STEP_S, extent->start_s);
    find_background(levels, start, end, extent);
    return extent->release_s - extent->start_s >= SHORTEST_NOTE_S ||
           refuse(fault, "holds only a click; a note must last at least %ld ms",
                  lround(1000 * SHORTEST_NOTE_S));
}

bool extent_find(const Clip *recording, Extent *extent, Fault *fault)
{
    int count = (int)ceil(clip_length_s(recording) / STEP_S);
    double *memory = calloc(3 * (size_t)count + 1, sizeof *memory);
    if (!memory)
        return refuse(fault, "out of memory");
    Levels levels = {memory, memory + count, memory + 2 * (size_t)count, .count = count};
    bool ok = find(recording, &levels, extent, fault);
    free(memory);
    return ok;
}
