/* A pad layer's second spectrum, and each voice's way between the two. */
#include <math.h>

#include "support/player.h"

/* From the first harmonic alone to the third. */
#define FIRST_TO_THIRD STEADY "; pad/table_size=16384; pad/harmonics=1; pad/morph_harmonics=0 0 1;"

static double stereo_db(const Player *player, Sound left)
{
    return 10 *
           log10((pow(10, level_db(left) / 10) + pow(10, level_db(player_right_of(player, left)) / 10)) / 2);
}

static void expect_only_one_note_to_morph(Player *player)
{
    Sound sound = player_hear(player, 0.1, 0.5);
    assert_near(tone_db(sound, 3 * key_hz(60)), -20, 0.1);
    assert_below(tone_db(sound, key_hz(60)), -100);
    assert_near(tone_db(sound, key_hz(64)), -20, 0.1);
    assert_below(tone_db(sound, 3 * key_hz(64)), -100);
    player_free(player);
}

TEST(pressure_on_one_of_two_keys_morphs_that_note_alone)
{
    for (int is_mpe = 0; is_mpe < 2; is_mpe++) {
        Player *player =
            player_new(FIRST_TO_THIRD
                       "amp/velocity=0; route/1/source=pressure; route/1/target=pad/morph; route/1/amount=1");
        if (is_mpe)
            player_rpn(player, 6, 15, -1);
        SEND(player, 0x90 + is_mpe, 60, 100);
        SEND(player, 0x90 + 2 * is_mpe, 64, 100);
        assert_below(tone_db(player_hear(player, 0.05, 0.3), 3 * key_hz(60)), -100);
        if (is_mpe)
            SEND(player, 0xD1, 127);
        else
            SEND(player, 0xA0, 60, 127);
        expect_only_one_note_to_morph(player);
    }
}

/* The pairs run from nearly alike to nothing in common. One is opposite in phase. */
static const char *const pairs[] = {
    "pad/wave=saw; pad/morph_wave=square",
    "pad/wave=saw; pad/morph_bandwidth=120",
    "pad/wave=saw; pad/bandwidth=0.1; pad/morph_bandwidth=60",
    "pad/wave=saw; pad/vowel=a; pad/morph_vowel=i",
    "pad/harmonics=1 0 1; pad/morph_harmonics=0 1 0 1",
    "pad/harmonics=1 1 1 1; pad/morph_ratios=1.2 2.76 5.4 8.9",
    "pad/wave=saw; pad/morph_stretch=1.02",
    "pad/wave=saw; pad/morph_mode=continuous",
    "pad/bandwidth=0.1; pad/harmonics=1 1; pad/morph_phases=180 180",
    "pad/wave=saw; pad/morph_bandwidth=200; amp/width=0",
};

/* Each note is measured over whole loops, as a PADsynth tone's level wanders within one. */
TEST(the_level_stays_within_one_and_a_half_decibels_along_the_morph)
{
    for (size_t pair = 0; pair < sizeof pairs / sizeof *pairs; pair++) {
        for (int key = 45; key <= 81; key += 36) {
            Player *player = player_new("pad/table_size=16384; amp_env/attack=0");
            player_set(player, "%s", pairs[pair]);
            player_press(player, key);
            double lowest = 0, highest = -200;
            for (int step = 0; step <= 8; step++) {
                player_set(player, "pad/morph=%g", step / 8.0);
                double level = stereo_db(player, player_hear(player, 0.05, 16384.0 / RATE));
                lowest = fmin(lowest, level);
                highest = fmax(highest, level);
            }
            if (!(highest - lowest < 1.5 && lowest > -22))
                fail_msg("%s, key %d: from %.2f to %.2f dB", pairs[pair], key, lowest, highest);
            player_free(player);
        }
    }
}

TEST(the_ends_of_the_morph_sound_as_each_spectrum_does_by_itself)
{
    static const char *const alone[] = {"pad/vowel=a", "pad/vowel=u; pad/bandwidth=70"};
    for (int end = 0; end < 2; end++) {
        Player *players[2] = {player_new(alone[end]),
                              player_new("pad/vowel=a; pad/morph_vowel=u; pad/morph_bandwidth=70")};
        player_set(players[1], "pad/morph=%d", end);
        for (int i = 0; i < 2; i++) {
            player_set(players[i], "pad/wave=saw; pad/table_size=16384");
            player_press(players[i], 55);
            player_run(players[i], 0.2);
        }
        assert_above(level_db(player_sound(players[0], LEFT)), -30);
        for (size_t frame = 0; frame < players[0]->frames; frame++)
            assert_near(players[1]->channels[LEFT][frame], players[0]->channels[LEFT][frame], 1e-5);
        player_free(players[0]);
        player_free(players[1]);
    }
}

