/* The subtractive source. */
#include <math.h>

#include "support/player.h"

#define SUB "source=sub; amp_env/attack=0; amp_env/release=0.02; master/limiter=off;"

static Sound strike(Player *player, int key, double seconds)
{
    player_clear(player);
    player_press(player, key);
    return player_run(player, seconds);
}

/* The share of the power of `stages` band-passes that lies between one stage's -3 dB points: the integral of
 * (1 + x^2)^-stages from -1 to 1, over the whole. */
static double inner_share(int stages)
{
    double inner = 0, whole = 0;
    for (int i = 0; i < 1000; i++) {
        double weight = pow(cos((i + 0.5) * M_PI / 2000), 2 * stages - 2);
        whole += weight;
        inner += i < 500 ? weight : 0;
    }
    return inner / whole;
}

/* With noise for 4 s, a band 100 Hz wide is known to about 0.2 dB. */
static void expect_band(Spectrum spectrum, double hz, double cents, int stages, double db)
{
    double edge = exp2(cents / 2400), low = hz / edge, high = hz * edge;
    assert_near(band_centre_hz(spectrum, low, high), hz, 0.06 * (high - low));
    assert_near(band_db(spectrum, low, high), db + 10 * log10(inner_share(stages)), 0.6);
}

TEST(a_band_has_its_centre_width_and_level_with_any_number_of_stages)
{
    Player *player = player_new(SUB "sub/bandwidth=300");
    for (int stages = 1; stages <= 5; stages++) {
        player_set(player, "sub/stages=%d", stages);
        Sound sound = strike(player, 105, 4);
        Spectrum spectrum = spectrum_of(sound, false);
        assert_near(level_db(sound), -20, 0.4);
        expect_band(spectrum, 3520, 300, stages, -20);
        double inner = band_power(spectrum, 3520 / exp2(0.125), 3520 * exp2(0.125));
        assert_near(inner / band_power(spectrum, 0, 24000), inner_share(stages), 0.025);
        spectrum_free(spectrum);
    }
    player_free(player);
}

TEST(bands_follow_their_lists_the_scale_and_the_law_of_positions)
{
    Player *player =
        player_new(SUB "sub/harmonics=2 0 1 0 0 2; sub/widths=1 1 2; sub/bandwidth=200; sub/stages=3;"
                       "sub/bandwidth_scale=-0.5; sub/positions=offset; sub/position_amount=0.25");
    Spectrum spectrum = spectrum_of(strike(player, 93, 6), false);
    const double hz[] = {1760, 1760 * 2.6, 1760 * 5}, widths[] = {1, 2, 1}, levels[] = {2, 1, 2};
    for (int i = 0; i < 3; i++) {
        double cents = 200 * widths[i] / sqrt(hz[i] / 1000), edge = exp2(cents / 2400);
        expect_band(spectrum, hz[i], cents, 3, -20 + 20 * log10(levels[i] / 3));
        /* Three stages have a standard deviation of the half width over the root of 3. */
        assert_near(band_spread_hz(spectrum, hz[i] / pow(edge, 5), hz[i] * pow(edge, 5)) /
                        (hz[i] * (edge - 1 / edge) / 2),
                    1 / sqrt(3), 0.04);
    }
    spectrum_free(spectrum);
    player_free(player);
}

/* The noise of a narrow band is far below a hard strike, so the decay shows the width. */
static double decay_db_per_s(Player *player, int key, double seconds)
{
    Sound sound = strike(player, key, seconds + 0.4);
    return (level_db(slice(sound, 0.1, 0.2)) - level_db(slice(sound, seconds + 0.1, 0.2))) / seconds;
}

static double expected_decay(double hz, double cents)
{
    return 20 * M_LOG10E * M_PI * hz * M_LN2 * cents / 1200;
}

TEST(a_very_narrow_band_keeps_its_pitch_and_its_q)
{
    Player *player =
        player_new(SUB "sub/stages=1; sub/start=ringing; sub/start_level=40; sub/bandwidth=0.05");
    for (int key = 21; key <= 117; key += 48) {
        assert_near(decay_db_per_s(player, key, 4) / expected_decay(key_hz(key), 0.05), 1,
                    key > 21 ? 0.1 : 0.5);
        assert_pitch(pitch_hz(player_sound(player, LEFT)), key_hz(key));
    }
    assert_near(peak_of(strike(player, 69, 0.1)), 10, 0.05);
    player_free(player);
}

