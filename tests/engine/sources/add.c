/* The additive source. */
#include <math.h>

#include "control/synth.h"
#include "support/player.h"

#define ADD "source=add; amp_env/attack=0; amp_env/release=0.02; master/limiter=off;"

static Sound hold(Player *player, int key, double seconds)
{
    player_clear(player);
    player_press(player, key);
    return player_hear(player, 0.05, seconds);
}

TEST(a_plain_oscillator_has_the_level_and_pitch_of_a_pad)
{
    Player *player = player_new(ADD "add/1/pitch/coarse=7; pitch/fine=30");
    player_bend(player, 0.5);
    Sound sound = hold(player, 60, 0.3);
    assert_pitch(pitch_hz(sound), key_hz(68.3));
    assert_near(level_db(sound), -20, 0.05);
    player_control(player, 7, 64);
    assert_near(level_db(player_hear(player, 0.1, 0.2)), -20 + 40 * log10(64.0 / 127), 0.05);
    player_set(player, "add/1/pitch/key_track=0; add/1/pitch/bend=0");
    assert_pitch(pitch_hz(hold(player, 30, 0.3)), key_hz(76.3));
    player_free(player);
}

TEST(a_saw_keeps_its_energy_on_its_harmonics_on_every_key)
{
    Player *player = player_new(ADD "add/1/wave=saw");
    double worst = 0;
    for (int key = 21; key <= 108; key += IS_EMULATED ? 29 : 1) {
        Spectrum spectrum = spectrum_of(hold(player, key, key < 45 ? 1.4 : 0.35), true);
        double hz = key_hz(key), guard = (WINDOW_BINS + 1) * spectrum.bin_hz, stray = 0;
        for (int n = 0; n * hz + guard < 20000; n++)
            stray += band_power(spectrum, fmax(20, n * hz + guard), fmin(20000, (n + 1) * hz - guard));
        worst = fmax(worst, stray / band_power(spectrum, 20, 20000));
        spectrum_free(spectrum);
    }
    printf("# additive saw, worst key: %.1f dB\n", 10 * log10(worst));
    assert_below(10 * log10(worst), -70);
    player_free(player);
}

/* The carrier is at 3,520 Hz and the modulator at 220 Hz, so no sideband folds onto another. */
static void expect_bessel(const char *settings, double index)
{
    Player *player = player_new(ADD);
    player_set(player, "%s", settings);
    Sound sound = hold(player, 105, 0.5);
    for (int n = -7; n <= 7; n++)
        if (fabs(jn(n, index)) > 0.003)
            assert_near(tone_db(sound, 3520 + 220 * n), -20 + 20 * log10(fabs(jn(n, index))), 0.1);
    player_free(player);
}

TEST(sidebands_have_the_bessel_values)
{
    expect_bessel("add/1/modulator/type=phase; add/1/modulator/ratio=1/16; add/1/modulator/index=0.7", 0.7);
    expect_bessel("add/1/modulator/type=phase; add/1/modulator/ratio=0.5; add/1/modulator/fixed=on; "
                  "add/1/modulator/index=4.5",
                  4.5);
    expect_bessel("add/1/modulator/type=frequency; add/1/modulator/ratio=1/16; add/1/modulator/index=0.125",
                  2);
    expect_bessel("add/1/pitch/coarse=-48; add/1/amp/volume=-90; add/3/modulator/type=phase; "
                  "add/3/modulator/from=1; add/3/modulator/index=3",
                  3);
}

TEST(cc_76_scales_the_modulation)
{
    Player *player =
        player_new(ADD "add/1/modulator/type=phase; add/1/modulator/ratio=1/16; add/1/modulator/index=3");
    player_control(player, 76, 32);
    assert_near(tone_db(hold(player, 105, 0.5), 3520), -20 + 20 * log10(j0(1.5)), 0.1);
    player_free(player);
}

TEST(morph_ring_and_pulse_make_their_spectra)
{
    Player *player =
        player_new(ADD "add/1/modulator/type=morph; add/1/modulator/ratio=0.25; add/1/modulator/mix=0.25");
    Sound sound = hold(player, 69, 0.5);
    assert_near(tone_db(sound, 440), -20 + 20 * log10(0.75), 0.05);
    assert_near(tone_db(sound, 110), -20 + 20 * log10(0.25), 0.05);
    player_set(player, "add/1/modulator/type=ring; add/1/modulator/mix=1");
    sound = hold(player, 69, 0.5);
    assert_below(tone_db(sound, 440), -90);
    assert_near(tone_db(sound, 330), -26.02, 0.05);
    assert_near(tone_db(sound, 550), -26.02, 0.05);
    player_set(
        player,
        "add/1/modulator/type=pulse; add/1/wave=saw; add/1/modulator/index=0; add/1/modulator/width=0.25");
    sound = hold(player, 69, 0.5);
    assert_below(tone_db(sound, 4 * 440), -90);
    assert_near(tone_db(sound, 3 * 440) - tone_db(sound, 440), -20 * log10(3), 0.05);
    player_free(player);
}