/* A smooth sweep has sidebands near each harmonic. Steps would repeat them at multiples of the control rate,
 * 750 Hz, so everything further than 500 Hz from a harmonic counts. */
TEST(a_full_sweep_at_ten_hertz_leaves_no_zipper_noise)
{
    static const char *const sweeps[] = {"", "mod_lfo/1/start=continuous", "mod_lfo/1/shape=triangle"};
    for (int i = 0; i < 3; i++) {
        Player *player = player_new(
            FIRST_TO_THIRD "pitch/frequency=2000; pitch/key_track=0; pad/morph=0.5; mod_lfo/1/rate=10;"
                           "route/1/source=lfo1; route/1/target=pad/morph; route/1/amount=0.5");
        player_set(player, "%s", sweeps[i]);
        player_press(player, 69);
        Sound sound = player_hear(player, 0.2, 1);
        assert_above(tone_db(sound, 2010), -35);
        Spectrum spectrum = spectrum_of(sound, true);
        double noise = band_power(spectrum, 0, 1500) + band_power(spectrum, 2500, 5500) +
                       band_power(spectrum, 6500, 24000);
        assert_below(10 * log10(noise) - level_db(sound), -80);
        spectrum_free(spectrum);
        player_free(player);
    }
}

TEST(a_live_synth_morphs_with_no_control_thread_and_so_with_no_new_table)
{
    Player *player =
        player_new_as(PADLOOM_LIVE, RATE, 1,
                      FIRST_TO_THIRD "amp/velocity=0; route/1/source=wheel; route/1/target=pad/morph;"
                                     "route/1/amount=1; pitch_lfo/wheel=0");
    padloom_wait_for_tables(player->synth);
    enum { FRAMES = 8192 };
    static float left[FRAMES], right[FRAMES];
    const PadloomMidiEvent events[] = {{0, 3, (const uint8_t[]){0x90, 69, 100}},
                                       {64, 3, (const uint8_t[]){0xB0, 1, 127}}};
    padloom_process(player->synth, events, 2, left, right, FRAMES);
    padloom_process(player->synth, NULL, 0, left, right, FRAMES);
    assert_near(tone_db((Sound){left, FRAMES, RATE}, 1320), -20, 0.1);
    padloom_poll(player->synth);
    assert_near(player_get(player, "status/building"), 0, 0);
    player_free(player);
}

TEST(what_the_second_spectrum_leaves_out_follows_edits_to_the_first)
{
    Player *player = player_new(FIRST_TO_THIRD "pad/morph=1");
    player_press(player, 69);
    player_set(player, "pad/stretch=1.1");
    assert_near(player_get(player, "pad/morph_stretch"), 1.1, 1e-6);
    assert_near(pitch_hz(player_hear(player, 0.2, 0.5)), 440 * pow(3, 1.1), 3);
    player_set(player, "pad/morph_stretch=1; pad/stretch=1.2");
    assert_near(pitch_hz(player_hear(player, 0.2, 0.5)), 1320, 0.1);
    player_free(player);
}

TEST(a_held_note_gains_a_second_spectrum_and_crosses_zones_with_it_at_an_even_level)
{
    Player *player = player_new(STEADY "; pad/table_size=16384; pad/morph=0.5; bend_range=12");
    player_press(player, 69);
    player_run(player, 0.1);
    player_set(player, "pad/morph_harmonics=0 0 1");
    for (int step = 0; step <= 40; step++) {
        player_bend(player, step < 10 ? 0 : (step - 10) / 30.0);
        assert_near(level_db(player_run(player, 0.02)), -20, 1);
    }
    Sound sound = player_hear(player, 0.1, 0.3);
    assert_near(tone_db(sound, 880), -23, 0.2);
    assert_near(tone_db(sound, 2640), -23, 0.2);
    player_free(player);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pressure_on_one_of_two_keys_morphs_that_note_alone),
        cmocka_unit_test(the_level_stays_within_one_and_a_half_decibels_along_the_morph),
        cmocka_unit_test(the_ends_of_the_morph_sound_as_each_spectrum_does_by_itself),
        cmocka_unit_test(a_full_sweep_at_ten_hertz_leaves_no_zipper_noise),
        cmocka_unit_test(a_live_synth_morphs_with_no_control_thread_and_so_with_no_new_table),
        cmocka_unit_test(what_the_second_spectrum_leaves_out_follows_edits_to_the_first),
        cmocka_unit_test(a_held_note_gains_a_second_spectrum_and_crosses_zones_with_it_at_an_even_level),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
