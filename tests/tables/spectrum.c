/* What is in a table, measured by playing it. At A4 the loop is played at very nearly its own speed. */
#include <math.h>
#include <stdlib.h>

#include "control/synth.h"
#include "dsp/interpolator.h"
#include "dsp/random.h"
#include "support/player.h"
#include "tables/builder.h"
#include "tables/transform.h"

enum { SIZE = 262144, A4_CYCLES = 2402 };

/* At this bend A4 makes exactly A4_CYCLES cycles in SIZE frames. */
static Sound play_one_loop(Player *player)
{
    player_set(player, "bend_range=%.7f", 12 * log2((double)A4_CYCLES * RATE / SIZE / 440));
    player_bend(player, 1);
    player_press(player, 69);
    player_run(player, 0.1);
    return player_run_frames(player, SIZE);
}

/* The article's steps, written out plainly. */
static double article_amplitude(int bin, double cents, double scale, double stretch, const double *harmonics)
{
    double f = (double)A4_CYCLES * RATE / SIZE;
    double amplitude = 0;
    for (int n = 1; harmonics[n - 1] >= 0; n++) {
        double relative = pow(n, stretch);
        double bwi = (pow(2, cents / 1200) - 1) * f * pow(relative, scale) / (2.0 * RATE);
        double x = ((double)bin / SIZE - f * relative / RATE) / bwi;
        amplitude += exp(-x * x) / bwi * harmonics[n - 1];
    }
    return amplitude;
}

static void compare_with_article(double cents, double scale, double stretch)
{
    static const double harmonics[] = {1, 2, 1, 3, 0, 0, 1, 0.5, -1};
    Player *player = player_new("pad/normalize=classic; pad/harmonics=1 2 1 3 0 0 1 0.5");
    player_set(player, "pad/bandwidth=%g; pad/bandwidth_scale=%g; pad/stretch=%g", cents, scale, stretch);
    LayerValues values;
    assert_true(patch_layer_values(&player->synth->setup.patches[0], 0, &values));
    Workspace workspace = {.plans = fft_plans_new()};
    Partials partials;
    assert_true(partials_find(&values, &(TableModulation){0}, 440, workspace.plans, &partials));
    Loop loop = builder_make_loop(&workspace, &values, &partials,
                                  &(LoopOrder){{A4_CYCLES, SIZE / 2, true}, SIZE, 1, DROOP_STAYS});
    Spectrum spectrum = spectrum_of((Sound){loop.samples, SIZE, RATE}, false);

    double total = 0, strongest = 0;
    for (int bin = 1; bin < SIZE / 2; bin++) {
        double power = pow(article_amplitude(bin, cents, scale, stretch, harmonics), 2);
        total += power;
        strongest = fmax(strongest, power);
    }
    for (int bin = 1; bin < SIZE / 2; bin++) {
        double power = pow(article_amplitude(bin, cents, scale, stretch, harmonics), 2);
        double measured = spectrum.power[bin] / (TABLE_RMS * TABLE_RMS) * total;
        if (power > 1e-6 * strongest)
            assert_near(10 * log10(measured / power), 0, 0.05);
        else
            assert_below(measured, 1.1e-6 * strongest);
    }
    spectrum_free(spectrum);
    workspace_clear(&workspace);
    fft_plans_free(workspace.plans);
    layer_values_free(&values);
    player_free(player);
}

TEST(the_classic_spectrum_is_the_articles_in_every_bin)
{
    compare_with_article(50, 1, 1);
    compare_with_article(600, 1, 1);
    compare_with_article(30, 0.4, 1.37);
}

TEST(a_played_note_has_the_articles_widths_and_keeps_each_harmonics_power)
{
    Player *player = player_new("pad/harmonics=1 0.5 0 0.25; pad/bandwidth=50");
    Sound sound = play_one_loop(player);
    assert_near(level_db(sound), -20, 0.02);
    Spectrum spectrum = spectrum_of(sound, false);
    double f = (double)A4_CYCLES * RATE / SIZE;
    for (int n = 1; n <= 4; n *= 2) {
        double low = (n - 0.5) * f, high = (n + 0.5) * f;
        assert_near(band_db(spectrum, low, high) - band_db(spectrum, f / 2, 1.5 * f), -20 * log10(n), 0.02);
        assert_near(band_centre_hz(spectrum, low, high), n * f, 0.02);
        assert_near(band_spread_hz(spectrum, low, high) / (n * f * (exp2(50.0 / 1200) - 1) / 4), 1, 0.01);
    }
    spectrum_free(spectrum);
    player_free(player);
}