TEST(unison_spreads_in_pitch_and_across_the_sides_at_one_power)
{
    Player *player = player_new(ADD "add/1/unison/count=2; add/1/unison/spread=100; add/1/unison/vibrato=0");
    Sound sound = hold(player, 69, 0.5);
    assert_pitch(pitch_hz(sound), key_hz(68.5));
    assert_pitch(pitch_hz(player_right_of(player, sound)), key_hz(69.5));
    player_set(player, "add/1/unison/count=64; add/1/unison/stereo=0; add/1/unison/vibrato=0.3");
    assert_near(level_db(hold(player, 93, 2)), -20, 1);
    player_free(player);
}

TEST(an_oscillator_has_its_own_delay_pan_envelope_and_filter)
{
    Player *player = player_new(ADD "amp_env/release=2; add/2/pitch/coarse=12; add/2/delay=0.2; "
                                    "add/2/amp/pan=1; add/2/amp_env/release=0.01;"
                                    "add/2/filter/type=lowpass; add/2/filter/cutoff=880; add/2/filter/q=2");
    assert_below(tone_db(player_right_of(player, hold(player, 69, 0.14)), 880), -90);
    Sound sound = player_hear(player, 0.1, 0.2);
    assert_below(tone_db(sound, 880), -90);
    assert_near(tone_db(player_right_of(player, sound), 880), -20 + 3.01 + 6.02, 0.1);
    player_lift(player, 69);
    sound = player_right_of(player, player_hear(player, 0.03, 0.1));
    assert_below(tone_db(sound, 880), -90);
    assert_near(tone_db(sound, 440), -21.6, 0.3);
    player_free(player);
}

TEST(an_oscillator_can_skip_the_layers_filter)
{
    Player *player = player_new(
        ADD "filter/type=highpass; filter/cutoff=20000; add/2/pitch/coarse=12; add/2/bypass_filter=on");
    Sound sound = hold(player, 69, 0.2);
    assert_below(tone_db(sound, 440), -80);
    assert_near(tone_db(sound, 880), -20, 0.05);
    player_free(player);
}

TEST(the_noises_have_their_level_and_slope)
{
    for (int is_pink = 0; is_pink < 2; is_pink++) {
        Player *player = player_new(is_pink ? ADD "add/1/signal=pink" : ADD "add/1/signal=white");
        Sound sound = hold(player, 69, 8);
        Spectrum spectrum = spectrum_of(sound, true);
        assert_near(level_db(sound), -20, 0.5);
        assert_near(band_db(spectrum, 3200, 6400) - band_db(spectrum, 200, 400), is_pink ? 0 : 12, 1);
        spectrum_free(spectrum);
        player_free(player);
    }
}

TEST(resonance_stays_put_in_hz_and_random_phases_keep_the_spectrum)
{
    Player *player =
        player_new(ADD "add/1/wave=saw; add/1/harmonic_random=1; add/resonance=800 0, 880 20, 960 0");
    Sound sound = hold(player, 57, 0.3);
    assert_near(tone_db(sound, 880) - tone_db(sound, 220), 20 - 12.04, 0.1);
    sound = hold(player, 69, 0.3);
    assert_near(tone_db(sound, 880) - tone_db(sound, 440), 20 - 6.02, 0.1);
    double least = 1, most = 0;
    for (int note = 0; note < 8; note++) {
        least = fmin(least, peak_of(sound = hold(player, 57, 0.05)));
        most = fmax(most, peak_of(sound));
    }
    assert_above(most / least, 1.02);
    player_free(player);
}

/* Of the second of two equal harmonics over the first, on each of many notes. */
enum { LEVEL_NOTES = 96 };

static void draw_levels(const char *settings, double db[LEVEL_NOTES])
{
    Player *player = player_new(ADD "add/1/harmonics=1 1");
    player_set(player, "%s", settings);
    for (int note = 0; note < LEVEL_NOTES; note++) {
        player_clear(player);
        player_press(player, 69);
        Sound sound = player_hear(player, 0.02, 0.05);
        assert_near(level_db(sound), -20, 0.05);
        db[note] = tone_db(sound, 880) - tone_db(sound, 440);
    }
    player_free(player);
}

/* The logarithm of a random share has a deviation of 1, so that of a ratio of two has 12.3 dB. */
TEST(random_levels_differ_from_note_to_note_by_their_power_and_keep_the_total)
{
    double once[LEVEL_NOTES], twice[LEVEL_NOTES], sum = 0, squares = 0;
    draw_levels("add/1/level_random=0.5", once);
    draw_levels("add/1/level_random=1", twice);
    for (int note = 0; note < LEVEL_NOTES; note++) {
        assert_near(twice[note], 2 * once[note], 0.1);
        sum += twice[note];
        squares += twice[note] * twice[note];
    }
    assert_near(sum / LEVEL_NOTES, 0, 4);
    assert_near(sqrt(squares / LEVEL_NOTES), 12.3, 4);
}

