#include "capture/contour.h"

#include <string.h>

#include "capture/units.h"

#define FLOOR 0.010101 /* The engine's stages are straight in the logarithm of the gain plus this. */
#define QUIETEST_DB (-66.0)
#define FADED_GAIN 0.03
#define TOLERANCE_DB 0.5
#define USUAL_RELEASE_S 0.3
#define SHORTEST_RELEASE_S 0.02
#define LONGEST_STAGE_S 30.0
#define SETTLED 0.6 /* the share of the held part whose mean is the sustain level */

enum { MOST_FITTED_POINTS = MOST_CONTOUR_POINTS - 3 };

/* Levels are in dB under the course's peak. */
typedef struct {
    const Cells *cells;
    double db[MOST_CELLS], weight[MOST_CELLS];
} Course;

static double gain_of(double db)
{
    return pow(10, db / 20);
}

static double db_of(double gain)
{
    return fmax(QUIETEST_DB, power_db(gain * gain));
}

static double stage_gain(double from, double to, double progress)
{
    return (from + FLOOR) * pow((to + FLOOR) / (from + FLOOR), fmin(progress, 1)) - FLOOR;
}

static double gain_at(const Contour *contour, double time_s)
{
    const ContourPoint *point = contour->at, *last = contour->at + contour->count - 1;
    if (time_s <= point->time_s)
        return point->gain * time_s / point->time_s;
    while (point < last && point[1].time_s < time_s)
        point++;
    return point == last ? last->gain
                         : stage_gain(point->gain, point[1].gain,
                                      (time_s - point->time_s) / (point[1].time_s - point->time_s));
}

double contour_gain(const Contour *contour, double time_s, double held_s)
{
    double gain = gain_at(contour, fmin(time_s, held_s));
    return time_s > held_s ? stage_gain(gain, 0, (time_s - held_s) / contour->release_s) : gain;
}

static double error_of(const Course *course, const Contour *contour, double from_s, double to_s)
{
    double sum = 0;
    for (int cell = 0; cell < course->cells->held; cell++) {
        double time_s = cell_time_s(course->cells, cell);
        if (time_s >= from_s && time_s <= to_s)
            sum += course->weight[cell] * squared(db_of(gain_at(contour, time_s)) - course->db[cell]);
    }
    return sum;
}

static void adjust_gain(const Course *course, Contour *contour, int index)
{
    ContourPoint *point = &contour->at[index];
    double from_s = index > 0 ? point[-1].time_s : 0,
           to_s = index + 1 < contour->count ? point[1].time_s : INFINITY;
    double least = error_of(course, contour, from_s, to_s);
    for (int trial = 0; trial < 10; trial++) {
        double before = point->gain;
        point->gain = fmin(before * gain_of((trial % 2 ? -2 : 2) * exp2(-(trial >> 1))), 1.1);
        double error = error_of(course, contour, from_s, to_s);
        point->gain = error < least ? point->gain : before;
        least = fmin(least, error);
    }
}

/* False if there is a point at that cell already. */
static bool insert(const Course *course, Contour *contour, int cell, int *index)
{
    double time_s = cell_time_s(course->cells, cell);
    for (*index = 0; *index < contour->count && contour->at[*index].time_s <= time_s; ++*index)
        if (contour->at[*index].time_s == time_s)
            return false;
    memmove(contour->at + *index + 1, contour->at + *index,
            (size_t)(contour->count++ - *index) * sizeof *contour->at);
    contour->at[*index] = (ContourPoint){time_s, gain_of(course->db[cell])};
    return true;
}

/* Adds the point that helps most, for as long as one helps much. */
static void add_points(const Course *course, Contour *contour)
{
    double weight = 0;
    for (int cell = 0; cell < course->cells->held; cell++)
        weight += course->weight[cell];
    while (contour->count < MOST_FITTED_POINTS) {
        double now = contour->count > 0 ? error_of(course, contour, 0, INFINITY) : INFINITY, least = now;
        Contour best = *contour;
        for (int cell = 0, index = 0; cell < course->cells->held; cell++) {
            Contour trial = *contour;
            if (!insert(course, &trial, cell, &index))
                continue;
            adjust_gain(course, &trial, index);
            double error = error_of(course, &trial, 0, INFINITY);
            best = error < least ? trial : best;
            least = fmin(least, error);
        }
        for (int index = 0; index < best.count; index++)
            adjust_gain(course, &best, index);
        if (now - error_of(course, &best, 0, INFINITY) < weight * squared(TOLERANCE_DB) / 6)
            return;
        *contour = best;
    }
}

