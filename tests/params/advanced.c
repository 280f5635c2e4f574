/* The advanced parameters do what their help says. tests/tables/oscillator.c has `shift_first`, and the type,
 * depth and ratio of `modulation`; the importer's tests have `pad/anchors`, and those that shape a
 * note's start. */
#include <math.h>

#include "support/player.h"

#define A4_HZ 440.0
#define LINES STEADY "; pad/table_size=16384;"

/* Holds A4, and keeps what sounds after the attack. The caller frees the player. */
static Sound hold(Player **player, const char *common, const char *own, double seconds)
{
    *player = player_new(common);
    player_set(*player, "%s", own);
    player_press(*player, 69);
    return player_hear(*player, 0.1, seconds);
}

/* A harmonic's level over the fundamental's. */
static double harmonic_db(const char *common, const char *own, int harmonic)
{
    Player *player;
    Sound sound = hold(&player, common, own, 0.3);
    double db = tone_db(sound, harmonic * A4_HZ) - tone_db(sound, A4_HZ);
    player_free(player);
    return db;
}

TEST(a_filter_that_comes_first_spares_what_the_shaper_adds)
{
    const char *shaped =
        LINES "pad/shaper=cubic; pad/shaper_drive=0; pad/harmonic_filter=drawn; pad/harmonic_curve=0 -20";
    const double third_db = 20 * log10(0.125 / 1.125);
    assert_near(harmonic_db(shaped, "pad/filter_first=on", 3), third_db, 0.1);
    assert_near(harmonic_db(shaped, "pad/filter_first=off", 3), third_db - 20, 0.1);
}

/* In sin(x + sin(2x + p)), the lower sidebands fold over, and so add to the others or take from them. */
TEST(the_modulation_has_a_phase)
{
    const char *warped = LINES "pad/modulation=sine; pad/modulation_ratio=2; pad/modulation_depth=0.159155";
    assert_near(harmonic_db(warped, "pad/modulation_phase=0", 3),
                20 * log10((j1(1) - jn(2, 1)) / (j0(1) + j1(1))), 0.1);
    assert_near(harmonic_db(warped, "pad/modulation_phase=180", 3),
                20 * log10((j1(1) + jn(2, 1)) / (j0(1) - j1(1))), 0.1);
}

static double unison_over_lone_db(const char *overlap)
{
    Player *player;
    Spectrum spectrum = spectrum_of(
        hold(&player, "pad/bandwidth=150; pad/harmonics=1 1 1; pad/ratios=1 1 3", overlap, 10), true);
    double db = band_db(spectrum, 0.5 * A4_HZ, 2 * A4_HZ) - band_db(spectrum, 2 * A4_HZ, 5 * A4_HZ);
    spectrum_free(spectrum);
    player_free(player);
    return db;
}

TEST(partials_that_overlap_add_as_powers_or_as_amplitudes)
{
    assert_near(unison_over_lone_db("pad/overlap=power"), 3.01, 0.6);
    assert_near(unison_over_lone_db("pad/overlap=amplitude"), 6.02, 0.6);
}

static double copies_apart_hz(const char *wobble)
{
    Player *player;
    Spectrum spectrum = spectrum_of(
        hold(&player, "pad/bandwidth=200; pad/profile_span=1; pad/profile_shape=4000; pad/profile_repeats=2",
             wobble, 4),
        true);
    double hz = band_centre_hz(spectrum, A4_HZ, 1.5 * A4_HZ) - band_centre_hz(spectrum, 0.5 * A4_HZ, A4_HZ);
    spectrum_free(spectrum);
    player_free(player);
    return hz;
}

/* With wobble w and rate r, the lower of two copies lies 1 - a from the middle, where a + w sin(pi r a / 2) =
 * 1/2. */
