#include "tables/positions.h"

#include <math.h>

#include "params/choices.h"

#define HIGHEST_RATIO 1e6

static double apply_law(int law, double a, double s, double n)
{
    double m = fmax(0, n - 1);
    switch (law) {
    case LAW_STIFF:
        return n * sqrt((1 + fabs(a) * n * n) / (1 + fabs(a)));
    case LAW_BEND:
        return n + a * fmax(0, n - s);
    case LAW_COMPRESS:
        return n - m + (1 + fabs(a)) * pow(m / (1 + fabs(a)), s);
    case LAW_EXPAND:
        return n - a * m + 10 * a * pow(m / 10, s);
    case LAW_WAVE:
        return n + a * sin(M_PI * s * m);
    case LAW_CURVE:
        return n - m + m * pow(1 + fabs(a) * pow(0.8 * m, s), s);
    case LAW_OFFSET:
        return (n + a) / (1 + a);
    default:
        return n;
    }
}

double position_of(const float rows[POSITION_ROWS], double n, double stretch)
{
    double ratio = apply_law((int)rows[POSITION_LAW], rows[POSITION_AMOUNT], rows[POSITION_SHAPE], n);
    if (!(ratio > 0 && ratio < HIGHEST_RATIO))
        return 0;
    ratio = stretch == 1 ? ratio : pow(ratio, stretch);
    return ratio + rows[POSITION_SNAP] * (round(ratio) - ratio);
}
