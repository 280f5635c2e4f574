/* Notes, pedals and controllers. */
#include <math.h>

#include "support/player.h"

TEST(notes_start_and_end_at_their_exact_frame)
{
    static float left[4096], right[4096];
    Player *player = player_new(STEADY "; amp_env/curve=linear");
    for (uint32_t frame = 0; frame < 200; frame += 7) {
        const PadloomMidiEvent events[] = {{frame, 3, (const uint8_t[]){0x90, 100, 127}},
                                           {1000 + 3 * frame, 3, (const uint8_t[]){0x90, 100, 0}}};
        padloom_process(player->synth, events, 2, left, right, 4096);
        Sound sound = {left, 4096, RATE};
        assert_int_equal(first_sound(sound), frame);
        size_t end = 1000 + 3 * frame + 960;
        assert_below(peak_of((Sound){left + end + 1, 4095 - end, RATE}), 1e-6);
        assert_above(peak_of((Sound){left + end - 10, 10, RATE}), 2e-4);
    }
    player_free(player);
}

TEST(the_pedal_holds_lifted_keys_only)
{
    Player *player = player_new(STEADY);
    player_press(player, 57);
    player_lift(player, 57);
    player_control(player, 64, 127);
    player_press(player, 69);
    player_lift(player, 69);
    player_press(player, 81);
    Sound sound = player_hear(player, 0.1, 0.2);
    assert_below(tone_db(sound, 220), -100);
    assert_near(tone_db(sound, 440), -20, 0.1);
    player_control(player, 64, 0);
    sound = player_hear(player, 0.1, 0.2);
    assert_below(tone_db(sound, 440), -100);
    assert_near(tone_db(sound, 880), -20, 0.1);
    player_free(player);
}

static Player *pedal_a_note(void)
{
    Player *player = player_new("pad/bandwidth=0.1; amp_env/release=0.2");
    player_control(player, 64, 127);
    player_press(player, 69);
    player_run(player, 0.0513);
    return player;
}

TEST(all_notes_off_leaves_a_pedalled_note_until_the_pedal_lifts)
{
    Player *player = pedal_a_note();
    player_control(player, 123, 0);
    assert_near(level_db(player_hear(player, 0.3, 0.1)), -20, 0.1);
    player_control(player, 64, 0);
    assert_true(peak_of(player_hear(player, 0.21, 0.1)) == 0);
    player_free(player);
}

TEST(reset_controllers_releases_a_pedalled_note_and_keeps_the_volume)
{
    Player *player = pedal_a_note();
    player_lift(player, 69);
    player_control(player, 7, 64);
    player_control(player, 11, 20);
    player_bend(player, 1);
    player_control(player, 121, 0);
    assert_above(level_db(player_run(player, 0.05)), -45);
    assert_true(peak_of(player_hear(player, 0.16, 0.1)) == 0);
    player_press(player, 69);
    assert_near(tone_db(player_hear(player, 0.05, 0.5), 440), -20 + 40 * log10(64.0 / 127), 0.05);
    player_free(player);
}

TEST(all_sound_off_fades_within_10_ms)
{
    Player *player = pedal_a_note();
    player_control(player, 120, 0);
    assert_below(sound_end(player_run(player, 0.1)), 0.01 * RATE);
    assert_below(roughness(player_sound(player, LEFT), 440), 0.001);
    assert_true(player_get(player, "status/voices") == 0);
    player_free(player);
}

TEST(a_key_struck_again_under_the_pedal_and_held_outlasts_it)
{
    Player *player = pedal_a_note();
    player_lift(player, 69);
    player_press(player, 69);
    player_control(player, 64, 0);
    assert_near(level_db(player_hear(player, 0.3, 0.1)), -20, 0.1);
    assert_true(player_get(player, "status/voices") == 1);
    player_free(player);
}

TEST(volume_expression_pan_and_velocity_set_the_level)
{
    Player *player = player_new(STEADY);
    player_midi(player, 0x90, 69, 64);
    double db = -20 + 20 * log10(64.0 / 127);
    assert_near(level_db(player_hear(player, 0.1, 0.1)), db, 0.05);
    player_control(player, 7, 100);
    player_control(player, 11, 90);
    db += 40 * log10(100.0 / 127) + 40 * log10(90.0 / 127);
    assert_near(level_db(player_hear(player, 0.1, 0.1)), db, 0.05);
    player_control(player, 10, 0);
    Sound left = player_hear(player, 0.1, 0.1);
    assert_near(level_db(left), db + 3.01, 0.05);
    assert_true(peak_of(player_right_of(player, left)) < 1e-6);
    player_free(player);
}