TEST(the_loop_has_no_seam)
{
    for (int size = 4096; size <= SIZE; size *= 8) {
        Player *player = player_new("pad/bandwidth=100");
        player_set(player, "pad/table_size=%d", size);
        player_press(player, 70);
        Spectrum spectrum = spectrum_of(player_hear(player, 0.1, 8), true);
        assert_below(band_db(spectrum, 1000, 24000), -120);
        spectrum_free(spectrum);
        assert_below(roughness(slice(player_sound(player, LEFT), 0.1, 8), key_hz(70)), 1e-4);
        player_free(player);
    }
}

TEST(right_plays_half_a_loop_after_left)
{
    Player *player = player_new("pad/bandwidth=60");
    Sound left = play_one_loop(player);
    Sound right = player_right_of(player, left);
    double later = 0, together = 0, power = 0;
    for (int i = 0; i < SIZE / 2; i++) {
        later += right.samples[i] * left.samples[i + SIZE / 2];
        together += right.samples[i] * left.samples[i];
        power += right.samples[i] * right.samples[i];
    }
    assert_near(later / power, 1, 0.001);
    assert_near(together / power, 0, 0.15);
    player_free(player);
}

TEST(narrow_partials_survive_a_mono_sum)
{
    static const char *const profiles[] = {"gauss", "square", "exponential", "single", "detuned"};
    static const double ratios[] = {1, 2, 2.757, 3, 5.404};
    Player *player = player_new("pad/ratios=1 2 2.757 3 5.404; pad/harmonics=1 1 1 1 1; pad/bandwidth=0.1");
    for (int key = 33; key <= 75; key += 3) {
        player_set(player, "pad/profile=%s", profiles[key / 3 % 5]);
        player_press(player, key);
        Sound left = player_hear(player, 0.05, 1);
        Sound right = player_right_of(player, left);
        static float mono[RATE];
        for (int i = 0; i < RATE; i++)
            mono[i] = 0.5F * (left.samples[i] + right.samples[i]);
        for (int i = 0; i < 5; i++)
            assert_above(tone_db((Sound){mono, RATE, RATE}, ratios[i] * key_hz(key)), -27 - 3);
        player_clear(player);
    }
    player_free(player);
}

TEST(two_strikes_differ)
{
    Player *player = player_new("pad/wave=saw; pad/bandwidth=40; amp_env/release=0");
    for (int strike = 0; strike < 2; strike++) {
        player_press(player, 60);
        player_run(player, 0.9);
        player_lift(player, 60);
        player_run(player, 0.1);
    }
    const float *samples = player->channels[LEFT];
    double product = 0, power = 0;
    for (int i = 0; i < RATE; i++) {
        product += samples[i] * samples[i + RATE];
        power += samples[i] * samples[i];
    }
    assert_near(product / power, 0, 0.7);
    player_free(player);
}

TEST(tables_over_the_budget_are_shortened_with_one_warning)
{
    Player *player = player_new("pad/bandwidth=0.1; master/table_memory=16");
    padloom_wait_for_tables(player->synth);
    player_set(player, "pad/wave=triangle");
    player_press(player, 21);
    assert_near(cents_between(pitch_hz(player_hear(player, 0.1, 1)), 27.5), 0, 0.5);
    assert_int_equal(player->said.count, 1);
    assert_non_null(strstr(player->said.text, "65536 frames"));
    assert_int_equal(player->synth->sync->engine->pool.voices[0]->source.playing.table->half_frames, 65536);
    player_free(player);
}

static int count_tables(const TableSet *set)
{
    int count = 0;
    for (int zone = 0; zone < ZONE_COUNT; zone++)
        count += set->slots[zone].current != NULL;
    return count;
}

