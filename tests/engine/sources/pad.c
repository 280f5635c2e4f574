/* Edits under a held note. */
#include <math.h>

#include "support/player.h"

TEST(a_new_harmonic_fades_in_and_the_old_one_never_dips)
{
    Player *player = player_new("pad/bandwidth=0.1");
    player_press(player, 81);
    player_run(player, 0.1);
    player_set(player, "pad/harmonics=1 0 1");
    Sound sound = player_run(player, 0.2);
    for (int ms = 0; ms < 180; ms += 2) {
        assert_near(level_db(slice(sound, ms / 1000.0, 0.0125)), -20, 0.3);
        assert_between(tone_db(slice(sound, ms / 1000.0, 0.0125), 880), -23.3, -19.9);
    }
    assert_below(tone_db(slice(sound, 0, 0.01), 2640), -40);
    assert_near(tone_db(slice(sound, 0.1, 0.1), 2640), -23, 0.1);
    Spectrum spectrum = spectrum_of(slice(player_sound(player, LEFT), 0.05, 0.15), true);
    assert_below(band_db(spectrum, 5000, 20000), -100);
    spectrum_free(spectrum);
    player_free(player);
}

TEST(the_level_holds_between_tables_that_have_nothing_in_common)
{
    static const char *const edits[] = {"pad/harmonics=0 1", "pad/harmonics=1; pad/table_size=16384",
                                        "pad/table_size=524288", "pad/zones=5"};
    Player *player = player_new("pad/bandwidth=0.1");
    player_press(player, 81);
    player_run(player, 0.1);
    for (int i = 0; i < 4; i++) {
        player_set(player, "%s", edits[i]);
        Sound sound = player_run(player, 0.1);
        for (int ms = 0; ms < 80; ms += 2)
            assert_near(level_db(slice(sound, ms / 1000.0, 0.0125)), -20, 0.5);
    }
    player_free(player);
}

static double width_of_a7_hz(Player *player)
{
    Spectrum spectrum = spectrum_of(player_hear(player, 0.2, 5), true);
    double width_hz = band_spread_hz(spectrum, 2500, 4500);
    spectrum_free(spectrum);
    return width_hz;
}

TEST(controller_75_widens_a_held_note_and_leaves_the_setting)
{
    Player *player = player_new("pad/bandwidth=20");
    player_press(player, 105);
    double before_hz = width_of_a7_hz(player);
    player_control(player, 75, 127);
    assert_near(width_of_a7_hz(player) / before_hz, 8.3, 1.2);
    assert_true(player_get(player, "pad/bandwidth") == 20);
    player_control(player, 75, 64);
    assert_near(width_of_a7_hz(player) / before_hz, 1, 0.15);
    player_free(player);
}

TEST(no_control_clicks)
{
    static const char *const edits[] = {
        "amp/volume=-12",       "amp/pan=-0.9",     "volume=-6",           "pan=0.7",
        "patch/volume=6",       "master/volume=6",  "amp_env/sustain=0.4", "amp/width=0",
        "filter/type=lowpass",  "filter/cutoff=60", "filter/cutoff=9000",  "filter/q=4",
        "filter/type=highpass", "filter/type=off",  "amp_lfo/depth=6",     "amp_lfo/shape=square"};
    static const int controllers[][2] = {{7, 10}, {7, 127}, {11, 0},   {11, 127},
                                         {10, 0}, {74, 0},  {71, 127}, {121, 0}};
    Player *player = player_new("pad/bandwidth=0.1");
    player_press(player, 45);
    player_run(player, 0.5);
    for (size_t i = 0; i < sizeof edits / sizeof *edits; i++) {
        player_set(player, "%s", edits[i]);
        player_run(player, 0.1013);
    }
    player_set(player, "filter/type=lowpass; filter/cutoff=500; amp_lfo/depth=0");
    for (size_t i = 0; i < sizeof controllers / sizeof *controllers; i++) {
        player_control(player, controllers[i][0], controllers[i][1]);
        player_run(player, 0.1013);
    }
    /* A step in this sine would measure about 0.1. */
    Sound sound = player_sound(player, LEFT);
    assert_below(roughness(sound, 110), 0.002);
    assert_above(level_db(sound), -30);
    player_free(player);
}

TEST(held_notes_keep_their_patch_when_another_is_loaded)
{
    Player *player = player_new("pad/bandwidth=0.1");
    player_press(player, 69);
    player_run(player, 0.1);
    assert_true(padloom_load_patch(player->synth, 1,
                                   scratch_file("third.ini", "[pad]\nharmonics=0 0 1\nprofile=single")));
    assert_below(roughness(player_run(player, 0.2), 440), 1e-5);
    player_press(player, 57);
    Sound sound = player_hear(player, 0.05, 0.2);
    assert_near(tone_db(sound, 440), -20, 0.1);
    assert_near(tone_db(sound, 660), -20, 0.1);
    player_free(player);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_new_harmonic_fades_in_and_the_old_one_never_dips),
        cmocka_unit_test(the_level_holds_between_tables_that_have_nothing_in_common),
        cmocka_unit_test(controller_75_widens_a_held_note_and_leaves_the_setting),
        cmocka_unit_test(no_control_clicks),
        cmocka_unit_test(held_notes_keep_their_patch_when_another_is_loaded),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