TEST(each_channel_has_its_own_controllers)
{
    Player *player = player_new(STEADY);
    player_press(player, 69);
    player_midi(player, 0x95, 81, 127);
    player_midi(player, 0xE5, 0, 0);
    player_midi(player, 0x85, 69, 0);
    player_midi(player, 0xB3, 120, 0);
    Sound sound = player_hear(player, 0.1, 0.5);
    assert_near(tone_db(sound, 440), -20, 0.05);
    assert_near(tone_db(sound, key_hz(79)), -20, 0.05);
    player_free(player);
}

TEST(the_wheel_brings_in_vibrato)
{
    Player *player = player_new(STEADY "; pitch_lfo/rate=1; pitch_lfo/shape=square");
    player_press(player, 93);
    assert_near(cents_between(pitch_hz(player_hear(player, 0.1, 0.2)), 1760), 0, 0.1);
    player_control(player, 1, 127);
    assert_near(cents_between(pitch_hz(player_hear(player, 0.1, 0.2)), 1760), 40, 0.1);
    assert_near(cents_between(pitch_hz(player_hear(player, 0.3, 0.2)), 1760), -40, 0.1);
    player_free(player);
}

TEST(controllers_74_and_71_and_velocity_move_the_filter)
{
    Player *player =
        player_new(STEADY "; filter/type=lowpass; filter/cutoff=3520; filter/q=1; amp/velocity=0");
    player_press(player, 69);
    player_control(player, 74, 0);
    assert_near(level_db(player_hear(player, 0.1, 0.1)), -20, 0.05); /* at the cutoff the gain is Q */
    player_control(player, 71, 0);
    assert_near(level_db(player_hear(player, 0.1, 0.1)), -20 - 18.06, 0.05);
    player_clear(player);
    player_control(player, 71, 64);
    player_control(player, 74, 64);
    player_set(player, "filter/q=4; filter/velocity=%g", 3 / (1 - 32.0 / 127));
    player_midi(player, 0x90, 69, 32);
    assert_near(level_db(player_hear(player, 0.1, 0.1)), -20 + 12.04, 0.05);
    player_free(player);
}

TEST(the_limiter_keeps_loud_sound_under_full_scale_and_clean)
{
    Player *player = player_new(STEADY "; amp/volume=24; master/volume=12");
    player_press(player, 33);
    Sound sound = player_hear(player, 0.3, 1);
    assert_between(peak_of(player_sound(player, LEFT)), 0.9, 0.98);
    assert_below(tone_db(sound, 165) - tone_db(sound, 55), -70);
    player_set(player, "amp/volume=0; master/volume=0");
    assert_near(level_db(player_hear(player, 1.5, 1)), -20, 0.01);
    player_set(player, "master/limiter=off; amp/volume=24");
    assert_near(level_db(player_hear(player, 0.2, 1)), 4, 0.01);
    player_free(player);
}

TEST(fading_out_reaches_silence_in_time)
{
    Player *player = pedal_a_note();
    padloom_fade_out(player->synth);
    assert_between(sound_end(player_run(player, 0.1)), 0.02 * RATE, PADLOOM_FADE_OUT_MS * RATE / 1000.0);
    assert_below(roughness(player_sound(player, LEFT), 440), 0.001);
    player_free(player);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(notes_start_and_end_at_their_exact_frame),
        cmocka_unit_test(the_pedal_holds_lifted_keys_only),
        cmocka_unit_test(all_notes_off_leaves_a_pedalled_note_until_the_pedal_lifts),
        cmocka_unit_test(reset_controllers_releases_a_pedalled_note_and_keeps_the_volume),
        cmocka_unit_test(all_sound_off_fades_within_10_ms),
        cmocka_unit_test(a_key_struck_again_under_the_pedal_and_held_outlasts_it),
        cmocka_unit_test(volume_expression_pan_and_velocity_set_the_level),
        cmocka_unit_test(each_channel_has_its_own_controllers),
        cmocka_unit_test(the_wheel_brings_in_vibrato),
        cmocka_unit_test(controllers_74_and_71_and_velocity_move_the_filter),
        cmocka_unit_test(the_limiter_keeps_loud_sound_under_full_scale_and_clean),
        cmocka_unit_test(fading_out_reaches_silence_in_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
