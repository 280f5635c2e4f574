#include "engine/governor.h"

#include "dsp/fastmath.h"

#define SHORTEST_WINDOW_S 0.001
#define REST_S 0.007
#define MARGIN 0.88F
#define RECOVERY_PER_S 0.5F

/* One late block is the scheduler's doing, so the least of the last few decides. */
void governor_observe(Governor *governor, double busy_s, double block_s, int voices, float max_load)
{
    if (max_load == 0)
        *governor = governor_new();
    if (max_load == 0 || governor->rest_s > 0) {
        governor->rest_s -= block_s;
        return;
    }
    governor->busy_s += busy_s;
    governor->window_s += block_s;
    if (governor->window_s < SHORTEST_WINDOW_S)
        return;
    float load = (float)(governor->busy_s / governor->window_s), least = load;
    for (int i = GOVERNOR_WINDOWS - 1; i >= 0; i--) {
        governor->loads[i] = i > 0 ? governor->loads[i - 1] : load;
        least = min_of(least, governor->loads[i]);
    }
    float fitting = (float)voices * MARGIN * max_load / max_of(least, 1e-9F);
    float recovered = governor->ceiling * (1 + RECOVERY_PER_S * (float)governor->window_s);
    governor->busy_s = governor->window_s = 0;
    if (least > max_load && voices > FEWEST_GOVERNED_VOICES)
        *governor = (Governor){.ceiling = max_of(fitting, FEWEST_GOVERNED_VOICES), .rest_s = REST_S};
    else if (fitting > governor->ceiling)
        governor->ceiling = min_of(min_of(recovered, fitting), MAX_VOICES);
}