/* The level that is held for ever is the mean of the settled part, and not wherever the last beat left it. */
static void settle(const Course *course, Contour *contour)
{
    const Cells *cells = course->cells;
    double held_s = cells->edges_s[cells->held];
    Line late = {0};
    for (int cell = 0; cell < cells->held; cell++)
        if (cells->edges_s[cell + 1] > (1 - SETTLED) * held_s)
            line_add(&late, cell_time_s(cells, cell), course->db[cell], cell_length_s(cells, cell));
    double db = fabs(line_correlation(&late)) > 0.8 ? line_at(&late, held_s) : late.y / late.weight;
    if (fabs(db - db_of(contour->at[contour->count - 1].gain)) < 0.3)
        return;
    contour->at[contour->count] = (ContourPoint){held_s, contour->at[contour->count - 1].gain};
    contour->count += held_s > contour->at[contour->count - 1].time_s + 0.1;
    contour->at[contour->count++] = (ContourPoint){held_s + 0.5, gain_of(fmin(db, 0))};
}

/* In dB a second, late in the part of the course that is heard. */
static double late_fall(const Course *course)
{
    const Cells *cells = course->cells;
    int last = cells->held - 1;
    while (last > 0 && course->db[last] < -50)
        last--;
    Line late = {0};
    for (int cell = 0; cell <= last; cell++)
        if (cells->edges_s[cell + 1] > cells->edges_s[last + 1] / 3)
            line_add(&late, cell_time_s(cells, cell), course->db[cell], cell_length_s(cells, cell));
    return fmax(-line_slope(&late), 1.5);
}

/* The stage to silence that sets out from this gain at this rate. */
static double fading_s(double gain, double db_per_s)
{
    double nepers_per_s = db_per_s * M_LN10 / 20 * gain / (gain + FLOOR);
    return limited(log1p(gain / FLOOR) / fmax(nepers_per_s, 1e-9), SHORTEST_RELEASE_S, LONGEST_STAGE_S);
}

static double fit_release(const Course *course, double gain)
{
    const Cells *cells = course->cells;
    double best_s = USUAL_RELEASE_S, least = INFINITY;
    for (int step = 0; cells->held < cells->count && step < 75; step++) {
        double release_s = SHORTEST_RELEASE_S * pow(1.1, step), error = 0;
        for (int cell = cells->held; cell < cells->count; cell++) {
            double time_s = cell_time_s(cells, cell) - cells->edges_s[cells->held];
            /* Amplitudes, as the first of the fall matters most. */
            error +=
                cell_length_s(cells, cell) * squared(sqrt(fmax(0, stage_gain(gain, 0, time_s / release_s))) -
                                                     sqrt(gain_of(course->db[cell])));
        }
        best_s = error < least ? release_s : best_s;
        least = fmin(least, error);
    }
    return best_s;
}

static Contour fit(const Cells *cells, const Group *group, bool sustains, double *last_gain)
{
    Course course = {.cells = cells};
    Contour contour = {.peak_db = -INFINITY};
    for (int cell = 0; cell < cells->held; cell++)
        contour.peak_db = fmax(contour.peak_db, group->db[cell]);
    for (int cell = 0; cell < cells->count; cell++) {
        course.db[cell] = fmax(group->db[cell] - contour.peak_db, QUIETEST_DB);
        /* An error counts for less where the layer is far under its own peak. */
        course.weight[cell] = group->weight[cell] * limited(1 + course.db[cell] / 60, 0.1, 1);
    }
    add_points(&course, &contour);
    double held_s = cells->edges_s[cells->held];
    *last_gain = gain_at(&contour, held_s);
    contour.release_s = fit_release(&course, *last_gain);
    if (sustains) {
        settle(&course, &contour);
    } else {
        ContourPoint last = contour.at[contour.count - 1];
        double fall = late_fall(&course);
        contour.at[contour.count++] = (ContourPoint){last.time_s + fading_s(last.gain, fall), 0};
        if (cells->held == cells->count)
            contour.release_s = fading_s(gain_at(&contour, held_s / 2), fall);
    }
    double highest = 1e-6;
    for (int i = 0; i < contour.count; i++)
        highest = fmax(highest, contour.at[i].gain);
    for (int i = 0; i < contour.count; i++)
        contour.at[i].gain /= highest;
    contour.peak_db += power_db(highest * highest);
    return contour;
}

void contours_fit(const Cells *cells, const Groups *groups, Contour contours[MOST_GROUPS])
{
    double last_gains[MOST_GROUPS], loudest_db = -INFINITY, release_s = USUAL_RELEASE_S;
    for (int i = 0; i < groups->count; i++) {
        contours[i] = fit(cells, &groups->at[i], groups->sustains, &last_gains[i]);
        double db = group_db(&groups->at[i]) + groups->at[i].db[cells->held - 1];
        release_s = db > loudest_db ? contours[i].release_s : release_s;
        loudest_db = fmax(loudest_db, db);
    }
    /* A layer that had died away by then shows nothing of how it is damped. */
    for (int i = 0; i < groups->count && cells->held < cells->count; i++)
        if (last_gains[i] < FADED_GAIN)
            contours[i].release_s = release_s;
}
