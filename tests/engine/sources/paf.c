/* The phase-aligned formant source. */
#include <math.h>

#include "support/player.h"

#define PAF "source=paf; amp_env/attack=0; amp_env/release=0.02; master/limiter=off;"

static Sound hold(Player *player, int key)
{
    player_clear(player);
    player_press(player, key);
    return player_hear(player, 10 / key_hz(key), fmax(0.1, 20 / key_hz(key)));
}

/* The pulse's harmonic n: exp(-b^2 / 2) I_n(b^2 / 2) for gauss, and a geometric series for cauchy. */
static double sideband(bool is_cauchy, double b, int n)
{
    double order = fabs((double)n), root = sqrt(1 + b * b), sum = 0;
    if (is_cauchy)
        return pow((root - 1) / (root + 1), order) / root;
    for (int m = 0; m < 400; m++)
        sum += exp((2 * m + order) * log(b * b / 4) - lgamma(m + 1) - lgamma(m + order + 1) - b * b / 2);
    return sum;
}

static double partial(bool is_cauchy, double quotient, double b, int n)
{
    int k = (int)quotient;
    double q = quotient - k;
    return (1 - q) * (sideband(is_cauchy, b, n - k) + sideband(is_cauchy, b, n + k)) +
           q * (sideband(is_cauchy, b, n - k - 1) + sideband(is_cauchy, b, n + k + 1));
}

static int strongest_harmonic(Sound sound, double hz)
{
    return (int)lround(pitch_hz(sound) / hz);
}

TEST(the_spectrum_has_the_closed_form_and_peaks_at_the_centre_on_any_key)
{
    double worst = 0, worst_stray = -200;
    for (int is_cauchy = 0; is_cauchy < 2; is_cauchy++) {
        Player *player = player_new(PAF "paf/center=2300; paf/bandwidth=400; paf/correction=off");
        player_set(player, "paf/shape=%s", is_cauchy ? "cauchy" : "gauss");
        for (int key = 21; key <= 97; key += IS_EMULATED ? 38 : 4) {
            double hz = key_hz(key), quotient = 2300 / hz, b = 400 / hz;
            Sound sound = hold(player, key);
            int nearest = (int)lround(quotient);
            for (int n = 1; n * hz < 6000; n += key < 40 ? 3 : 1) {
                double amplitude = partial(is_cauchy, quotient, b, n);
                if (amplitude > 0.01 * partial(is_cauchy, quotient, b, nearest))
                    worst = fmax(worst, fabs(tone_db(sound, n * hz) + 20 - 20 * log10(amplitude)));
            }
            double peak_db = tone_db(sound, nearest * hz) + 0.01;
            assert_true(tone_db(sound, (nearest + 1) * hz) < peak_db &&
                        tone_db(sound, (nearest - 1) * hz) < peak_db);
            worst_stray = fmax(worst_stray, stray_db(sound, hz));
        }
        player_free(player);
    }
    printf("# worst partial: %.2f dB; off the harmonics: %.1f dB\n", worst, worst_stray);
    assert_below(worst, 0.2);
    assert_below(worst_stray, -80);
}

TEST(the_widest_formant_does_not_fold_back)
{
    Player *player = player_new(PAF "paf/center=9000; paf/bandwidth=10000; paf/shape=cauchy");
    for (int key = 60; key <= 108; key += 12)
        assert_below(stray_db(hold(player, key), key_hz(key)), -70);
    player_free(player);
}

/* A step in the wave would spread over the whole spectrum, at about -60 dB here. */
TEST(a_sweep_or_a_leap_of_the_centre_makes_no_click)
{
    static const char *const shapes[] = {"sine", "square"};
    for (int i = 0; i < 2; i++) {
        Player *player = player_new(PAF "paf/bandwidth=60; paf/center_lfo=1; filter_lfo/rate=7");
        player_set(player, "filter_lfo/shape=%s", shapes[i]);
        hold(player, 45);
        Spectrum spectrum = spectrum_of(player_run(player, 1), true);
        assert_above(band_db(spectrum, 1300, 1800), -30);
        assert_below(band_db(spectrum, 8000, 20000), -85);
        spectrum_free(spectrum);
        player_free(player);
    }
}

TEST(each_correction_keeps_what_it_says)
{
    Player *player = player_new(PAF "paf/center=4400");
    for (int bandwidth = 10; bandwidth < 2000; bandwidth *= 3) {
        for (int is_cauchy = 0; is_cauchy < 2; is_cauchy++) {
            player_set(player, "paf/bandwidth=%d; paf/shape=%s; paf/correction=power", bandwidth,
                       is_cauchy ? "cauchy" : "gauss");
            assert_near(level_db(hold(player, 45)), -20, 0.25);
            player_set(player, "paf/correction=partial");
            double b = bandwidth / 110.0;
            assert_near(tone_db(hold(player, 45), 4400),
                        -20 + 20 * log10((1 + b) * sideband(is_cauchy, b, 0)), 0.1);
        }
    }
    player_free(player);
}

TEST(four_formants_have_their_levels_and_shift_together)
{
    Player *player = player_new(PAF "paf/formants=4; paf/shift=-35; paf/center=1320; paf/2/center=2640; "
                                    "paf/3/center=3960; paf/4/center=5280");
    hold(player, 57);
    Sound sound = player_run(player, 0.5);
    double first_db = tone_db(sound, 1320 - 35);
    assert_below(tone_db(sound, 1320), -90);
    const double levels[] = {0, -6, -18, -24};
    for (int i = 1; i < 4; i++)
        assert_near(tone_db(sound, 1320 * (i + 1) - 35) - first_db, levels[i], 0.1);
    player_set(player, "paf/formants=3");
    assert_below(tone_db(hold(player, 57), 5280 - 35), -90);
    player_free(player);
}

TEST(the_envelope_and_routes_move_the_centre_and_the_bandwidth)
{
    Player *player =
        player_new(PAF "paf/center=1100; paf/bandwidth=100; paf/correction=off; filter_env/sustain=1;"
                       "paf/center_env=1; paf/bandwidth_env=2; route/1/source=wheel;"
                       "route/1/target=paf/center; route/1/amount=1");
    assert_near(tone_db(hold(player, 57), 2200), -20 + 20 * log10(sideband(false, 400 / 220.0, 0)), 0.1);
    player_control(player, 1, 127);
    assert_int_equal(strongest_harmonic(hold(player, 57), 220), 20);
    player_set(player, "paf/center=20");
    assert_int_equal(strongest_harmonic(hold(player, 81), 880), 1);
    player_free(player);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_spectrum_has_the_closed_form_and_peaks_at_the_centre_on_any_key),
        cmocka_unit_test(the_widest_formant_does_not_fold_back),
        cmocka_unit_test(a_sweep_or_a_leap_of_the_centre_makes_no_click),
        cmocka_unit_test(each_correction_keeps_what_it_says),
        cmocka_unit_test(four_formants_have_their_levels_and_shift_together),
        cmocka_unit_test(the_envelope_and_routes_move_the_centre_and_the_bandwidth),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
