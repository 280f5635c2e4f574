/* Tuning and cleanness across the keyboard. */
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "control/synth.h"
#include "engine/state.h"
#include "support/player.h"

enum { ANALYSIS_FRAMES = 1 << 17, KEY_STEP = IS_EMULATED ? 29 : 1 };

TEST(every_key_is_in_tune_at_every_rate)
{
    static const int rates[] = {22050, 44100, 48000, 96000, 192000};
    double worst = 0;
    for (int i = 0; i < 5; i++) {
        Player *player = player_new_as(PADLOOM_OFFLINE, rates[i], 1, "pad/bandwidth=0.1");
        for (int key = 21; key <= 108; key += KEY_STEP) {
            player_press(player, key);
            double cents =
                cents_between(pitch_hz(player_hear(player, 0.02, key < 48 ? 0.6 : 0.2)), key_hz(key));
            assert_near(cents, 0, 0.5);
            worst = fmax(worst, fabs(cents));
            player_clear(player);
        }
        player_free(player);
    }
    print_message("# worst tuning: %.3f cent\n", worst);
}

/* Checks that the first harmonics fall as n to the power of `-slope`, and returns the share of the energy
 * that lies off all harmonics, in dB. */
static double measure(Player *player, double hz, double slope, int checked)
{
    player_run(player, 0.1);
    Spectrum spectrum = spectrum_of(player_run_frames(player, ANALYSIS_FRAMES), true);
    double off = 0, from_hz = 20, first_db = 0;
    for (int n = 1; from_hz < 20000; n++) {
        double margin_hz = WINDOW_BINS * spectrum.bin_hz + n * hz * (exp2(0.2 / 1200) - 1);
        off += band_power(spectrum, from_hz, fmin(n * hz - margin_hz, 20000));
        from_hz = n * hz + margin_hz;
        double db = band_db(spectrum, n * hz - margin_hz, from_hz);
        first_db = n == 1 ? db : first_db;
        double error_db = db - first_db + 20 * slope * log10(n);
        if (n <= checked && n * hz <= 16000 && !(fabs(error_db) <= 1))
            fail_msg("harmonic %d of %g Hz is %g dB off", n, hz, error_db);
    }
    double share_db = 10 * log10(off / band_power(spectrum, 20, 20000));
    spectrum_free(spectrum);
    return share_db;
}

TEST(a_saw_is_pure_on_every_key)
{
    Player *player = player_new("pad/wave=saw; pad/bandwidth=0.1");
    double worst = -200;
    for (int key = 21; key <= 108; key += KEY_STEP) {
        player_press(player, key);
        worst = fmax(worst, measure(player, key_hz(key), 1, INT_MAX));
        player_clear(player);
    }
    assert_below(worst, -110);
    print_message("# worst impurity: %.1f dB\n", worst);
    player_free(player);
}

/* The highest keys are the worst. */
TEST(a_saw_is_pure_on_every_kernel)
{
    for (int i = 0; kernel_available(i); i++) {
        setenv("PADLOOM_KERNEL", kernel_available(i)->name, 1);
        Player *player = player_new("pad/wave=saw; pad/bandwidth=0.1");
        unsetenv("PADLOOM_KERNEL");
        for (int key = 108; key >= 96; key -= KEY_STEP) {
            player_press(player, key);
            assert_below(measure(player, key_hz(key), 1, INT_MAX), -110);
            player_clear(player);
        }
        player_free(player);
    }
}

TEST(a_saw_is_pure_when_bent_near_and_far)
{
    static const double bends[] = {1, -1, 2, -2, 0.37, 12, -7, 23.5};
    Player *player = player_new("pad/wave=saw; pad/bandwidth=0.1");
    double worst = -200;
    for (int key = 21; key <= 108; key += KEY_STEP) {
        double bend = bends[key % 8];
        if (key + bend < 21 || key + bend > 112)
            bend = -bend;
        player_set(player, "bend_range=%g", bend);
        player_bend(player, 0);
        player_press(player, key);
        player_run(player, 0.02);
        player_bend(player, 1);
        worst = fmax(worst, measure(player, key_hz(key + bend), 1, INT_MAX));
        player_clear(player);
    }
    assert_below(worst, -110);
    print_message("# worst impurity when bent: %.1f dB\n", worst);
    player_free(player);
}

/* The steeper slopes leave some zones or all of them to the short interpolator, and some only just. */
TEST(a_dull_table_is_as_pure_with_fewer_taps)
{
    int tried[INTERPOLATOR_COUNT] = {0};
    double worst = -200;
    for (int halves = 3; halves <= 8; halves++) {
        double slope = halves / 2.0;
        char levels[1024] = "1";
        for (int n = 2; n <= 64; n++)
            snprintf(levels + strlen(levels), sizeof levels - strlen(levels), " %.3g", pow(n, -slope));
        Player *player = player_new("pad/wave=sine; pad/bandwidth=0.1");
        player_set(player, "pad/harmonics=%s", levels);
        for (int key = 33; key <= 108; key += IS_EMULATED ? 37 : 5) {
            player_press(player, key);
            worst = fmax(worst, measure(player, key_hz(key), slope, 8));
            tried[player->synth->sync->engine->pool.voices[0]->source.playing.table->interpolator]++;
            player_clear(player);
        }
        player_free(player);
    }
    assert_above(tried[INTERPOLATOR_SHORT], 4);
    assert_above(tried[INTERPOLATOR_LONG], 4);
    assert_below(worst, -110);
    print_message("# worst impurity of dull tables: %.1f dB\n", worst);
}

TEST(a_bend_across_zones_has_no_dip_or_click)
{
    Player *player = player_new("pad/bandwidth=0.1; bend_range=24");
    player_press(player, 72);
    player_run(player, 0.05);
    for (int step = 1; step <= 400; step++) {
        player_bend(player, step / 400.0);
        Sound sound = player_run(player, 0.005);
        assert_near(peak_of(sound), 0.1 * M_SQRT2, 0.004);
        assert_below(roughness(sound, key_hz(72 + 24 * (step - 1) / 400.0)), 2e-4);
    }
    player_free(player);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_key_is_in_tune_at_every_rate),
        cmocka_unit_test(a_saw_is_pure_on_every_key),
        cmocka_unit_test(a_saw_is_pure_when_bent_near_and_far),
        cmocka_unit_test(a_dull_table_is_as_pure_with_fewer_taps),
        cmocka_unit_test(a_bend_across_zones_has_no_dip_or_click),
        cmocka_unit_test(a_saw_is_pure_on_every_kernel),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
