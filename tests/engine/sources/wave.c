/* The wavetable source, and the files that it reads. */
#include <math.h>
#include <sndfile.h>
#include <stdlib.h>
#include <unistd.h>

#include "support/player.h"

#define WAVE "source=wave; amp_env/attack=0; amp_env/release=0.02; master/limiter=off;"

static Sound hold(Player *player, int key, double seconds)
{
    player_clear(player);
    player_press(player, key);
    return player_hear(player, 0.05, seconds);
}

static double sine_db(double amplitude)
{
    return -20 + 20 * log10(fabs(amplitude));
}

TEST(a_saw_keeps_its_energy_on_its_harmonics_on_every_key)
{
    Player *player = player_new(WAVE "wave/1/wave=saw");
    double worst = -200;
    for (int key = 21; key <= 108; key += IS_EMULATED ? 29 : 1)
        worst = fmax(worst, stray_db(hold(player, key, key < 45 ? 1.4 : 0.35), key_hz(key)));
    printf("# wavetable saw, worst key: %.1f dB\n", worst);
    assert_below(worst, -70);
    player_free(player);
}

TEST(the_mix_follows_its_setting_the_envelope_and_the_lfo)
{
    Player *player = player_new(WAVE "wave/ratio=1.5; wave/mix=0.25; wave/2/harmonics=0 1");
    Sound sound = hold(player, 69, 0.2);
    assert_near(tone_db(sound, 440), sine_db(0.75), 0.05);
    assert_near(tone_db(sound, 1320), sine_db(0.25), 0.05);
    player_set(player, "wave/mix_env=0.5; filter_env/sustain=0.5; filter_env/decay=0.01; wave/mix_lfo=0.4; "
                       "filter_lfo/rate=40");
    sound = hold(player, 69, 0.5);
    assert_near(tone_db(sound, 1320), sine_db(0.5), 0.05);
    assert_near(tone_db(sound, 1360), sine_db(0.2), 0.2);
    player_free(player);
}

TEST(either_modulator_makes_the_bessel_sidebands)
{
    Player *player = player_new(WAVE "wave/modulator/ratio=1/16; wave/modulator/index=2.2");
    for (int is_second = 0; is_second < 2; is_second++) {
        Sound sound = hold(player, 105, 0.2);
        for (int n = -4; n <= 4; n++)
            assert_near(tone_db(sound, 3520 + 220 * n), sine_db(jn(n, 2.2)), 0.1);
        player_set(player, "wave/modulator/wave=second; wave/modulator/ratio=1/32; wave/2/harmonics=0 1");
    }
    player_free(player);
}

/* sin(a sin w) has the odd Bessel values of a as its harmonics, and cos(a sin w) the even ones. */
TEST(shaping_by_a_sine_folds_as_theory_says)
{
    Player *player = player_new(WAVE "wave/shaper/mode=bipolar; wave/shaper/drive=9.5424");
    Sound sound = hold(player, 69, 0.2);
    for (int n = 1; n <= 7; n += 2)
        assert_near(tone_db(sound, 440 * n), sine_db(2 * jn(n, 1.5 * M_PI)), 0.1);
    assert_below(tone_db(sound, 880), -90);
    player_set(player, "wave/shaper/mode=unipolar; wave/shaper/amount=0.5");
    sound = hold(player, 69, 0.2);
    assert_near(tone_db(sound, 440), sine_db(0.5), 0.1);
    for (int n = 2; n <= 6; n += 2)
        assert_near(tone_db(sound, 440 * n), sine_db(jn(n, 1.5 * M_PI)), 0.1);
    assert_below(tone_db(sound, 0), -90);
    player_free(player);
}

TEST(the_shaper_reads_any_built_in_wave_or_the_second)
{
    Player *player =
        player_new(WAVE "wave/shaper/mode=bipolar; wave/shaper/wave=triangle; wave/shaper/drive=-6.0206");
    assert_near(tone_db(hold(player, 69, 0.2), 440), sine_db(0.5), 0.1);
    player_set(player, "wave/shaper/wave=square");
    assert_near(tone_db(hold(player, 69, 0.2), 1320), sine_db(4 / M_PI / 3), 0.1);
    player_set(player, "wave/shaper/wave=custom; wave/2/harmonics=0 0 0 0 0 0 1");
    assert_near(tone_db(hold(player, 69, 0.2), 2200), sine_db(2 * jn(5, 1.75 * M_PI)), 0.1);
    player_free(player);
}

