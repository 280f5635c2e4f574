/* A pitch for each key -> a scale that starts on middle C, so that it can be edited and shifted as any other.
 */
#include <math.h>
#include <stdlib.h>

#include "formats/tun.h"

#define SAME_CENTS 0.002

static bool repeats_after(const double cents[TUN_KEYS], int count)
{
    double period = cents[count] - cents[0];
    for (int key = count; key < TUN_KEYS; key++) {
        int periods = key / count;
        if (!(fabs(cents[key] - cents[key % count] - periods * period) < SAME_CENTS))
            return false;
    }
    return true;
}

/* The key nearest to A4 whose pitch is within range; -1 if there is none. */
static int find_reference(const double hz[TUN_KEYS], int usual)
{
    int best = -1;
    for (int key = 0; key < TUN_KEYS; key++)
        if (hz[key] >= LOWEST_REFERENCE_HZ && hz[key] <= HIGHEST_REFERENCE_HZ &&
            (best < 0 || abs(key - usual) < abs(best - usual)))
            best = key;
    return best;
}

bool tun_lay_out(const double hz[TUN_KEYS], WholeTuning *tuning)
{
    KeyMap *map = &tuning->map;
    map->reference_key = find_reference(hz, map->reference_key);
    if (map->reference_key < 0)
        return false;
    map->reference_hz = (float)hz[map->reference_key];

    double cents[TUN_KEYS];
    bool has_silent_key = false;
    for (int key = 0; key < TUN_KEYS; key++) {
        has_silent_key |= hz[key] == 0;
        cents[key] = hz[key] > 0 ? 1200 * log2(hz[key] / hz[map->reference_key]) : 0;
    }
    int count = has_silent_key ? TUN_KEYS : 1;
    while (count < TUN_KEYS && !repeats_after(cents, count))
        count++;
    /* Where nothing repeats, the keyboard is one period, and its mean step leads on to the next. */
    double period =
        count < TUN_KEYS ? cents[count] - cents[0] : (cents[count - 1] - cents[0]) * count / (count - 1);
    tuning->scale.count = count;
    map->count = has_silent_key ? count : 0;
    for (int degree = 0; degree < count; degree++) {
        int key = map->middle_key + degree + 1, periods = key / count;
        double above = cents[key % count] + periods * period - cents[map->middle_key];
        tuning->scale.cents[degree] = (float)(round(above * 1e4) / 1e4);
        map->degrees[degree] = (float)(hz[(key - 1) % count] > 0 || !has_silent_key ? degree : UNMAPPED);
    }
    return true;
}
