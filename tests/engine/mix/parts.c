/* Parts, splits, layers and kits. */
#include "support/player.h"

#define SINE(part) "part/" #part "/pad/bandwidth=0.1; part/" #part "/amp_env/release=0.02;"

TEST(a_split_gives_each_part_its_keys_transposition_and_place)
{
    Player *player = player_new(SINE(1) SINE(16) "part/16/channel=1; key_high=B3; transpose=-12; pan=-1;"
                                                 "part/16/key_low=C4; part/16/volume=-6");
    assert_pitch(player_key_hz(player, 1, 59), key_hz(47));
    assert_pitch(player_key_hz(player, 1, 60), key_hz(60));
    assert_true(player_key_hz(player, 16, 60) == 0);
    player_press(player, 57);
    player_press(player, 69);
    Sound right = player_right_of(player, player_hear(player, 0.1, 0.3));
    assert_below(tone_db(right, 110), -100);
    assert_near(tone_db(right, 440), -26, 0.05);
    player_free(player);
}

TEST(velocity_ranges_switch_between_parts_and_layers)
{
    Player *player =
        player_new(SINE(1) SINE(2) "part/2/channel=1; velocity_high=63; part/2/velocity_low=64;"
                                   "part/2/layer/2/range/velocity_low=120; part/2/layer/3/mute=on");
    const int voices[][2] = {{1, 1}, {63, 1}, {64, 1}, {119, 1}, {120, 2}};
    for (int i = 0; i < 5; i++) {
        player_midi(player, 0x90, 60, voices[i][0]);
        assert_true(player_get(player, "status/voices") == voices[i][1]);
        player_clear(player);
    }
    player_free(player);
}

TEST(detuning_a_part_moves_its_held_notes)
{
    Player *player = player_new(STEADY);
    player_midi(player, 0x90, 69, 127);
    assert_near(tone_db(player_hear(player, 0.1, 0.2), 440), -20, 0.05);
    player_set(player, "detune=701.955");
    assert_near(tone_db(player_hear(player, 0.1, 0.2), 660), -20, 0.5);
    player_free(player);
}

TEST(a_key_still_lifts_after_its_part_has_moved_away)
{
    static const char *const moves[] = {"channel=5", "transpose=7", "key_high=10", "enabled=off",
                                        "mpe/lower=3"};
    for (int i = 0; i < 5; i++) {
        Player *player = player_new(STEADY);
        player_midi(player, 0x91, 69, 127);
        player_set(player, "%s", moves[i]);
        assert_near(tone_db(player_hear(player, 0.1, 0.2), 440), -20, 0.05);
        player_midi(player, 0x81, 69, 0);
        assert_true(peak_of(player_hear(player, 0.05, 0.05)) == 0);
        player_free(player);
    }
}

TEST(the_key_limit_releases_the_oldest_note)
{
    Player *player = player_new(STEADY "; key_limit=2; layer/2/amp/volume=-90; layer/2/amp_env/release=0");
    for (int key = 57; key <= 81; key += 12)
        player_press(player, key);
    Sound sound = player_hear(player, 0.1, 0.3);
    assert_below(tone_db(sound, 220), -100);
    assert_near(tone_db(sound, 440), -20, 0.05);
    assert_true(player_get(player, "status/voices") == 4);
    player_free(player);
}

TEST(a_kit_ignores_the_tuning_and_one_drum_chokes_another)
{
    Player *player = player_new(
        STEADY "; play/drums=on; transpose=5; tuning/reference_pitch=400; range/key_high=69; range/choke=1;"
               "layer/2/pad/bandwidth=0.1; layer/2/range/key_low=70; layer/2/range/choke=1;"
               "layer/2/pitch/key_track=0; layer/2/pitch/frequency=3000");
    player_press(player, 69);
    assert_pitch(pitch_hz(player_hear(player, 0.1, 0.2)), 440);
    player_press(player, 70);
    Sound sound = player_hear(player, 0.02, 0.2);
    assert_below(tone_db(sound, 440), -100);
    assert_near(tone_db(sound, 3000), -20, 0.05);
    player_free(player);
}

TEST(an_mpe_member_bends_and_presses_its_own_note_only)
{
    Player *player = player_new(STEADY "; channel=1; route/1/source=pressure; route/1/target=amp/volume;"
                                       "route/1/amount=-12");
    assert_true(player_key_hz(player, 2, 69) == 0);
    player_rpn(player, 6, 7, -1);
    SEND(player, 0xE1, 0, 48); /* a quarter of 48 semitones down, sent before the note */
    SEND(player, 0x91, 69, 127);
    SEND(player, 0x92, 81, 127);
    SEND(player, 0xD2, 127);
    Sound sound = player_hear(player, 0.1, 0.3);
    assert_near(tone_db(sound, 220), -20, 0.05);
    assert_near(tone_db(sound, 880), -32, 0.05);

    player_bend(player, 1);
    player_control(player, 64, 127);
    SEND(player, 0x81, 69, 0);
    SEND(player, 0xE1, 0, 64); /* for the channel's next note */
    sound = player_hear(player, 0.1, 0.3);
    assert_near(tone_db(sound, key_hz(59)), -20, 0.05);
    assert_near(tone_db(sound, key_hz(83)), -32, 0.05);
    player_clear(player);
    assert_true(player_key_hz(player, 9, 69) == 0);
    player_free(player);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_split_gives_each_part_its_keys_transposition_and_place),
        cmocka_unit_test(velocity_ranges_switch_between_parts_and_layers),
        cmocka_unit_test(detuning_a_part_moves_its_held_notes),
        cmocka_unit_test(a_key_still_lifts_after_its_part_has_moved_away),
        cmocka_unit_test(the_key_limit_releases_the_oldest_note),
        cmocka_unit_test(a_kit_ignores_the_tuning_and_one_drum_chokes_another),
        cmocka_unit_test(an_mpe_member_bends_and_presses_its_own_note_only),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
