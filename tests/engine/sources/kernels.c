/* A source sounds the same on every kernel. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "dsp/kernel.h"
#include "support/player.h"

enum { KEYS = 3, GAP_FRAMES = 1341, FRAMES = KEYS * GAP_FRAMES };

#define ADD \
    "source=add; add/1/wave=saw; add/1/unison/count=5; add/1/modulator/ratio=1.5; add/1/modulator/type="
#define SUB "source=sub; sub/bandwidth=100; sub/harmonics=1 1 1 1 1 1 1 1 1; sub/stages="

/* Copies and bands come in numbers that leave a vector part full. */
static const char *const cases[] = {
    ADD "off; add/1/filter/type=formant",
    ADD "ring",
    ADD "frequency; add/1/modulator/index=2",
    ADD "pulse; add/1/modulator/index=2",
    "source=add; add/1/signal=pink",
    SUB "1",
    SUB "2",
    SUB "2; sub/stereo=off",
    SUB "3; sub/stereo=off",
    SUB "4",
    SUB "5",
    "source=paf; paf/formants=3; paf/shift=30",
    "source=paf; paf/shape=cauchy",
    "source=wave; wave/mix=0.5; wave/shaper/mode=bipolar",
};

/* Keys begin within a tick, and attacks end within one, which makes spans of many lengths. */
static void render(const char *settings, const Kernel *kernel, float out[2][FRAMES])
{
    setenv("PADLOOM_KERNEL", kernel->name, 1);
    Player *player = player_new("amp_env/attack=0.0013; pitch_lfo/depth=30");
    player_set(player, "%s", settings);
    for (int key = 0; key < KEYS; key++) {
        player_press(player, 50 + 11 * key);
        player_run_frames(player, GAP_FRAMES);
    }
    for (int channel = LEFT; channel <= RIGHT; channel++)
        memcpy(out[channel], player->channels[channel], sizeof out[channel]);
    player_free(player);
}

TEST(every_kernel_gives_the_same_sound)
{
    static float expected[2][FRAMES], rendered[2][FRAMES];
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        render(cases[i], &kernel_scalar, expected);
        for (int k = 0; kernel_available(k) != &kernel_scalar; k++) {
            render(cases[i], kernel_available(k), rendered);
            for (int channel = LEFT; channel <= RIGHT; channel++) {
                double level = level_db((Sound){expected[channel], FRAMES, RATE});
                assert_above(level, -60);
                for (int at = 0; at < FRAMES; at++)
                    rendered[channel][at] -= expected[channel][at];
                double db = level_db((Sound){rendered[channel], FRAMES, RATE}) - level;
                if (!(db < -90))
                    fail_msg("%s: %s differs by %g dB", cases[i], kernel_available(k)->name, db);
            }
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_kernel_gives_the_same_sound)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
