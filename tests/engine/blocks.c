/* One seed, one sound, at any block size. */
#include <stdlib.h>
#include <string.h>

#include "dsp/random.h"
#include "support/busy.h"
#include "support/player.h"

enum { EVENTS = IS_EMULATED ? 60 : 400, FRAMES = 150 * EVENTS };

static void render(uint64_t seed, uint32_t block_frames, float *out)
{
    static uint8_t bytes[EVENTS][3];
    uint32_t frames[EVENTS];
    Random random = 9;
    for (int i = 0; i < EVENTS; i++) {
        frames[i] = (i ? frames[i - 1] : 0) + (uint32_t)(random_next(&random) % 280);
        busy_message(&random, bytes[i]);
    }
    Player *player = player_new_as(PADLOOM_OFFLINE, RATE, seed, busy_settings);
    int next = 0;
    for (uint32_t at = 0, block = 0; at < FRAMES; at += block) {
        block = block_frames ? block_frames : 1 + (uint32_t)(random_next(&random) % 700);
        block = block < FRAMES - at ? block : FRAMES - at;
        PadloomMidiEvent events[EVENTS];
        size_t count = 0;
        for (; next < EVENTS && frames[next] < at + block; next++)
            events[count++] = (PadloomMidiEvent){frames[next] - at, 3, bytes[next]};
        padloom_process(player->synth, events, count, out + at, out + FRAMES + at, block);
    }
    player_free(player);
}

TEST(every_block_size_gives_the_same_samples)
{
    static const uint32_t blocks[] = {1, 100, 8192, 0 /* ever changing */};
    static float expected[2 * FRAMES], rendered[2 * FRAMES];
    render(5, 128, expected);
    assert_between(level_db((Sound){expected, 2 * FRAMES, RATE}), -40, 0);
    for (int i = 0; i < 4; i++) {
        render(5, blocks[i], rendered);
        for (int frame = 0; frame < 2 * FRAMES; frame++)
            if (rendered[frame] != expected[frame])
                fail_msg("with blocks of %u, sample %d differs", blocks[i], frame);
    }
    render(6, 128, rendered);
    assert_memory_not_equal(rendered, expected, sizeof expected);
}

TEST(every_kernel_plays_the_same_piece)
{
    static const char *const kernels[] = {"sse2", "avx2", "avx512", "neon"};
    static float expected[2 * FRAMES], rendered[2 * FRAMES];
    setenv("PADLOOM_KERNEL", "scalar", 1);
    render(5, 128, expected);
    for (int i = 0; i < 4; i++) {
        setenv("PADLOOM_KERNEL", kernels[i], 1);
        render(5, 128, rendered);
        for (int frame = 0; frame < 2 * FRAMES; frame++)
            rendered[frame] -= expected[frame];
        assert_below(level_db((Sound){rendered, 2 * FRAMES, RATE}), -100);
    }
    unsetenv("PADLOOM_KERNEL");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_block_size_gives_the_same_samples),
        cmocka_unit_test(every_kernel_plays_the_same_piece),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