TEST(deep_folding_stays_clean_on_a_high_key)
{
    Player *player = player_new(WAVE "wave/shaper/mode=bipolar; wave/shaper/drive=24");
    double db = stray_db(hold(player, 96, 0.35), key_hz(96));
    printf("# a sine folded by 24 dB at C7: %.1f dB\n", db);
    assert_below(db, -60);
    player_free(player);
}

/* The first harmonic, and half as much of the third a quarter of its cycle on; only the sum of the sides. */
static const char *write_cycle(const char *name, int frames, double gain)
{
    const char *path = scratch_file(name, NULL);
    SNDFILE *file =
        sf_open(path, SFM_WRITE,
                &(SF_INFO){.samplerate = 44100, .channels = 2, .format = SF_FORMAT_WAV | SF_FORMAT_FLOAT});
    for (int i = 0; i < frames; i++) {
        double angle = 2 * M_PI * i / frames;
        sf_writef_double(file, (double[]){gain * sin(angle) + 0.1, gain * 0.5 * cos(3 * angle)}, 1);
    }
    sf_close(file);
    return path;
}

TEST(a_patch_reads_a_wave_beside_it_and_saves_it_within_itself)
{
    const char *cycle = write_cycle("cycle.wav", 601, 0.5);
    Player *player = player_new("");
    assert_true(padloom_load_patch(
        player->synth, 1,
        scratch_file("wave.ini", "[layer/1]\nsource = wave\n[wave]\nmix = 1\n[wave/2]\nfile = cycle.wav\n")));
    const char *saved = scratch_file("saved.ini", NULL);
    assert_true(padloom_save_patch(player->synth, 1, saved));
    unlink(cycle);
    assert_true(padloom_load_patch(player->synth, 1, saved));
    char text[100];
    padloom_get(player->synth, "wave/2/custom_wave", text, sizeof text);
    assert_string_equal(text, "1 0, 0 0, 0.5 90");
    Sound sound = hold(player, 69, 0.2);
    assert_near(tone_db(sound, 1320) - tone_db(sound, 440), -6.02, 0.05);
    player_free(player);
}

static void expect_refusal(Player *player, const char *path, const char *words)
{
    assert_false(padloom_set(player->synth, "wave/1/file", path));
    assert_says(player->said.text, words);
    assert_below(tone_db(hold(player, 69, 0.1), 1320), -90);
}

TEST(a_bad_file_is_refused_with_its_cause)
{
    Player *player = player_new(WAVE);
    expect_refusal(player, scratch_file("absent.wav", NULL), "cannot open");
    expect_refusal(player, scratch_file("words.wav", "not a sound, but long enough"), "not a WAV file");
    expect_refusal(player, scratch_file("broken.wav", "RIFF....WAVEfmt "), "cannot read");
    expect_refusal(player, ".", "not a regular file");
    expect_refusal(player, write_cycle("short.wav", 3, 1), "has 3 samples");
    expect_refusal(player, write_cycle("long.wav", 8193, 1), "4 to 8192");
    expect_refusal(player, write_cycle("huge.wav", 1 << 21, 1), "limit of 16 MiB");
    expect_refusal(player, write_cycle("silent.wav", 64, 0), "silent");
    expect_refusal(player, write_cycle("nan.wav", 64, NAN), "not a number");
    assert_true(padloom_set(player->synth, "wave/1/file", write_cycle("longest.wav", 8192, 1)));
    assert_above(tone_db(hold(player, 69, 0.1), 1320), -30);
    assert_false(padloom_load_patch(player->synth, 1,
                                    scratch_file("both.ini", "[wave/1]\nwave = saw\nfile = longest.wav\n")));
    assert_says(player->said.text, "keep one");
    player_free(player);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_saw_keeps_its_energy_on_its_harmonics_on_every_key),
        cmocka_unit_test(the_mix_follows_its_setting_the_envelope_and_the_lfo),
        cmocka_unit_test(either_modulator_makes_the_bessel_sidebands),
        cmocka_unit_test(shaping_by_a_sine_folds_as_theory_says),
        cmocka_unit_test(the_shaper_reads_any_built_in_wave_or_the_second),
        cmocka_unit_test(deep_folding_stays_clean_on_a_high_key),
        cmocka_unit_test(a_patch_reads_a_wave_beside_it_and_saves_it_within_itself),
        cmocka_unit_test(a_bad_file_is_refused_with_its_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
