#include "dsp/weight_rows.h"

#include "dsp/interpolator.h"

WeightRow weight_rows[WEIGHT_ROWS];

__attribute__((constructor)) static void fill_rows(void)
{
    static const int taps[8] = {0, 1, 2, 3, 4, 4, 5, 5};
    for (int row = 0; row < WEIGHT_ROWS; row++) {
        float from = (float)row / WEIGHT_ROWS, to = (float)(row + 1) / WEIGHT_ROWS;
        for (int i = 0; i < 8; i++) {
            double first = interpolator_weight(INTERPOLATOR_LONG, taps[i], from);
            double slope = (interpolator_weight(INTERPOLATOR_LONG, taps[i], to) - first) * WEIGHT_ROWS;
            weight_rows[row].starts[i / 4][i % 4] = (float)(first - slope * (from - 0.5));
            weight_rows[row].slopes[i / 4][i % 4] = (float)slope;
        }
    }
}
