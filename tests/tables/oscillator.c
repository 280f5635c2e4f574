/* The steps from a base wave to partials. */
#include <math.h>

#include "control/synth.h"
#include "support/player.h"
#include "tables/partials.h"

static Partials partials;

static void find_partials(double hz, const char *settings)
{
    Player *player = player_new(settings);
    LayerValues values;
    assert_true(patch_layer_values(&player->synth->setup.patches[0], 0, &values));
    FftPlans *plans = fft_plans_new();
    assert_true(partials_find(&values, &(TableModulation){0}, hz, plans, &partials));
    fft_plans_free(plans);
    layer_values_free(&values);
    player_free(player);
}

/* Compares shapes: both are scaled to the same sum. */
static void compare_amplitudes(const char *settings, const double *expected, int count)
{
    find_partials(440, settings);
    double scale = 0, sum = 0;
    for (int i = 0; i < count; i++) {
        scale += expected[i];
        sum += partials.at[i].amplitude;
    }
    for (int i = 0; i < count; i++)
        if (!(fabs(partials.at[i].amplitude * scale / sum - expected[i]) < 0.002))
            fail_msg("%s: harmonic %d is %g, not %g", settings, i + 1, partials.at[i].amplitude * scale / sum,
                     expected[i]);
}

#define GIVES(settings, ...) \
    compare_amplitudes(settings, (double[]){__VA_ARGS__}, sizeof((double[]){__VA_ARGS__}) / sizeof(double))

TEST(resampling_gives_the_articles_arrays)
{
    static const float expected[3][17] = {{1, 1, 1.5F, 2, 1.5F, 1, 2, 3, 1.5F, 0, 0, 0, 0.5F, 1, 0.5F, 0},
                                          {1, 2, 1, 3, 0, 0, 1, 0},
                                          {1.5F, 2, 0, 0.5F}};
    const char *settings =
        "pad/harmonics=1 2 1 3 0 0 1 0; pad/resample=on; pad/base_frequency=440; pad/bandwidth=0.1";
    Player *player = player_new(settings);
    for (int octave = 0; octave < 3; octave++) {
        double hz = 220 << octave;
        find_partials(hz, settings);
        player_press(player, 57 + 12 * octave);
        Sound sound = player_hear(player, 0.05, 0.2);
        for (int n = 1; n <= 17; n++) {
            assert_near(partials.at[n - 1].amplitude, expected[octave][n - 1], 1e-6);
            double heard = pow(10, (tone_db(sound, n * hz) - tone_db(sound, hz)) / 20) * expected[octave][0];
            assert_near(heard, expected[octave][n - 1], 0.002);
        }
        player_clear(player);
    }
    player_free(player);
}

TEST(base_waves_have_their_fourier_series)
{
    GIVES("pad/wave=square", 1, 0, 1 / 3.0, 0, 0.2);
    GIVES("pad/wave=pulse; pad/wave_shape=0.25", 1, M_SQRT1_2, 1 / 3.0, 0, 0.2);
    GIVES("pad/wave=ramp", 1, 0, 1 / 9.0, 0, 0.04);
    GIVES("pad/wave=ramp; pad/wave_shape=0", 1, 0.5, 1 / 3.0);
    GIVES("pad/wave=trapezoid; pad/wave_shape=1", 1, 0, 1 / 3.0);
    GIVES("pad/wave=power", 1, 0.5, 1 / 3.0);
    GIVES("pad/wave=rectified", 0.5, 2 / (3 * M_PI), 0, 2 / (15 * M_PI));
    GIVES("pad/wave=arch", 1 / 3.0, 1 / 15.0, 1 / 35.0);
    GIVES("pad/wave=ellipse", j1(M_PI / 2), 0, fabs(j1(1.5 * M_PI)) / 3);
    GIVES("pad/wave=power_sine; pad/wave_shape=0.25", 1, 0, 0);
    GIVES("pad/wave=bent_sine", 1, 0, 0);
    GIVES("pad/wave=bent_hump", 0, 1, 0);
    GIVES("pad/wave=custom; pad/custom_wave=1 0, 0 0, 0.5 90", 1, 0, 0.5, 0);
}

TEST(copies_add_with_their_signs_and_phases)
{
    GIVES("pad/wave=saw; pad/harmonics=1 -0.5", 1, 0, 1 / 3.0, 0);
    GIVES("pad/wave=saw; pad/harmonics=1 0.5; pad/phases=0 180", 1, 0, 1 / 3.0, 0.5);
}

TEST(shaping_and_warping_match_theory)
{
    /* sin(2 sin x) and sin(x + sin 4x) have Bessel spectra. */
    GIVES("pad/shaper=sine; pad/shaper_drive=6.0206", j1(2), 0, jn(3, 2), 0, jn(5, 2));
    GIVES("pad/shaper=cubic; pad/shaper_drive=0", 1.125, 0, 0.125, 0, 0);
    GIVES("pad/shaper=clip; pad/shaper_drive=80", 1, 0, 1 / 3.0, 0, 0.2);
    GIVES("pad/warp=sine; pad/warp_ratio=4; pad/warp_depth=0.159155", j0(1), 0, j1(1), 0, j1(1), 0, jn(2, 1));
    GIVES("pad/modulation=sine; pad/modulation_ratio=4; pad/modulation_depth=0.159155", j0(1), 0, j1(1), 0,
          j1(1));
    GIVES("pad/wave=saw; pad/warp=repeat; pad/warp_ratio=2; pad/warp_depth=0", 0, 1, 0, 0.5);
    GIVES("pad/shaper=cubic; pad/shaper_drive=0; pad/shift=1; pad/shift_first=on", 0, 1.125, 0, 0, 0, 0.125);
    GIVES("pad/shaper=cubic; pad/shaper_drive=0; pad/shift=1", 0, 1.125, 0, 0.125, 0, 0);
}

