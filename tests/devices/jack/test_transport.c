/* The server is replaced by a position that the test sets. */
#include "support/test.h"

#include <math.h>

#include "devices/jack/transport.h"

static jack_position_t position;
static jack_transport_state_t motion;

jack_transport_state_t jack_transport_query(const jack_client_t *client, jack_position_t *pos)
{
    (void)client;
    *pos = position;
    return motion;
}

static int roll_in_six_eight(void **state)
{
    (void)state;
    motion = JackTransportRolling;
    position = (jack_position_t){.valid = JackPositionBBT,
                                 .frame_rate = 48000,
                                 .beats_per_minute = 180,
                                 .beats_per_bar = 6,
                                 .beat_type = 8,
                                 .ticks_per_beat = 100,
                                 .bar = 3,
                                 .beat = 2,
                                 .tick = 50,
                                 .bbt_offset = 16000};
    return 0;
}

TEST(tempo_and_position_count_quarter_notes)
{
    Transport transport = jack_transport_read(NULL);
    assert_true(transport.is_rolling);
    assert_near(transport.tempo_bpm, 90, 1e-9);
    assert_near(transport.beat, 6.75, 1e-9);

    position.valid |= JackBBTFrameOffset;
    assert_near(jack_transport_read(NULL).beat, 7.25, 1e-9);
}

TEST(a_transport_that_waits_to_roll_still_has_a_tempo)
{
    motion = JackTransportStarting;
    assert_false(jack_transport_read(NULL).is_rolling);
    assert_near(jack_transport_read(NULL).tempo_bpm, 90, 1e-9);
}

TEST(no_master_or_a_senseless_one_gives_no_tempo)
{
    position.valid = 0;
    assert_true(jack_transport_read(NULL).is_rolling);
    assert_near(jack_transport_read(NULL).tempo_bpm, 0, 0);

    position.valid = JackPositionBBT;
    position.beats_per_minute = NAN;
    assert_near(jack_transport_read(NULL).tempo_bpm, 0, 0);
    assert_near(jack_transport_read(NULL).beat, 0, 0);
}

static void move_to(int bar, float beats_per_bar, float beat_type, double start_ticks)
{
    position.bar = bar;
    position.beats_per_bar = beats_per_bar;
    position.beat_type = beat_type;
    position.bar_start_tick = start_ticks;
    position.beat = 1;
    position.tick = 0;
}

TEST(a_bar_starts_where_the_master_says)
{
    move_to(4, 3, 4, 1100); /* 4/4, 4/4, 3/4 */
    assert_near(jack_transport_read(NULL).beat, 11, 1e-9);

    const double unfilled[] = {0, -300, NAN, INFINITY};
    for (size_t i = 0; i < sizeof unfilled / sizeof *unfilled; i++) {
        position.bar_start_tick = unfilled[i];
        assert_near(jack_transport_read(NULL).beat, 9, 1e-9);
    }
}

static double counted_beat(BarCounter *counter)
{
    return jack_transport_count_bars(counter, jack_transport_read(NULL)).beat;
}

TEST(bars_follow_one_another_however_the_master_reckons)
{
    enum { BARS = 7, MASTERS = 5 };
    static const float meters[BARS][2] = {{4, 4}, {4, 4}, {3, 4}, {3, 4}, {6, 8}, {6, 8}, {4, 4}};
    static const double beats[BARS] = {0, 4, 8, 11, 14, 17, 20};
    static const double start_ticks[MASTERS][BARS] = {
        {0, 400, 800, 1100, 2800, 3400, 2000}, /* in beats of the present meter */
        {0, 400, 800, 1100, 1400, 2000, 2600}, /* in each bar's own beats */
        {0, 400, 600, 900, 2400, 3000, 2400},  /* as if the meter had never changed */
        {0, 400, 400, 400, 400, 400, 400},     /* stale */
        {0}};
    for (int master = 0; master < MASTERS; master++) {
        BarCounter counter = {0};
        for (int bar = 0; bar < BARS; bar++) {
            move_to(bar + 1, meters[bar][0], meters[bar][1], start_ticks[master][bar]);
            assert_near(counted_beat(&counter), beats[bar], 1e-9);
            position.beat = 3;
            assert_near(counted_beat(&counter), beats[bar] + 8 / meters[bar][1], 1e-9);
        }
        move_to(2, 4, 4, start_ticks[master][1]);
        assert_near(counted_beat(&counter), 4, 1e-9);
    }
}

TEST(a_loop_after_a_change_of_meter_keeps_its_place)
{
    BarCounter counter = {0};
    move_to(2, 4, 4, 0);
    counted_beat(&counter);
    for (int pass = 0; pass < 6; pass++) {
        move_to(3 + pass % 3, 3, 4, 0);
        assert_near(counted_beat(&counter), 8 + pass % 3 * 3, 1e-9);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(tempo_and_position_count_quarter_notes, roll_in_six_eight),
        cmocka_unit_test_setup(a_transport_that_waits_to_roll_still_has_a_tempo, roll_in_six_eight),
        cmocka_unit_test_setup(no_master_or_a_senseless_one_gives_no_tempo, roll_in_six_eight),
        cmocka_unit_test_setup(a_bar_starts_where_the_master_says, roll_in_six_eight),
        cmocka_unit_test_setup(bars_follow_one_another_however_the_master_reckons, roll_in_six_eight),
        cmocka_unit_test_setup(a_loop_after_a_change_of_meter_keeps_its_place, roll_in_six_eight),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
