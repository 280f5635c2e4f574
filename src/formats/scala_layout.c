/* Which key plays which note of an .ascl file. The file does not say: its octave number is only a name.
 * A position counts notes from degree 0 of the reference's period. */
#include <math.h>

#include "formats/scala.h"

enum { MIDDLE_C = 60, TOP_KEY = 127, PIANO_DEGREES = 12, DEGREE_OF_A = 9, FARTHEST_PERIODS = 10000 };

#define MIDDLE_C_HZ 261.6255653
#define CONCERT_PITCH_SPAN_CENTS 250 /* takes in every A from 392 to 494 Hz */

static int degree_at(const Scale *scale, int position)
{
    return (position % scale->count + scale->count) % scale->count;
}

static double cents_at(const Scale *scale, int position)
{
    int degree = degree_at(scale, position);
    int periods = (position - degree) / scale->count;
    return (double)periods * scale->cents[scale->count - 1] + (degree > 0 ? scale->cents[degree - 1] : 0);
}

static double cents_above_middle_c(const Scale *scale, int position)
{
    return 1200 * log2(scale->reference_hz / MIDDLE_C_HZ) + cents_at(scale, position) -
           cents_at(scale, scale->reference_degree);
}

/* The position of this degree that lies nearest to middle C. */
static int nearest_repeat(const Scale *scale, int degree)
{
    double period = scale->cents[scale->count - 1];
    double periods = period != 0 ? round(-cents_above_middle_c(scale, degree) / period) : 0;
    return degree + scale->count * (int)fmin(fmax(periods, -FARTHEST_PERIODS), FARTHEST_PERIODS);
}

/* Key 60 gets the note nearest to middle C. That would undo a concert pitch such as A = 415 Hz, by moving
 * every note one key along, so twelve notes that are tuned from their A stay on their own keys. */
static int position_of_middle_c(const Scale *scale)
{
    int best = nearest_repeat(scale, 0);
    if (scale->count == PIANO_DEGREES && scale->reference_degree == DEGREE_OF_A &&
        fabs(cents_above_middle_c(scale, best)) < CONCERT_PITCH_SPAN_CENTS)
        return best;
    for (int degree = 1; degree < scale->count; degree++) {
        int position = nearest_repeat(scale, degree);
        if (fabs(cents_above_middle_c(scale, position)) < fabs(cents_above_middle_c(scale, best)))
            best = position;
    }
    return best;
}

static bool is_key(int key)
{
    return key >= 0 && key <= TOP_KEY;
}

void scale_lay_out(const Scale *scale, KeyMap *map)
{
    int position = position_of_middle_c(scale), degree = degree_at(scale, position);
    *map = (KeyMap){.last_key = TOP_KEY,
                    .middle_key = MIDDLE_C - degree,
                    .reference_key = MIDDLE_C - position + scale->reference_degree,
                    .reference_hz = scale->reference_hz};
    /* With many notes to the period, the reference or degree 0 may lie off the keyboard. */
    if (!is_key(map->reference_key)) {
        double hz = MIDDLE_C_HZ * exp2(cents_above_middle_c(scale, position) / 1200);
        map->reference_key = MIDDLE_C;
        map->reference_hz = (float)fmin(fmax(hz, LOWEST_REFERENCE_HZ), HIGHEST_REFERENCE_HZ);
    }
    if (!is_key(map->middle_key)) {
        map->middle_key = MIDDLE_C;
        for (; map->count < scale->count; map->count++)
            map->degrees[map->count] = (float)(degree + map->count);
    }
}
