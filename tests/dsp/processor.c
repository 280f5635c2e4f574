/* What differs between processors: the choice of kernel, and flush-to-zero. */
#include <float.h>
#include <stdlib.h>

#include "dsp/denormals.h"
#include "dsp/svf.h"
#include "support/player.h"

/* scripts/test names the kernel when it has chosen the processor. */
TEST(the_kernel_suits_the_processor)
{
    const char *expected = getenv("PADLOOM_EXPECTED_KERNEL");
    unsetenv("PADLOOM_KERNEL");
    if (expected)
        assert_string_equal(kernel_choose()->name, expected);
    else
        assert_string_not_equal(kernel_choose()->name, "scalar");
}

/* By the bits, because a comparison would itself be flushed. */
static bool is_denormal(float number)
{
    uint32_t bits = 0;
    memcpy(&bits, &number, sizeof bits);
    return (bits & 0x7F800000) == 0 && (bits & 0x007FFFFF) != 0;
}

static bool is_flushing(void)
{
    volatile float smallest = FLT_MIN;
    volatile float half = smallest / 2;
    return !is_denormal(half);
}

static int count_denormals_in_a_tail(const Kernel *kernel)
{
    static LaneBlock silence, out;
    SvfSection sections[MAX_LANES] = {0}, *lanes[MAX_LANES];
    float coefficients[SVF_COEFFICIENTS];
    svf_design(&(SvfResponse){1, 1, 1, 1, 1}, 0.05F, coefficients);
    for (int lane = 0; lane < MAX_LANES; lane++) {
        lanes[lane] = &sections[lane];
        svf_aim(lanes[lane], coefficients, 0, true);
        sections[lane].state[0][0] = 1e-30F;
    }
    int count = 0;
    for (int tick = 0; tick < 50; tick++) {
        kernel->filter(lanes, &silence, &out, BLOCK_REPLACE, TICK_FRAMES);
        count += is_denormal(sections[0].state[0][0]);
    }
    return count;
}

TEST(a_dying_tail_is_flushed_to_zero_by_every_kernel)
{
    assert_above(count_denormals_in_a_tail(&kernel_scalar), 1);
    for (int i = 0; kernel_available(i); i++) {
        FloatMode mode = denormals_flush();
        int count = count_denormals_in_a_tail(kernel_available(i));
        denormals_restore(mode);
        assert_int_equal(count, 0);
    }
}

TEST(rendering_leaves_the_hosts_float_mode_as_it_was)
{
    Player *player = player_new("pad/table_size=4096");
    player_press(player, 69);
    player_run(player, 0.01);
    assert_false(is_flushing());
    FloatMode mode = denormals_flush();
    player_run(player, 0.01);
    bool is_still_flushing = is_flushing();
    denormals_restore(mode);
    assert_true(is_still_flushing);
    player_free(player);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_kernel_suits_the_processor),
        cmocka_unit_test(a_dying_tail_is_flushed_to_zero_by_every_kernel),
        cmocka_unit_test(rendering_leaves_the_hosts_float_mode_as_it_was),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