TEST(a_wobble_moves_the_copies_apart_or_together)
{
    double plain_hz = copies_apart_hz("pad/profile_wobble=0");
    assert_near(copies_apart_hz("pad/profile_wobble=0.1; pad/profile_wobble_rate=2") / plain_hz, 1.191, 0.02);
    assert_near(copies_apart_hz("pad/profile_wobble=0.05; pad/profile_wobble_rate=6") / plain_hz, 0.909,
                0.02);
}

static double largest_gap(Sound a, Sound b)
{
    double gap = 0;
    for (size_t i = 0; i < a.frames; i++)
        gap = fmax(gap, fabsf(a.samples[i] - b.samples[i]));
    return gap / peak_of(a);
}

/* At this pitch the loop's 150 cycles take just 16,384 frames. */
TEST(a_mono_table_is_half_as_long_and_the_same_on_both_sides)
{
    enum { HALF = 8192 };
    for (int is_stereo = 0; is_stereo < 2; is_stereo++) {
        Player *player;
        Sound left = hold(&player, "pad/bandwidth=200; pad/table_size=16384; pitch/frequency=439.453125",
                          is_stereo ? "pad/stereo=on" : "pad/stereo=off", 0.5);
        Sound first = {left.samples, HALF, RATE}, second = {left.samples + HALF, HALF, RATE};
        double low = is_stereo ? 0.3 : 0, high = is_stereo ? 3 : 0.01;
        assert_between(largest_gap(left, player_right_of(player, left)), low, high);
        assert_between(largest_gap(first, second), low, high);
        player_free(player);
    }
}

TEST(modulation_takes_the_cutoff_no_higher_than_the_ceiling)
{
    const char *raised = LINES "pad/harmonics=1 0 0 1; filter/type=lowpass; filter/cutoff=220; "
                               "filter_env/sustain=1; filter_env/depth=6";
    assert_near(harmonic_db(raised, "filter/ceiling=40000", 4), 0, 0.1);
    assert_near(harmonic_db(raised, "filter/ceiling=880", 4), -12.04, 0.2);
}

static double delayed_cents(const char *poised)
{
    Player *player;
    double hz = pitch_hz(
        hold(&player, LINES "pitch_lfo/depth=100; pitch_lfo/phase=90; pitch_lfo/delay=1", poised, 0.5));
    player_free(player);
    return cents_between(hz, A4_HZ);
}

TEST(a_poised_lfo_waits_at_its_starting_value)
{
    assert_near(delayed_cents("pitch_lfo/poised=off"), 0, 1);
    assert_near(delayed_cents("pitch_lfo/poised=on"), 100, 1);
}

/* Two sines, of which one is inverted, cancel only if they start alike. */
static double loudest_difference(int first_group, int second_group)
{
    Player *player = player_new("source=add; add/1/phase_random=1; add/2/phase_random=1; add/2/invert=on");
    player_set(player, "add/1/phase_group=%d; add/2/phase_group=%d", first_group, second_group);
    double peak = 0;
    for (int key = 60; key < 68; key++) {
        player_press(player, key);
        peak = fmax(peak, peak_of(player_run(player, 0.1)));
        player_clear(player);
    }
    player_free(player);
    return peak;
}

TEST(oscillators_in_one_phase_group_draw_the_same_phases)
{
    assert_below(loudest_difference(3, 3), 1e-5);
    assert_above(loudest_difference(3, 4), 0.05);
    assert_above(loudest_difference(0, 0), 0.05);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_filter_that_comes_first_spares_what_the_shaper_adds),
        cmocka_unit_test(the_modulation_has_a_phase),
        cmocka_unit_test(partials_that_overlap_add_as_powers_or_as_amplitudes),
        cmocka_unit_test(a_wobble_moves_the_copies_apart_or_together),
        cmocka_unit_test(a_mono_table_is_half_as_long_and_the_same_on_both_sides),
        cmocka_unit_test(modulation_takes_the_cutoff_no_higher_than_the_ceiling),
        cmocka_unit_test(a_poised_lfo_waits_at_its_starting_value),
        cmocka_unit_test(oscillators_in_one_phase_group_draw_the_same_phases),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
