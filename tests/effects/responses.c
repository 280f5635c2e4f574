/* Each effect against what its settings promise. */
#include <complex.h>
#include <math.h>
#include <stdlib.h>

#include "params/travel.h"
#include "support/rack.h"

static const int rates[] = {44100, 96000};

static size_t loudest_frame(Sound sound)
{
    size_t loudest = 0;
    for (size_t i = 0; i < sound.frames; i++)
        loudest = fabsf(sound.samples[i]) > fabsf(sound.samples[loudest]) ? i : loudest;
    return loudest;
}

TEST(echoes_land_on_their_frame_and_fall_by_the_feedback)
{
    for (int i = 0; i < 2; i++) {
        Rack rack =
            rack_new(rates[i], "type=echo; mix=1; echo/time=0.2345; echo/spread=0.01; echo/feedback=0.5;"
                               "echo/lowpass=40000");
        rack_feed(&rack, IMPULSE, 0, 0.5);
        Sound sound = rack_run(&rack, 0.6);
        size_t first = loudest_frame(sound);
        assert_near(first, 0.2245 * rates[i], 0.51);
        assert_near(loudest_frame(rack_right(&rack, sound)), 0.2445 * rates[i], 0.51);
        assert_near(sound.samples[first], 0.5, 1e-4);
        assert_near(sound.samples[2 * first], 0.25, 1e-4);
        rack_free(&rack);
    }
}

TEST(a_ping_pong_echo_follows_the_tempo_and_changes_sides)
{
    Rack rack = rack_new(RATE, "preset=ping_pong; mix=1");
    player_set(rack.player, "master/tempo=100");
    rack_set(&rack, "echo/lowpass=40000");
    rack_feed(&rack, IMPULSE, 0, 0.5);
    Sound sound = rack_run(&rack, 0.7);
    assert_near(loudest_frame(rack_right(&rack, sound)), 0.3 * RATE, 0.51);
    assert_near(loudest_frame(sound), 0.6 * RATE, 0.51);
    rack_free(&rack);
}

/* The textbook prototypes, through the bilinear transform. */
static double band_gain_db(int type, double ratio, double q, double db)
{
    double complex s = I * ratio;
    double a = pow(10, db / 40);
    const double complex responses[] = {
        (s * s + s * a / q + 1) / (s * s + s / (a * q) + 1),
        a * (s * s + s * sqrt(a) / q + a) / (a * s * s + s * sqrt(a) / q + 1),
        a * (a * s * s + s * sqrt(a) / q + 1) / (s * s + s * sqrt(a) / q + a),
        a * a / (s * s + s / q + 1),
        a * a * s * s / (s * s + s / q + 1),
        a * a * s / q / (s * s + s / q + 1),
    };
    return 20 * log10(cabs(responses[type]));
}

TEST(each_eq_band_follows_its_curve)
{
    static const char *const types[] = {"peak", "lowshelf", "highshelf", "lowpass", "highpass", "bandpass"};
    for (int i = 0; i < 2 * 6; i++) {
        double centre_hz = 150 * pow(2.2, i / 2 % 6), db = i % 4 < 2 ? 9 : -12;
        int band = 1 + i % 8;
        Rack rack =
            rack_new(rates[i % 2], "type=eq; eq/%d/type=%s; eq/%d/frequency=%g; eq/%d/gain=%g; eq/%d/q=1.5",
                     band, types[i / 2], band, centre_hz, band, db, band);
        for (int step = -2; step <= 2; step++) {
            double hz = centre_hz * pow(1.4, step);
            double ratio = tan(M_PI * hz / rates[i % 2]) / tan(M_PI * centre_hz / rates[i % 2]);
            assert_near(rack_gain_db(&rack, hz), band_gain_db(i / 2, ratio, 1.5, db), 0.1);
        }
        rack_free(&rack);
    }
}

TEST(the_chorus_sweeps_between_its_delay_and_that_plus_its_depth)
{
    for (int i = 0; i < 2; i++) {
        Rack rack = rack_new(rates[i],
                             "type=chorus; mix=1; chorus/rate=0.25; chorus/delay=0.007; chorus/depth=0.005");
        double least = 1, most = 0;
        for (int ping = 0; ping < 170; ping++) {
            rack_feed(&rack, IMPULSE, 0, 0.5);
            double delay_s = (double)loudest_frame(rack_run(&rack, 0.025)) / rates[i];
            least = fmin(least, delay_s);
            most = fmax(most, delay_s);
        }
        assert_near(least, 0.007, 1.0 / rates[i]);
        assert_near(most, 0.012, 1.0 / rates[i]);
        rack_free(&rack);
    }
}

