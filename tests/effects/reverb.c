/* The reverb, from its impulse response. */
#include <math.h>
#include <stdlib.h>

#include "support/rack.h"

static const int rates[] = {44100, 96000};

/* From the slope of the level in a band, between a tenth and a half of the expected time. */
static double decay_s(Sound response, double expected_s, double low_hz, double high_hz)
{
    double levels[2];
    for (int i = 0; i < 2; i++) {
        Spectrum spectrum = spectrum_of(slice(response, 0.15 + 0.6 * i * expected_s, 0.4 * expected_s), true);
        levels[i] = band_db(spectrum, low_hz, high_hz);
        spectrum_free(spectrum);
    }
    return 60 * 0.6 * expected_s / (levels[0] - levels[1]);
}

TEST(the_decay_is_as_set_for_every_algorithm_and_size)
{
    static const char *const kinds[] = {"algorithm=network",      "size=0.3",        "size=2",
                                        "modulation=1",           "algorithm=combs", "algorithm=random_combs",
                                        "algorithm=detuned_combs"};
    for (int i = 0; i < 2 * 7; i++) {
        for (int step = 0; step < 2; step++) {
            double time_s = step ? 5 : 1.2;
            Rack rack =
                rack_new(rates[i % 2], "type=reverb; mix=1; reverb/damping=%g; reverb/decay=%g; reverb/%s",
                         i / 2 < 4 ? 0.3 : 0.1, time_s, kinds[i / 2]);
            rack_feed(&rack, IMPULSE, 0, 100);
            assert_near(decay_s(rack_run(&rack, time_s + 0.2), time_s, 200, 1500) / time_s, 1, 0.1);
            rack_free(&rack);
        }
    }
}

TEST(damping_shortens_the_treble_by_its_share)
{
    Rack rack = rack_new(RATE, "type=reverb; mix=1; reverb/decay=3; reverb/damping=0.5");
    rack_feed(&rack, IMPULSE, 0, 100);
    assert_near(decay_s(rack_run(&rack, 2), 1.5, 5700, 6300), 1.5, 0.2);
    rack_free(&rack);
}

/* How far the most prominent bin stands over the mean of its neighbours. */
static double prominence_db(Sound sound)
{
    enum { REACH = 60 };
    Spectrum spectrum = spectrum_of(sound, true);
    double most = 0;
    for (size_t bin = (size_t)(150 / spectrum.bin_hz); (double)bin * spectrum.bin_hz < 8000; bin++) {
        double around = 0;
        for (size_t other = bin - REACH; other <= bin + REACH; other++)
            around += other + 3 < bin || other > bin + 3 ? spectrum.power[other] / (2 * REACH - 6) : 0;
        most = fmax(most, spectrum.power[bin] / around);
    }
    spectrum_free(spectrum);
    return 10 * log10(most);
}

static double noise_prominence_db(int rate_hz, double seconds, double time_s)
{
    enum { TRIALS = 5 };
    size_t frames = (size_t)(seconds * rate_hz);
    float *noise = malloc(frames * sizeof *noise);
    assert_non_null(noise);
    Random random = 1;
    double sum = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        for (size_t i = 0; i < frames; i++)
            noise[i] = (float)(random_bipolar(&random) * pow(10, -3 * (double)i / rate_hz / time_s));
        sum += prominence_db((Sound){noise, frames, rate_hz});
    }
    free(noise);
    return sum / TRIALS;
}

TEST(no_mode_of_the_late_tail_stands_out_more_than_in_noise)
{
    static const char *const presets[] = {"none", "plate", "hall", "cathedral"};
    for (int i = 0; i < 2 * 4; i++) {
        Rack rack = rack_new(rates[i % 2], "preset=%s; type=reverb; mix=1", presets[i / 2]);
        double time_s = player_get(rack.player, "fx/1/reverb/decay");
        rack_feed(&rack, IMPULSE, 0, 1000);
        Sound tail = slice(rack_run(&rack, time_s + 0.1), 0.4 * time_s, 0.6 * time_s);
        double limit = noise_prominence_db(rates[i % 2], 0.6 * time_s, time_s) + 3;
        assert_below(prominence_db(tail), limit);
        assert_below(prominence_db(rack_right(&rack, tail)), limit);
        rack_free(&rack);
    }
}

TEST(that_measure_does_find_the_ringing_of_small_combs)
{
    Rack rack =
        rack_new(RATE, "type=reverb; mix=1; reverb/algorithm=combs; reverb/size=0.15; reverb/damping=0");
    rack_feed(&rack, IMPULSE, 0, 1000);
    assert_above(prominence_db(slice(rack_run(&rack, 2.6), 1, 1.5)), noise_prominence_db(RATE, 1.5, 2.5) + 3);
    rack_free(&rack);
}

TEST(the_tail_is_as_dense_as_noise_after_150_ms_and_its_sides_are_unlike)
{
    Rack rack = rack_new(RATE, "type=reverb; mix=1");
    rack_feed(&rack, IMPULSE, 0, 1);
    Sound left = slice(rack_run(&rack, 0.3), 0.15, 0.05), right = rack_right(&rack, left);
    double rms = pow(10, level_db(left) / 20), beyond = 0, product = 0;
    for (size_t i = 0; i < left.frames; i++) {
        beyond += fabsf(left.samples[i]) > rms;
        product += left.samples[i] * right.samples[i];
    }
    assert_near(beyond / (double)left.frames, 0.317, 0.04); /* as for a Gaussian */
    assert_near(product / (double)left.frames / (rms * rms), 0, 0.2);
    rack_free(&rack);
}

TEST(the_predelay_moves_the_onset_and_follows_the_tempo)
{
    static const char *const settings[] = {"predelay=0", "predelay=0.1", "predelay_sync=0.5"};
    size_t onsets[3];
    for (int i = 0; i < 3; i++) {
        Rack rack = rack_new(RATE, "type=reverb; mix=1; reverb/%s", settings[i]);
        rack_feed(&rack, IMPULSE, 0, 1);
        onsets[i] = first_sound(rack_run(&rack, 0.5));
        rack_free(&rack);
    }
    assert_int_equal(onsets[1] - onsets[0], RATE / 10);
    assert_int_equal(onsets[2] - onsets[0], RATE / 4);
}

TEST(the_wet_sound_has_the_level_of_the_dry_and_a_frozen_tail_holds_it)
{
    Rack rack = rack_new(RATE, "type=reverb; mix=1; reverb/damping=0");
    rack_feed(&rack, NOISE, 0, 0.1 * sqrt(3));
    rack_run(&rack, 2);
    assert_near(level_db(rack_run(&rack, 0.5)), -20, 1.5);
    rack_set(&rack, "reverb/freeze=on");
    rack_run(&rack, 0.5);
    double frozen_db = level_db(rack_run(&rack, 0.5));
    rack_run(&rack, 20);
    assert_near(level_db(rack_run(&rack, 0.5)), frozen_db, 0.5);
    rack_free(&rack);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_decay_is_as_set_for_every_algorithm_and_size),
        cmocka_unit_test(damping_shortens_the_treble_by_its_share),
        cmocka_unit_test(no_mode_of_the_late_tail_stands_out_more_than_in_noise),
        cmocka_unit_test(that_measure_does_find_the_ringing_of_small_combs),
        cmocka_unit_test(the_tail_is_as_dense_as_noise_after_150_ms_and_its_sides_are_unlike),
        cmocka_unit_test(the_predelay_moves_the_onset_and_follows_the_tempo),
        cmocka_unit_test(the_wet_sound_has_the_level_of_the_dry_and_a_frozen_tail_holds_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
