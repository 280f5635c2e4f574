/* The server is replaced by a position that the test sets. */
#include "support/test.h"

#include <math.h>

#include "io/jack_transport.h"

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

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(tempo_and_position_count_quarter_notes, roll_in_six_eight),
        cmocka_unit_test_setup(a_transport_that_waits_to_roll_still_has_a_tempo, roll_in_six_eight),
        cmocka_unit_test_setup(no_master_or_a_senseless_one_gives_no_tempo, roll_in_six_eight),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
