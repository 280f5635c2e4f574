/* Mono and legato playing, portamento, detune, stereo, and modulation routes. */
#include <math.h>

#include "support/player.h"

#define SHORT_SINE "pad/bandwidth=0.1; pad/table_size=16384;"

static double key_heard(Player *player, double skip_s, double seconds)
{
    return 69 + cents_between(pitch_hz(player_hear(player, skip_s, seconds)), 440) / 100;
}

TEST(mono_plays_the_last_key_and_falls_back_with_a_new_attack)
{
    Player *player =
        player_new(SHORT_SINE "play/mode=mono; amp_env/decay=0.1; amp_env/sustain=0.1; amp_env/release=5");
    player_press(player, 69);
    player_run(player, 0.2);
    player_press(player, 81);
    assert_above(level_db(player_run(player, 0.02)), -26);
    assert_below(tone_db(player_hear(player, 0.1, 0.1), 440), -120);
    player_lift(player, 81);
    assert_above(level_db(player_run(player, 0.02)), -26);
    assert_near(key_heard(player, 0.1, 0.1), 69, 0.01);
    assert_true(player_get(player, "status/voices") == 1);
    player_free(player);
}

TEST(legato_changes_only_the_pitch_while_keys_overlap)
{
    Player *player = player_new(SHORT_SINE "play/mode=legato; amp_env/decay=0.1; amp_env/sustain=0.1");
    player_press(player, 69);
    player_run(player, 0.2);
    player_press(player, 93);
    assert_near(level_db(player_run(player, 0.05)), -40, 0.5);
    assert_near(key_heard(player, 0, 0.1), 93, 0.01);
    player_lift(player, 93);
    assert_near(level_db(player_run(player, 0.05)), -40, 0.5);
    assert_near(key_heard(player, 0, 0.1), 69, 0.01);
    player_lift(player, 69);
    player_run(player, 0.2);
    assert_true(player_get(player, "status/voices") == 0);
    player_free(player);
}

TEST(in_legato_a_key_after_the_pedal_has_lifted_starts_a_new_attack)
{
    Player *player =
        player_new(SHORT_SINE "play/mode=legato; amp_env/decay=0.1; amp_env/sustain=0.1; amp_env/release=30");
    player_control(player, 64, 127);
    player_press(player, 69);
    player_lift(player, 69);
    player_run(player, 0.2);
    player_press(player, 72); /* The pedal still joins these. */
    player_lift(player, 72);
    assert_near(level_db(player_run(player, 0.05)), -40, 0.5);
    player_control(player, 64, 0);
    player_run(player, 0.3);
    player_press(player, 76);
    assert_above(level_db(player_run(player, 0.02)), -26);
    assert_near(level_db(player_hear(player, 3, 0.2)), -40, 0.1);
    player_free(player);
}

/* Plays one key after another, and gives the pitch half a second later. */
static double midway(Player *player, int from, int to, bool overlaps)
{
    player_press(player, from);
    player_run(player, 2);
    if (!overlaps)
        player_lift(player, from);
    player_press(player, to);
    player_lift(player, from);
    double key = key_heard(player, 0.49, 0.02);
    player_clear(player);
    return key;
}

TEST(portamento_glides_evenly_when_it_should)
{
    Player *player =
        player_new(SHORT_SINE "play/portamento=on; play/portamento_time=1; play/portamento_threshold=3");
    assert_near(midway(player, 72, 96, false), 84, 0.05);
    assert_near(midway(player, 90, 93, false), 91.5, 0.05);
    assert_near(midway(player, 90, 92, false), 92, 0.01);
    player_set(player, "play/portamento_when=below");
    assert_near(midway(player, 90, 92, false), 91, 0.05);
    assert_near(midway(player, 90, 96, false), 96, 0.01);
    player_set(player, "play/portamento=fingered; play/portamento_threshold=127; play/mode=legato");
    assert_near(midway(player, 90, 96, false), 96, 0.01);
    assert_near(midway(player, 90, 96, true), 93, 0.05);
    player_control(player, 65, 0);
    assert_near(midway(player, 90, 96, true), 96, 0.01);
    player_free(player);
}

TEST(controllers_5_65_and_84_drive_portamento)
{
    Player *player = player_new(SHORT_SINE);
    player_control(player, 5, 127);
    player_control(player, 84, 80);
    player_press(player, 90);
    assert_near(key_heard(player, 0.49, 0.02), 81, 0.05);
    player_run(player, 5);
    player_control(player, 84, 90); /* A sounding source note is itself bent. */
    player_press(player, 100);
    assert_near(key_heard(player, 0.49, 0.02), 91, 0.05);
    assert_true(player_get(player, "status/voices") == 1);
    player_clear(player);
    assert_near(midway(player, 90, 96, false), 96, 0.01);
    player_control(player, 65, 127);
    player_control(player, 5, 80);
    assert_near(midway(player, 90, 100, false), 90 + 5 / (5 * pow(80.0 / 127, 3)), 0.05);
    player_free(player);
}

TEST(detune_fixed_pitch_and_offset)
{
    Player *player = player_new(SHORT_SINE "pitch/coarse=-12; pitch/fine=25");
    player_press(player, 93);
    assert_near(key_heard(player, 0.1, 0.2), 81.25, 0.001);
    player_set(player, "pitch/coarse=0; pitch/fine=0; pitch/key_track=0; pitch/frequency=1000; "
                       "pitch/offset=7; pitch/bend=0");
    player_bend(player, 1);
    assert_near(pitch_hz(player_hear(player, 0.2, 0.2)), 1007, 0.01);
    player_free(player);
}