TEST(a_replaced_patch_holds_only_the_tables_that_it_plays)
{
    Player *player = player_new("pad/bandwidth=0.1; pad/table_size=16384; bend_range=12");
    padloom_wait_for_tables(player->synth);
    player_press(player, 69);
    player_run(player, 0.01);
    const TableSet *set = player->synth->sync->parts[0].sounds[0].sets[0];
    assert_above(count_tables(set), 10);
    assert_true(padloom_load_patch(player->synth, 1, scratch_file("next.ini", "[pad]\ntable_size = 4096\n")));
    player_run(player, 0.01);
    assert_int_equal(count_tables(set), 1);
    player_bend(player, 1);
    assert_pitch(pitch_hz(player_hear(player, 0.1, 0.5)), 880);
    player_free(player);
}

TEST(a_harmonic_keeps_its_power_whatever_its_profile_and_width)
{
    static const char *const spreads[] = {"pad/profile=gauss",
                                          "pad/profile=square",
                                          "pad/profile=exponential",
                                          "pad/profile=single",
                                          "pad/profile=detuned",
                                          "pad/mode=discrete",
                                          "pad/overlap=amplitude",
                                          ("pad/profile_shape=9; pad/profile_span=2; pad/profile_repeats=3; "
                                           "pad/profile_wobble=0.4; pad/window=cosine")};
    static const double widths[] = {0.1, 0.7, 8, 150};
    const double f = (double)A4_CYCLES * RATE / SIZE;
    for (size_t i = 0; i < sizeof spreads / sizeof *spreads * 4; i++) {
        Player *player = player_new("pad/harmonics=1 0 0 0.5 0 0 0 0 0 0 0 0 0 0 0 0.25");
        player_set(player, "%s; pad/bandwidth=%g", spreads[i / 4], widths[i % 4]);
        Spectrum spectrum = spectrum_of(play_one_loop(player), false);
        for (int n = 1; n <= 16; n *= 4)
            assert_near(band_db(spectrum, n * f / 2, 2 * n * f), -20 - 10 * log10(1.3125 * n), 0.05);
        spectrum_free(spectrum);
        player_free(player);
    }
}

TEST(loudness_does_not_jump_between_zones)
{
    Player *player =
        player_new("pad/wave=saw; pad/bandwidth=40; pad/table_size=16384; pad/vowel=o; pad/resample=on");
    for (int key = 21; key <= 108; key++) {
        player_press(player, key);
        assert_near(level_db(player_hear(player, 0.02, 2)), -20, 0.5);
        player_clear(player);
    }
    player_free(player);
}

static Spectrum loop_spectrum(const char *settings)
{
    Player *player = player_new(settings);
    Spectrum spectrum = spectrum_of(play_one_loop(player), false);
    player_free(player);
    return spectrum;
}

TEST(profiles_have_their_shapes)
{
    /* Standard deviation and mean of the power, in half-widths. */
    static const struct {
        const char *settings;
        double spread, centre;
    } cases[] = {{"pad/profile=square", 0.57735, 0},
                 {"pad/profile=exponential", M_SQRT1_2, 0},
                 {"pad/profile=detuned", 1, 0},
                 {"pad/profile_shape=4", 0.25, 0},
                 {"pad/profile_width=0.5", 0.25, 0},
                 {"pad/profile_span=4; pad/profile_repeats=2", 2.0156, 0},
                 {"pad/profile_span=4; pad/profile_half=upper", 0.6028, -3.2021},
                 {"pad/profile=square; pad/window=gauss; pad/window_sharpness=1", 0.1581, 0}};
    const double f = (double)A4_CYCLES * RATE / SIZE;
    const double half_width = f * (exp2(100.0 / 1200) - 1) / 2;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char settings[200];
        snprintf(settings, sizeof settings, "pad/bandwidth=100; %s", cases[i].settings);
        Spectrum spectrum = loop_spectrum(settings);
        assert_near(band_spread_hz(spectrum, 250, 630) / half_width, cases[i].spread, 0.015);
        assert_near((band_centre_hz(spectrum, 250, 630) - f) / half_width, cases[i].centre, 0.015);
        spectrum_free(spectrum);
    }
}

TEST(continuous_mode_joins_the_partials)
{
    Spectrum spectrum = loop_spectrum("pad/mode=continuous; pad/harmonics=1 0.5");
    assert_near(band_db(spectrum, 650, 670) - band_db(spectrum, 210, 230), 20 * log10(0.75 / 0.5), 0.1);
    assert_below(band_db(spectrum, 1400, 20000), -70);
    spectrum_free(spectrum);
}