TEST(the_phaser_has_a_notch_wherever_its_stages_turn_half_a_cycle)
{
    for (int i = 0; i < 2; i++) {
        Rack rack = rack_new(rates[i], "type=phaser; phaser/depth=0; phaser/frequency=1000; phaser/stages=6");
        for (int sixth = 1; sixth <= 5; sixth++) {
            double hz = rates[i] / M_PI * atan(tan(M_PI * 1000 / rates[i]) * tan(M_PI * sixth / 12));
            if (sixth % 2 == 1)
                assert_below(rack_gain_db(&rack, hz), -50);
            else
                assert_near(rack_gain_db(&rack, hz), 0, 0.05);
        }
        /* At rate 0 the right side rests a quarter cycle in, at the top of the sweep. */
        rack_free(&rack);
        rack = rack_new(rates[i], "type=phaser; phaser/rate=0; phaser/depth=1; phaser/frequency=1000");
        rack_gain_db(&rack, 2000);
        assert_below(tone_db(rack_right(&rack, rack_run(&rack, 0.2)), 2000), -90);
        rack_free(&rack);
    }
}

TEST(alienwah_peaks_lie_where_the_delay_and_the_phase_put_them)
{
    Rack rack = rack_new(RATE, "type=alienwah; alienwah/depth=0; alienwah/phase=90; alienwah/delay=0.0005;"
                               "alienwah/feedback=0.9");
    assert_above(rack_gain_db(&rack, 500), rack_gain_db(&rack, 1000) + 15);
    assert_near(rack_gain_db(&rack, 2500), rack_gain_db(&rack, 500), 0.1);
    rack_free(&rack);
}

TEST(the_dynamic_filter_opens_with_the_level)
{
    Rack rack = rack_new(
        RATE, "type=dynamic_filter; filter/q=0.707; filter/cutoff=200; dynamic_filter/sensitivity=6");
    double mean = 0.25; /* whose root opens it by 3 octaves */
    rack_feed(&rack, SINE, 1600, mean * M_PI / 2);
    rack_run(&rack, 0.3);
    assert_near(level_db(rack_run(&rack, 0.1)) - 20 * log10(mean * M_PI / 2 / M_SQRT2), -3, 0.2);
    assert_below(rack_gain_db(&rack, 1600), -25);
    rack_free(&rack);
}

TEST(every_distortion_keeps_its_aliases_60_db_down_at_medium_drive)
{
    const ParamSpec *shapes = &param_scopes[SCOPE_EFFECT].specs[FX_DISTORTION_SHAPE];
    for (int i = 2; i < 2 * SHAPERS_COUNT; i++) {
        Rack rack = rack_new(rates[i % 2], "type=distortion; distortion/shape=%s", shapes->choices[i / 2]);
        assert_near(param_to_position(&param_scopes[SCOPE_EFFECT].specs[FX_DISTORTION_DRIVE],
                                      (float)player_get(rack.player, "fx/1/distortion/drive")),
                    0.5, 0.01);
        double hz = 2003; /* so that no alias hides under a harmonic */
        rack_feed(&rack, SINE, hz, 0.3);
        rack_run(&rack, 0.6);
        Spectrum spectrum = spectrum_of(rack_run(&rack, 1), true);
        double harmonics = 0, aliases = 0;
        for (int n = 0; n * hz < 20000; n++) {
            harmonics += n > 1 ? band_power(spectrum, n * hz - 10, n * hz + 10) : 0;
            aliases += band_power(spectrum, n * hz + 10, fmin(20000, (n + 1) * hz - 10));
        }
        double total = band_power(spectrum, 20, 20000);
        if (!(aliases < 1e-6 * total && harmonics > 1e-3 * total))
            fail_msg("%s at %d Hz: aliases %g dB, harmonics %g dB", shapes->choices[i / 2], rates[i % 2],
                     10 * log10(aliases / total), 10 * log10(harmonics / total));
        spectrum_free(spectrum);
        rack_free(&rack);
    }
}

TEST(a_half_mixed_distortion_does_not_comb)
{
    Rack rack = rack_new(RATE, "type=distortion; mix=0.5; distortion/drive=-20");
    for (int step = 0; step < 6; step++)
        assert_near(rack_gain_db(&rack, 400 << step), 0, 0.3);
    rack_free(&rack);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(echoes_land_on_their_frame_and_fall_by_the_feedback),
        cmocka_unit_test(a_ping_pong_echo_follows_the_tempo_and_changes_sides),
        cmocka_unit_test(each_eq_band_follows_its_curve),
        cmocka_unit_test(the_chorus_sweeps_between_its_delay_and_that_plus_its_depth),
        cmocka_unit_test(the_phaser_has_a_notch_wherever_its_stages_turn_half_a_cycle),
        cmocka_unit_test(alienwah_peaks_lie_where_the_delay_and_the_phase_put_them),
        cmocka_unit_test(the_dynamic_filter_opens_with_the_level),
        cmocka_unit_test(every_distortion_keeps_its_aliases_60_db_down_at_medium_drive),
        cmocka_unit_test(a_half_mixed_distortion_does_not_comb),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
