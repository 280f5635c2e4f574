/* Pedals, modes, RPNs and system messages. */
#include <math.h>

#include "support/player.h"

TEST(sostenuto_holds_only_the_keys_that_were_down)
{
    Player *player = player_new(STEADY);
    player_press(player, 57);
    player_control(player, 66, 127);
    player_press(player, 69);
    player_control(player, 66, 100);
    player_lift(player, 57);
    player_lift(player, 69);
    Sound sound = player_hear(player, 0.1, 0.2);
    assert_near(tone_db(sound, 220), -20, 0.05);
    assert_below(tone_db(sound, 440), -100);
    player_control(player, 66, 0);
    assert_true(peak_of(player_hear(player, 0.05, 0.05)) == 0);
    player_free(player);
}

TEST(the_soft_pedal_and_a_fine_controller_lower_the_level)
{
    Player *player = player_new(STEADY "; midi/soft_depth=0.5");
    player_control(player, 67, 127);
    player_press(player, 69);
    assert_near(level_db(player_hear(player, 0.1, 0.1)), -26.02, 0.05);
    player_control(player, 7, 10);
    player_control(player, 39, 64);
    assert_near(level_db(player_hear(player, 0.2, 0.1)), -26.02 + 40 * log10(10.5 / 127), 0.05);
    player_free(player);
}

TEST(a_part_may_ignore_controllers)
{
    Player *player = player_new(STEADY "; midi/volume=off; midi/expression=off; midi/sustain=off;"
                                       "midi/pan_depth=0; midi/wheel_depth=0; midi/nrpn=off");
    static const int controllers[] = {1, 7, 10, 11, 64};
    for (int i = 0; i < 5; i++)
        player_control(player, controllers[i], 100);
    player_nrpn(player, 2, 0, 0);
    player_press(player, 69);
    assert_near(tone_db(player_hear(player, 0.1, 0.5), 440), -20, 0.05);
    player_lift(player, 69);
    assert_true(peak_of(player_hear(player, 0.05, 0.05)) == 0);
    player_free(player);
}

TEST(channel_modes_choose_mono_and_omni)
{
    Player *player = player_new(STEADY "; channel=1");
    for (int mode = 126; mode <= 127; mode++) {
        player_control(player, mode, 0);
        player_press(player, 57);
        player_press(player, 69);
        player_run(player, 0.1);
        assert_true(player_get(player, "status/voices") == mode - 125);
        player_clear(player);
    }
    player_control(player, 125, 0);
    assert_pitch(player_key_hz(player, 7, 69), 440);
    player_control(player, 124, 0);
    assert_true(player_key_hz(player, 7, 69) == 0);
    player_free(player);
}

TEST(rpns_set_the_bend_range_and_the_tuning_until_null)
{
    Player *player = player_new(STEADY);
    player_rpn(player, 0, 12, 50);
    player_bend(player, 1);
    assert_pitch(player_key_hz(player, 1, 57), key_hz(69.5));
    player_bend(player, 0);
    player_rpn(player, 1, 96, 0);
    player_rpn(player, 2, 62, -1);
    assert_pitch(player_key_hz(player, 1, 69), key_hz(67.5));
    player_control(player, 96, 0);
    player_rpn(player, 16383, 0, 0);
    player_control(player, 121, 0);
    assert_pitch(player_key_hz(player, 1, 69), key_hz(68.5));
    assert_pitch(player_key_hz(player, 2, 69), 440);
    player_free(player);
}

TEST(rpn_5_sets_the_wheels_depth)
{
    Player *player = player_new(STEADY "; pitch_lfo/shape=square; pitch_lfo/rate=0.1");
    player_rpn(player, 5, 1, 64);
    player_control(player, 1, 127);
    assert_pitch(player_key_hz(player, 1, 69), key_hz(70.5));
    player_free(player);
}

TEST(sysex_sets_the_master_volume_and_tuning_and_a_gm_reset_undoes_them)
{
    Player *player = player_new(STEADY);
    player_press(player, 69);
    SEND(player, 0xF0, 0x7F, 0x7F, 4, 1, 0, 64, 0xF7);
    SEND(player, 0xF0, 0x7F, 0x10, 4, 3, 0, 32, 0xF7);
    SEND(player, 0xF0, 0x7F, 0x7F, 4, 4, 0, 76, 0xF7);
    SEND(player, 0xF0, 0x7F, 0x7F, 4, 4, 0, 0xF7);
    assert_near(tone_db(player_hear(player, 0.2, 0.3), key_hz(80.5)), -32.04, 0.05);
    player_control(player, 7, 0);
    SEND(player, 0xF0, 0x7E, 0x7F, 9, 1, 0xF7);
    player_run(player, 0.02);
    assert_true(player_get(player, "status/voices") == 0);
    player_press(player, 69);
    assert_near(tone_db(player_hear(player, 0.1, 0.3), 440), -20, 0.05);
    player_free(player);
}

TEST(notes_end_when_active_sensing_stops)
{
    Player *player = player_new(STEADY);
    player_control(player, 64, 127);
    player_press(player, 69);
    player_run(player, 1);
    for (int i = 0; i < 4; i++) {
        SEND(player, 0xFE);
        assert_near(level_db(player_hear(player, 0.2, 0.1)), -20, 0.05);
    }
    assert_true(peak_of(player_hear(player, 0.2, 0.05)) == 0);
    player_press(player, 69);
    assert_near(level_db(player_hear(player, 1, 0.1)), -20, 0.05);
    player_free(player);
}

TEST(the_tempo_follows_midi_clock_then_the_host_then_the_setting)
{
    Player *player = player_new("master/tempo=77");
    padloom_set_transport(player->synth, true, 140, 0);
    for (int clock = 0; clock < 96; clock++) {
        SEND(player, 0xF8);
        player_run_frames(player, clock % 3 == 0 ? 1100 : 1250); /* 100 BPM, with jitter */
    }
    assert_near(player_get(player, "status/tempo"), 100, 0.01);
    player_run(player, 0.6);
    assert_true(player_get(player, "status/tempo") == 140);
    player_set(player, "master/clock=internal");
    player_run(player, 0.01);
    assert_true(player_get(player, "status/tempo") == 77);
    player_free(player);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sostenuto_holds_only_the_keys_that_were_down),
        cmocka_unit_test(the_soft_pedal_and_a_fine_controller_lower_the_level),
        cmocka_unit_test(a_part_may_ignore_controllers),
        cmocka_unit_test(channel_modes_choose_mono_and_omni),
        cmocka_unit_test(rpns_set_the_bend_range_and_the_tuning_until_null),
        cmocka_unit_test(rpn_5_sets_the_wheels_depth),
        cmocka_unit_test(sysex_sets_the_master_volume_and_tuning_and_a_gm_reset_undoes_them),
        cmocka_unit_test(notes_end_when_active_sensing_stops),
        cmocka_unit_test(the_tempo_follows_midi_clock_then_the_host_then_the_setting),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