/* FFTW makes the loop, and so checks the table's own transform, in square grids and in oblong ones. */
TEST(a_table_holds_the_mid_and_side_of_its_loop_at_every_size)
{
    Player *player = player_new("pad/wave=saw; pad/bandwidth=40");
    LayerValues values;
    assert_true(patch_layer_values(&player->synth->setup.patches[0], 0, &values));
    Workspace workspace = {.plans = fft_plans_new()};
    for (uint32_t length = MIN_TABLE_SIZE; length <= 1 << 19; length *= 2) {
        uint32_t rate_hz = length == MIN_TABLE_SIZE ? 80000 : 32000, half = length / 2;
        TableOrder order = {REFERENCE_ZONE, length == MIN_TABLE_SIZE ? length : half, rate_hz, .seed = 1};
        Table *table = builder_make_table(&workspace, &values, NULL, &order);
        Partials partials;
        assert_true(partials_find(&values, &order.modulation, 440, workspace.plans, &partials));
        Loop loop =
            builder_make_loop(&workspace, &values, &partials,
                              &(LoopOrder){builder_grid(&values, &order), length, 1, DROOP_OF_CHEAPEST});
        double worst = 0;
        for (size_t i = 0; i < half + TABLE_GUARD_FRAMES; i++) {
            size_t at = i + length - INTERPOLATOR_TAPS_BEFORE;
            const float *frame = table->frames + 2 * i;
            worst = fmax(worst, fabsf(frame[0] + frame[1] - loop.samples[at % length]));
            worst = fmax(worst, fabsf(frame[0] - frame[1] - loop.samples[(at + half) % length]));
        }
        assert_between(20 * log10(worst / TABLE_RMS), -160, -112);
        table_free(table);
    }
    workspace_clear(&workspace);
    fft_plans_free(workspace.plans);
    layer_values_free(&values);
    player_free(player);
}

/* The test above checks the one that this processor uses. */
TEST(the_transform_is_the_same_in_both_of_its_builds)
{
    enum { LONGEST = 1 << 15 };
    alignas(64) static float planes[2][LONGEST], frames[2][LONGEST], scratch[LONGEST];
    Transform *const transforms[] = {transform_to_frames,
                                     FOR_KERNEL(kernel_available(0), transform_to_frames)};
    Random random = 1;
    for (uint32_t length = 4096; length <= LONGEST; length *= 2) {
        assert_true(transform_scratch_bytes(length) <= sizeof scratch);
        for (uint32_t bin = 2; bin < length / 2; bin++)
            planes[bin % 2][bin / 2] = random_bipolar(&random) / sqrtf((float)length);
        for (int build = 0; build < 2; build++)
            transforms[build](length, planes[0], planes[1], scratch, frames[build]);
        double power = 0;
        for (uint32_t i = 0; i < length; i++) {
            assert_near(frames[0][i], frames[1][i], 2e-6);
            power += (double)frames[0][i] * frames[0][i] / length;
        }
        assert_near(power, 1 / 6.0, 0.02);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_table_holds_the_mid_and_side_of_its_loop_at_every_size),
        cmocka_unit_test(the_transform_is_the_same_in_both_of_its_builds),
        cmocka_unit_test(the_classic_spectrum_is_the_articles_in_every_bin),
        cmocka_unit_test(a_played_note_has_the_articles_widths_and_keeps_each_harmonics_power),
        cmocka_unit_test(the_loop_has_no_seam),
        cmocka_unit_test(right_plays_half_a_loop_after_left),
        cmocka_unit_test(narrow_partials_survive_a_mono_sum),
        cmocka_unit_test(two_strikes_differ),
        cmocka_unit_test(tables_over_the_budget_are_shortened_with_one_warning),
        cmocka_unit_test(a_replaced_patch_holds_only_the_tables_that_it_plays),
        cmocka_unit_test(a_harmonic_keeps_its_power_whatever_its_profile_and_width),
        cmocka_unit_test(loudness_does_not_jump_between_zones),
        cmocka_unit_test(profiles_have_their_shapes),
        cmocka_unit_test(continuous_mode_joins_the_partials),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
