/* A group's course as an amplitude envelope of a few points. Any thread but the audio thread. */
#pragma once

#include "capture/groups.h"

enum { MOST_CONTOUR_POINTS = 14 };

typedef struct {
    double time_s, gain; /* the time is from the note's start, and the highest gain is 1 */
} ContourPoint;

/* It starts from silence, and after its last point comes the release. */
typedef struct {
    ContourPoint at[MOST_CONTOUR_POINTS];
    int count;
    double release_s;
    double peak_db; /* the course at a gain of 1 */
} Contour;

void contours_fit(const Cells *cells, const Groups *groups, Contour contours[MOST_GROUPS]);

/* As the engine will play it, for a key that is held so long. */
double contour_gain(const Contour *contour, double time_s, double held_s);
