/* Line charts on an SVG page, two to a row. Main thread. */
#pragma once

#include <stdbool.h>
#include <stdio.h>

enum { CHART_POINTS = 880 };

typedef struct {
    const char *label;
    double low, high;
    bool is_logarithmic;
} Axis;

typedef struct {
    FILE *out;
    int left, top;
    Axis x, y;
    int curves;
} Chart;

void page_begin(FILE *out, const char *title, int charts);
void page_end(FILE *out);

Chart chart_begin(FILE *out, int index, const char *title, Axis x, Axis y);

/* The x of each point of a curve; `point` may lie between two. */
double chart_x(const Chart *chart, double point);

/* Draws CHART_POINTS values. A curve with a name goes in the legend. */
void chart_curve(Chart *chart, const char *name, const float *values, bool is_filled);

/* A dashed upright line. */
void chart_mark(const Chart *chart, double x, const char *name);