#define FLAT "pad/harmonics=1 1 1 1;"

TEST(harmonic_filters_and_adjustments_weigh_by_number)
{
    GIVES(FLAT "pad/harmonic_filter=lowpass; pad/harmonic_cutoff=2; pad/harmonic_slope=6.0206", 0.8944,
          M_SQRT1_2, 0.5547);
    GIVES(FLAT "pad/harmonic_filter=highpass; pad/harmonic_cutoff=2.5; pad/harmonic_slope=200", 0, 0, 1, 1);
    GIVES(FLAT "pad/harmonic_filter=bandstop; pad/harmonic_cutoff=2; pad/harmonic_slope=6.0206", 0.8321, 0,
          0.6402);
    GIVES(FLAT "pad/harmonic_filter=comb; pad/harmonic_cutoff=2; pad/harmonic_gain=-20", 0.1, 1, 0.1, 1);
    GIVES(FLAT "pad/harmonic_filter=single; pad/harmonic_cutoff=3; pad/harmonic_gain=20", 0.1, 0.1, 1, 0.1);
    GIVES(FLAT "pad/harmonic_filter=drawn; pad/harmonic_curve=0 -20", 1, 0.1, 0.1, 0.1);
    GIVES("pad/wave=saw; pad/adjust=power; pad/adjust_power=2", 1, 0.25, 1 / 9.0);
    GIVES("pad/wave=saw; pad/adjust=gate; pad/adjust_level=-8", 1, 0.5, 0);
    GIVES("pad/wave=saw; pad/adjust=limit; pad/adjust_level=-6.0206", 1, 1, 2 / 3.0);
    GIVES(FLAT "pad/multiples=odd; pad/multiples_amount=0.5", 1, 0.5, 1, 0.5);
    GIVES("pad/harmonics=1 0.5; pad/multiples=copy", 0, 1, 0, 0.5);
    GIVES("pad/harmonics=1 0 1; pad/resample=linear; pad/base_frequency=220", 1.5, 0.5, 0);
    GIVES(FLAT "pad/resonance=440 0, 1760 -20", 1, 0.3162, 0.1613, 0.1);
    GIVES(FLAT "pad/resonance=440 -20, 880 0; pad/protect_fundamental=on", 1, 1, 1, 1);
}

TEST(position_laws_follow_their_formulas)
{
    static const struct {
        const char *settings;
        double fifth;
    } cases[] = {
        {"pad/stretch=1.5", 11.1803},
        {"pad/positions=stiff; pad/position_amount=0.01", 5.5624},
        {"pad/positions=bend; pad/position_amount=0.5; pad/position_shape=3", 6},
        {"pad/positions=compress; pad/position_shape=0.5", 3},
        {"pad/positions=expand; pad/position_amount=1; pad/position_shape=2", 2.6},
        {"pad/positions=wave; pad/position_amount=0.3; pad/position_shape=0.125", 5.3},
        {"pad/positions=curve; pad/position_amount=0.1", 6.28},
        {"pad/positions=offset; pad/position_amount=1", 3},
        {"pad/ratios=1 2 3 4 7.4; pad/position_snap=0.5", 7.2},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        find_partials(440, cases[i].settings);
        assert_near(partials.at[4].ratio, cases[i].fifth, 1e-3);
    }
}

static double strongest_hz(Player *player)
{
    return pitch_hz(player_hear(player, 0.2, 0.5));
}

TEST(the_resonance_stays_put_across_keys_and_follows_controllers_77_and_78)
{
    Player *player = player_new("pad/wave=saw; pad/bandwidth=0.1; pad/resonance=800 -60, 1100 0, 1500 -60");
    player_press(player, 33);
    assert_near(strongest_hz(player), 1100, 1);
    player_clear(player);
    player_press(player, 45);
    assert_near(strongest_hz(player), 1100, 1);
    Sound sound = player_run(player, 0.5);
    double skirt_db = tone_db(sound, 1210) - tone_db(sound, 1100);
    player_control(player, 78, 127);
    sound = player_hear(player, 0.2, 0.5);
    assert_near(tone_db(sound, 1210) - tone_db(sound, 1100), skirt_db / 2, 1.5);
    player_control(player, 77, 127);
    assert_near(strongest_hz(player), 1100 * exp2(1.5), 60);
    player_free(player);
}

TEST(a_vowel_has_its_formants)
{
    Player *player = player_new("pad/wave=saw; pad/bandwidth=0.1; pad/vowel=a; pad/singer=tenor");
    player_press(player, 33);
    assert_near(strongest_hz(player), 650, 30);
    player_set(player, "pad/vowel=i");
    Sound sound = player_hear(player, 0.2, 0.5);
    assert_near(pitch_hz(sound), 290, 30);
    assert_near(tone_db(sound, 1870) - tone_db(sound, 275), -15, 2);
    assert_below(tone_db(sound, 1100) - tone_db(sound, 1870), -20);
    player_free(player);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(resampling_gives_the_articles_arrays),
        cmocka_unit_test(base_waves_have_their_fourier_series),
        cmocka_unit_test(copies_add_with_their_signs_and_phases),
        cmocka_unit_test(shaping_and_warping_match_theory),
        cmocka_unit_test(harmonic_filters_and_adjustments_weigh_by_number),
        cmocka_unit_test(position_laws_follow_their_formulas),
        cmocka_unit_test(the_resonance_stays_put_across_keys_and_follows_controllers_77_and_78),
        cmocka_unit_test(a_vowel_has_its_formants),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
