/* The conversions that the steps of a capture share. Any thread. */
#pragma once

#include <math.h>

#define CAPTURE_LOWEST_HZ 20.0
#define CAPTURE_HIGHEST_HZ 20000.0
#define CENTS_PER_NEPER (1200 / M_LN2)

static inline double power_db(double power)
{
    return 10 * log10(fmax(power, 1e-30));
}

static inline double db_power(double db)
{
    return pow(10, db / 10);
}

static inline double limited(double value, double low, double high)
{
    return fmin(fmax(value, low), high);
}

static inline double squared(double value)
{
    return value * value;
}

static inline double cents_between(double hz, double reference_hz)
{
    return CENTS_PER_NEPER * log(hz / reference_hz);
}

/* MIDI keys, with their fractions, at concert pitch. */
static inline double key_of_hz(double hz)
{
    return 69 + cents_between(hz, 440) / 100;
}

static inline double hz_of_key(double key)
{
    return 440 * exp2((key - 69) / 12);
}

/* A weighted least-squares line. Start it zeroed. */
typedef struct {
    double weight, x, y, xx, xy, yy;
} Line;

static inline void line_add(Line *line, double x, double y, double weight)
{
    *line = (Line){line->weight + weight,     line->x + weight * x,      line->y + weight * y,
                   line->xx + weight * x * x, line->xy + weight * x * y, line->yy + weight * y * y};
}

static inline double line_slope(const Line *line)
{
    double spread = line->weight * line->xx - line->x * line->x;
    return spread > 1e-9 * line->weight * line->xx ? (line->weight * line->xy - line->x * line->y) / spread
                                                   : 0;
}

static inline double line_at(const Line *line, double x)
{
    return line->weight > 0 ? (line->y + line_slope(line) * (x * line->weight - line->x)) / line->weight : 0;
}

/* Of y about its mean. */
static inline double line_variance(const Line *line)
{
    return line->weight > 0 ? line->yy / line->weight - squared(line->y / line->weight) : 0;
}

static inline double line_correlation(const Line *line)
{
    double spreads =
        (line->weight * line->xx - line->x * line->x) * (line->weight * line->yy - line->y * line->y);
    return spreads > 0 ? (line->weight * line->xy - line->x * line->y) / sqrt(spreads) : 0;
}
