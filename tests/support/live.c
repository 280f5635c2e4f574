#include "support/live.h"

#include <libgen.h>
#include <limits.h>

#include "base/memory.h"

void live_add_bank(Player *player)
{
    static const char *const patches[][2] = {
        {"sine", ""},
        {"octave", "[pitch]\ncoarse = 12"},
        {"mono", "[play]\nmode = mono"},
        {"legato", "[play]\nmode = legato"},
        {"add", "[layer/1]\nsource = add"},
        {"sub", "[layer/1]\nsource = sub"},
        {"paf", "[layer/1]\nsource = paf"},
        {"wave", "[layer/1]\nsource = wave"},
    };
    char path[PATH_MAX];
    for (size_t i = 0; i < COUNT_OF(patches); i++) {
        char text[512];
        snprintf(path, sizeof path, "live/%zu-%s.ini", i + 1, patches[i][0]);
        snprintf(text, sizeof text,
                 "[patch]\nvolume = 0.00%zu\n[pad]\nbandwidth = 0.1\ntable_size = 4096\n"
                 "[amp_env]\nattack = 0\nrelease = %g\n%s\n",
                 i, LIVE_RELEASE_S, patches[i][1]);
        snprintf(path, sizeof path, "%s", scratch_file(path, text));
    }
    assert_true(padloom_add_bank(player->synth, dirname(path)));
}

void live_settle(Player *player)
{
    for (int round = 0; round < 2; round++) {
        padloom_wait_for_tables(player->synth);
        player_send(player, NULL, 0);
    }
}
