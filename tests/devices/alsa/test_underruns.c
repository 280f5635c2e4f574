#include "support/test.h"

#include "base/clock.h"
#include "devices/alsa/underruns.h"

/* Returns the number of the underrun that asks for a longer buffer, or 0. */
static int underrun_every(int interval_ms, int count, int load_percent)
{
    Underruns run = {0};
    int64_t interval_ns = (int64_t)interval_ms * NS_PER_MS;
    for (int number = 1; number <= count; number++) {
        underruns_add_block(&run, interval_ns * load_percent / 100, interval_ns);
        if (underruns_add(&run, number * interval_ns))
            return number;
    }
    return 0;
}

TEST(underruns_that_last_half_a_second_ask_for_a_longer_buffer)
{
    assert_int_equal(underrun_every(20, 1000, 10), 26);
    assert_int_equal(underrun_every(900, 1000, 90), 5);
}

TEST(a_short_burst_and_rare_underruns_do_not)
{
    assert_int_equal(underrun_every(10, 40, 10), 0);
    assert_int_equal(underrun_every(1100, 1000, 10), 0);
}

TEST(no_buffer_would_help_a_synth_that_is_slower_than_the_clock)
{
    assert_int_equal(underrun_every(20, 1000, 120), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(underruns_that_last_half_a_second_ask_for_a_longer_buffer),
        cmocka_unit_test(a_short_burst_and_rare_underruns_do_not),
        cmocka_unit_test(no_buffer_would_help_a_synth_that_is_slower_than_the_clock),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