TEST(cc_75_and_the_envelope_widen_the_bands)
{
    Player *player = player_new(SUB "sub/stages=1; sub/start=ringing; sub/start_level=40; sub/bandwidth=0.5;"
                                    "sub/bandwidth_env/depth=2; sub/bandwidth_env/sustain=1");
    assert_near(decay_db_per_s(player, 69, 0.5) / expected_decay(440, 2), 1, 0.1);
    player_set(player, "sub/bandwidth_env/depth=0; midi/bandwidth_depth=2");
    player_control(player, 75, 127);
    assert_near(decay_db_per_s(player, 69, 0.5) / expected_decay(440, 2), 1, 0.1);
    player_free(player);
}

static double mean_start_db(const char *start, int stages, double from_s)
{
    Player *player = player_new(
        SUB "sub/bandwidth=10; sub/harmonics=1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1; sub/bandwidth_scale=-1");
    player_set(player, "sub/start=%s; sub/stages=%d", start, stages);
    double power = 0;
    for (int note = 0; note < 24; note++)
        power += pow(10, level_db(slice(strike(player, 69, from_s + 0.01), from_s, 0.01)) / 10) / 24;
    player_free(player);
    return 10 * log10(power);
}

TEST(each_start_has_its_level)
{
    assert_near(mean_start_db("steady", 1, 0.002), -20, 0.7);
    assert_near(mean_start_db("steady", 5, 0.002), -20, 0.7);
    assert_near(mean_start_db("steady", 5, 0.15), -20, 0.7);
    assert_below(mean_start_db("empty", 2, 0.002), -40);
    assert_near(mean_start_db("ringing", 2, 0.002), -21, 0.7);
    assert_near(mean_start_db("random_ringing", 2, 0.002), -21 - 4.77, 0.9);
}

TEST(the_sides_are_unrelated_or_the_same)
{
    Player *player = player_new(SUB "sub/bandwidth=1200; amp/width=0");
    assert_near(level_db(strike(player, 93, 1)), -23, 0.5);
    player_set(player, "sub/stereo=off; amp/width=1");
    Sound sound = strike(player, 93, 0.1);
    assert_above(level_db(sound), -22);
    assert_memory_equal(sound.samples, player_right_of(player, sound).samples, sound.frames * sizeof(float));
    player_free(player);
}

TEST(leaps_of_pitch_do_not_pump_a_narrow_band)
{
    Player *player =
        player_new(SUB "sub/bandwidth=0.01; sub/start=ringing; pitch/coarse=12; pitch_lfo/depth=1100;"
                       "pitch_lfo/shape=sample_hold; pitch_lfo/rate=80");
    player_set(player, "sub/stages=1; sub/start_level=40");
    assert_near(level_db(slice(strike(player, 115, 1), 0.8, 0.2)),
                17 - 0.9 * expected_decay(key_hz(127), 0.01), 0.5);
    player_free(player);
}

TEST(a_held_note_follows_its_list_and_all_64_bands_sound_on_every_voice)
{
    Player *player = player_new(SUB "sub/bandwidth=0.01; master/polyphony=8");
    strike(player, 57, 0.05);
    player_set(player, "sub/harmonics=0 0 1");
    assert_pitch(pitch_hz(player_hear(player, 0.1, 0.2)), 660);
    char ones[2 * 64 + 1] = "";
    for (int i = 0; i < 2 * 64; i++)
        ones[i] = i % 2 ? ' ' : '1';
    player_set(player, "sub/start=ringing; sub/harmonics=%s", ones);
    for (int note = 0; note < 120; note++)
        strike(player, 57, 0.002);
    Sound sound = player_hear(player, 0.01, 0.2);
    for (int n = 1; n <= 64; n++)
        assert_near(tone_db(sound, 220 * n), -20 - 18.06, 0.5);
    player_free(player);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_band_has_its_centre_width_and_level_with_any_number_of_stages),
        cmocka_unit_test(bands_follow_their_lists_the_scale_and_the_law_of_positions),
        cmocka_unit_test(a_very_narrow_band_keeps_its_pitch_and_its_q),
        cmocka_unit_test(cc_75_and_the_envelope_widen_the_bands),
        cmocka_unit_test(each_start_has_its_level),
        cmocka_unit_test(the_sides_are_unrelated_or_the_same),
        cmocka_unit_test(leaps_of_pitch_do_not_pump_a_narrow_band),
        cmocka_unit_test(a_held_note_follows_its_list_and_all_64_bands_sound_on_every_voice),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