TEST(width_narrows_to_mono_at_the_same_level)
{
    Player *player = player_new("pad/bandwidth=200; pad/table_size=16384; amp/width=0");
    player_press(player, 81);
    Sound left = player_hear(player, 0.1, 2);
    assert_memory_equal(left.samples, player_right_of(player, left).samples, left.frames * sizeof(float));
    assert_near(level_db(left), -20, 0.2);
    player_free(player);
}

TEST(random_pan_places_each_note_anew_and_the_velocity_curve_bends_the_level)
{
    Player *player = player_new(SHORT_SINE "amp/random_pan=1; amp/velocity_curve=2");
    double least_db = 0, most_db = 0;
    for (int note = 0; note < 20; note++) {
        player_midi(player, 0x90, 69, 64);
        Sound left = player_hear(player, 0.02, 0.05);
        double left_db = level_db(left), right_db = level_db(player_right_of(player, left));
        assert_near(10 * log10((pow(10, left_db / 10) + pow(10, right_db / 10)) / 2),
                    -20 + 40 * log10(64.0 / 127), 0.05);
        least_db = fmin(least_db, left_db - right_db);
        most_db = fmax(most_db, left_db - right_db);
        player_clear(player);
    }
    assert_true(least_db < -4 && most_db > 4);
    player_free(player);
}

TEST(each_source_moves_its_target_and_leaves_the_setting)
{
    static const struct {
        const char *source;
        uint8_t message[3];
        double value;
    } cases[] = {{"wheel", {0xB0, 1, 127}, 1},         {"cc", {0xB0, 2, 127}, 1},
                 {"pressure", {0xD0, 127}, 1},         {"pressure", {0xA0, 81, 127}, 1},
                 {"channel_pressure", {0xD0, 127}, 1}, {"channel_pressure", {0xA0, 81, 127}, 0},
                 {"key_pressure", {0xA0, 81, 127}, 1}, {"key_pressure", {0xA0, 82, 127}, 0},
                 {"velocity", {0xB0, 3, 0}, 1},        {"key", {0xB0, 3, 0}, 1},
                 {"bend", {0xE0, 0, 0}, -1},           {"off", {0xB0, 1, 127}, 0}};
    Player *player = player_new(
        SHORT_SINE "pitch_lfo/wheel=0; amp/volume=-3; route/16/target=amp/volume; route/16/amount=-6");
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        player_set(player, "route/16/source=%s", cases[i].source);
        player_press(player, 81);
        player_midi(player, cases[i].message[0], cases[i].message[1], cases[i].message[2]);
        assert_near(level_db(player_hear(player, 0.1, 0.2)), -23 - 6 * cases[i].value, 0.05);
        assert_true(player_get(player, "amp/volume") == -3);
        player_clear(player);
        player_control(player, 121, 0);
    }
    player_free(player);
}

TEST(routes_add_up_for_each_voice_and_heed_their_layer)
{
    Player *player = player_new(
        SHORT_SINE
        "layer/2/pad/profile=single; layer/2/pitch/coarse=7;"
        "route/1/source=key_pressure; route/1/target=pitch/frequency; route/1/amount=1.5; route/1/layer=2;"
        "route/2/source=velocity; route/2/target=pitch/frequency; route/2/amount=-0.5; route/2/layer=2");
    player_press(player, 60);
    player_press(player, 84);
    player_midi(player, 0xA0, 84, 127);
    Sound sound = player_hear(player, 0.3, 1);
    static const int keys[] = {60, 84, 61, 103};
    for (int i = 0; i < 4; i++)
        assert_near(tone_db(sound, key_hz(keys[i])), -20, 0.1);
    player_free(player);
}

TEST(a_route_widens_the_table)
{
    static const char *const sources[] = {"off", "wheel", "key"};
    static const double octaves[] = {0, 1, 3};
    for (int i = 0; i < 3; i++) {
        Player *player = player_new("pitch_lfo/wheel=0; route/1/target=pad/bandwidth; route/1/amount=1");
        player_set(player, "route/1/source=%s", sources[i]);
        player_press(player, 105);
        player_control(player, 1, 127);
        Spectrum spectrum = spectrum_of(player_hear(player, 0.2, 5), true);
        assert_near(band_spread_hz(spectrum, 2500, 4500) / (880 * (exp2(20 * exp2(octaves[i]) / 1200) - 1)),
                    1, 0.15);
        spectrum_free(spectrum);
        player_free(player);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(mono_plays_the_last_key_and_falls_back_with_a_new_attack),
        cmocka_unit_test(legato_changes_only_the_pitch_while_keys_overlap),
        cmocka_unit_test(in_legato_a_key_after_the_pedal_has_lifted_starts_a_new_attack),
        cmocka_unit_test(portamento_glides_evenly_when_it_should),
        cmocka_unit_test(controllers_5_65_and_84_drive_portamento),
        cmocka_unit_test(detune_fixed_pitch_and_offset),
        cmocka_unit_test(width_narrows_to_mono_at_the_same_level),
        cmocka_unit_test(random_pan_places_each_note_anew_and_the_velocity_curve_bends_the_level),
        cmocka_unit_test(each_source_moves_its_target_and_leaves_the_setting),
        cmocka_unit_test(routes_add_up_for_each_voice_and_heed_their_layer),
        cmocka_unit_test(a_route_widens_the_table),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
