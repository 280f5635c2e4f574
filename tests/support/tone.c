#include "support/tone.h"

#include <math.h>

Player *tone_play(int rate_hz, int key, double held_s, double after_s, const char *settings)
{
    Player *player = player_new_as(PADLOOM_OFFLINE, rate_hz, 1, TONE);
    player_set(player, "%s", settings);
    player_press(player, key);
    player_run(player, held_s);
    player_lift(player, key);
    player_run(player, after_s);
    return player;
}

/* From two neighbouring samples of the sine. */
double gain_at(const Player *player, double time_s)
{
    const float *at = player->channels[LEFT] + lround(time_s * player->rate_hz);
    double angle = 2 * M_PI * TONE_HZ / player->rate_hz;
    return hypot(at[0], (at[1] - at[-1]) / (2 * sin(angle))) / (0.1 * M_SQRT2);
}