/* sin 2x over sin x is 2 cos x, which is at most 2, and above 1 for two notes in three. */
TEST(random_levels_may_follow_a_comb)
{
    double db[LEVEL_NOTES], above = 0;
    draw_levels("add/1/level_random=1; add/1/level_comb=on", db);
    for (int note = 0; note < LEVEL_NOTES; note++) {
        assert_below(db[note], 6.05);
        above += db[note] > 0;
    }
    assert_near(above / LEVEL_NOTES, 2.0 / 3, 0.15);
}

TEST(the_highest_power_of_random_levels_leaves_a_full_note)
{
    double db[LEVEL_NOTES];
    draw_levels("add/1/level_random=120; add/1/level_comb=on", db);
    draw_levels("add/1/modulator/type=morph; add/1/modulator/mix=1; add/1/modulator/harmonics=1 1;"
                "add/1/modulator/level_random=120",
                db);
    double least = 0, most = 0;
    for (int note = 0; note < LEVEL_NOTES; note++) {
        least = fmin(least, db[note]);
        most = fmax(most, db[note]);
    }
    assert_below(least, -40);
    assert_above(most, 40);
}

TEST(an_edit_or_a_far_bend_moves_a_held_note_with_no_click)
{
    Player *player = player_new(ADD "bend_range=24");
    hold(player, 57, 0.1);
    player_set(player, "add/1/phases=120");
    assert_below(roughness(player_run(player, 0.1), 220), 1e-4);
    player_set(player, "add/1/harmonics=0 1");
    assert_pitch(pitch_hz(player_hear(player, 0.05, 0.2)), 440);
    player_bend(player, 1);
    assert_near(tone_db(player_hear(player, 0.1, 0.2), 1760), -20, 0.05);
    player_free(player);
}

TEST(every_voice_gets_all_its_oscillators_and_gives_them_back)
{
    Player *player = player_new(ADD "master/polyphony=100");
    for (int i = 1; i <= 8; i++)
        player_set(player, "add/%d/amp/volume=%d", i, i < 8 ? -90 : 0);
    for (int round = 0; round < 4; round++) {
        player_clear(player);
        for (int key = 20; key < 120; key++)
            player_press(player, key);
        assert_near(tone_db(player_hear(player, 0.02, 0.1), key_hz(119)), -20, 0.1);
    }
    player_free(player);
}

TEST(nrpns_reach_the_chosen_oscillator_of_the_chosen_layer)
{
    Player *player = player_new("layer/2/source=add");
    player_nrpn(player, 0, 1, -1);
    player_nrpn(player, 127, 2, -1);
    player_nrpn(player, 88 * 128 + 16, 127, -1);
    assert_near(player_get(player, "layer/2/add/3/unison/count"), 64, 0);
    assert_false(padloom_set(player->synth, "add/9/wave", "saw"));
    assert_says(player->said.text, "1 to 8");
    player_free(player);
}

TEST(its_memory_is_given_back_once_the_last_note_has_died)
{
    Player *player = player_new(ADD);
    for (int round = 0; round < 2; round++) {
        hold(player, 69, 0.05);
        player_set(player, "source=pad");
        assert_near(level_db(player_hear(player, 0.05, 0.1)), -20, 0.5);
        assert_above(player->synth->sync->block_count, 100);
        player_lift(player, 69);
        player_run(player, 0.2);
        padloom_poll(player->synth);
        assert_int_equal(player->synth->sync->block_count, 0);
        player_set(player, "source=add");
    }
    player_free(player);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_plain_oscillator_has_the_level_and_pitch_of_a_pad),
        cmocka_unit_test(a_saw_keeps_its_energy_on_its_harmonics_on_every_key),
        cmocka_unit_test(sidebands_have_the_bessel_values),
        cmocka_unit_test(cc_76_scales_the_modulation),
        cmocka_unit_test(morph_ring_and_pulse_make_their_spectra),
        cmocka_unit_test(unison_spreads_in_pitch_and_across_the_sides_at_one_power),
        cmocka_unit_test(an_oscillator_has_its_own_delay_pan_envelope_and_filter),
        cmocka_unit_test(an_oscillator_can_skip_the_layers_filter),
        cmocka_unit_test(the_noises_have_their_level_and_slope),
        cmocka_unit_test(resonance_stays_put_in_hz_and_random_phases_keep_the_spectrum),
        cmocka_unit_test(random_levels_differ_from_note_to_note_by_their_power_and_keep_the_total),
        cmocka_unit_test(random_levels_may_follow_a_comb),
        cmocka_unit_test(the_highest_power_of_random_levels_leaves_a_full_note),
        cmocka_unit_test(an_edit_or_a_far_bend_moves_a_held_note_with_no_click),
        cmocka_unit_test(every_voice_gets_all_its_oscillators_and_gives_them_back),
        cmocka_unit_test(nrpns_reach_the_chosen_oscillator_of_the_chosen_layer),
        cmocka_unit_test(its_memory_is_given_back_once_the_last_note_has_died),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
