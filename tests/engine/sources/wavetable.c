/* Wavetables: their files, their sound, and how they are saved. */
#include <math.h>
#include <sndfile.h>
#include <unistd.h>

#include "dsp/random.h"
#include "support/busy.h"
#include "support/player.h"
#include "support/wave_files.h"

#define WAVE "source=wave; amp_env/attack=0; amp_env/release=0.02; master/limiter=off;"

enum { WAV = SF_FORMAT_WAV | SF_FORMAT_PCM_16 };

/* Frame n is harmonic n + 1 alone. */
static double ladder(int frame, double x)
{
    return 0.9 * sin(2 * M_PI * (frame + 1) * x);
}

static double sine_to_saw(int frame, double x)
{
    return 0.5 * sin(2 * M_PI * x) + 0.4 * sin(frame * 0.05) * (1 - 2 * x);
}

static double noise(int frame, double x)
{
    Random random = random_mix((uint64_t)(1e6 * (frame + x)));
    return random_unit(&random) - 0.5;
}

static Sound hold(Player *player, int key, double seconds)
{
    player_clear(player);
    player_press(player, key);
    return player_hear(player, 0.08, seconds);
}

static void load(Player *player, const char *path)
{
    player->said = (Messages){0};
    player_set(player, "wave/1/file=%s", path);
}

static void expect_ladder(Player *player, int frames)
{
    for (int frame = 0; frame < frames; frame += frames / 2) {
        player_set(player, "wave/1/position=%.9f", (double)frame / (frames - 1));
        Sound sound = hold(player, 45, 0.2);
        assert_near(tone_db(sound, 110 * (frame + 1)), -20, 0.05);
        assert_near(level_db(sound), -20, 0.05);
    }
}

TEST(each_format_gives_its_frames_at_concert_pitch)
{
    Player *player = player_new(WAVE "wave/1/frame_length=100");
    const char *paths[] = {
        write_serum("serum.wav", (Frames){ladder, 5, 2048}),
        write_serum("odd.wav", (Frames){ladder, 5, 601}),
        write_chunked("surge.wav", (Frames){ladder, 5, 512}, "srge", "\1\0\0\0\0\2\0\0", 8),
        write_chunked("hive.wav", (Frames){ladder, 5, 256}, "uhWT", "\0\0\0\0\5\0\0\0\0\1\0\0", 12),
        write_wt("float.wt", (Frames){ladder, 5, 4096}, 0),
        write_wt("half.wt", (Frames){ladder, 5, 128}, 4),
        write_wt("full.wt", (Frames){ladder, 5, 16}, 4 | 8 | 16),
        write_sound("plain.flac", (Frames){ladder, 5, 100}, SF_FORMAT_FLAC | SF_FORMAT_PCM_24)};
    for (size_t i = 0; i < sizeof paths / sizeof *paths; i++) {
        player_set(player, "wave/1/table=");
        load(player, paths[i]);
        expect_ladder(player, 5);
        assert_string_equal(player->said.text, "");
    }
    load(player, write_wt("sample.wt", (Frames){ladder, 3, 64}, 1 | 2));
    assert_says(player->said.text, "marked as a sample");
    expect_ladder(player, 3);
    player_free(player);
}

static double third(int frame, double x)
{
    return ladder(frame + 2, x) / 2 + ladder(frame, x) / 2;
}

TEST(a_single_cycle_may_be_aiff_or_flac_and_replaces_a_table)
{
    const int formats[] = {SF_FORMAT_AIFF | SF_FORMAT_PCM_16, SF_FORMAT_AIFF | SF_FORMAT_FLOAT,
                           SF_FORMAT_FLAC | SF_FORMAT_PCM_16};
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++) {
        Player *player = player_new(WAVE "wave/1/frame_length=2048; wave/1/table=" SMALL_WAVETABLE);
        load(player, write_sound("cycle", (Frames){third, 1, 600}, formats[i]));
        assert_near(tone_db(hold(player, 69, 0.1), 1320), -23.01, 0.05);
        player_free(player);
    }
}

static double one_cycle(int frame, double x)
{
    const double cycles[] = {sin(2 * M_PI * x), cos(2 * M_PI * x), 1 - 2 * x,    x < 0.5 ? 1 : -1,
                             x < 0.03,          noise(0, x),       fabs(x - 0.5)};
    return 0.9 * cycles[frame];
}

static int chosen_cycle;

static double chosen(int frame, double x)
{
    return one_cycle(frame + chosen_cycle, x);
}

TEST(a_plain_file_that_looks_like_a_table_is_told_apart_from_one_cycle)
{
    Player *player = player_new(WAVE);
    for (chosen_cycle = 0; chosen_cycle < 7; chosen_cycle++) {
        load(player, write_sound("one.wav", (Frames){chosen, 1, chosen_cycle % 2 ? 4096 : 8192}, WAV));
        assert_string_equal(player->said.text, "");
    }
    load(player, write_sound("short.wav", (Frames){sine_to_saw, 32, 256}, WAV));
    assert_says(player->said.text,
                "looks like a wavetable of 32 frames; to play it as that, set frame_length to 256");
    assert_near(cents_between(pitch_hz(hold(player, 45, 0.2)), 32 * 110), 0, 1);
    load(player, write_sound("long.wav", (Frames){ladder, 9, 2048}, WAV));
    assert_says(player->said.text, "is read as 9 of 2048 samples");
    expect_ladder(player, 9);

    player->said = (Messages){0};
    assert_true(padloom_load_patch(
        player->synth, 1,
        scratch_file("cut.ini",
                     "[layer/1]\nsource = wave\n[wave/1]\nfile = short.wav\nframe_length = 256\n")));
    assert_string_equal(player->said.text, "");
    assert_near(cents_between(pitch_hz(hold(player, 45, 0.4)), 110), 0, 0.5);
    player_free(player);
}

static double fading(int frame, double x)
{
    return frame == 2 ? 0 : ladder(frame, x) / (frame + 1);
}

TEST(frames_keep_their_levels_mix_between_and_take_the_waves_steps)
{
    Player *player = player_new(WAVE "wave/mix=1; wave/2/position=0.125");
    player_set(player, "wave/2/file=%s", write_wt("fading.wt", (Frames){fading, 3, 64}, 0));
    Sound sound = hold(player, 69, 0.1);
    assert_near(tone_db(sound, 440), -20 + 20 * log10(0.75), 0.05);
    assert_near(tone_db(sound, 880), -20 + 20 * log10(0.25 / 2), 0.05);
    player_set(player, "wave/2/position=0.5; wave/2/shift=3");
    assert_near(tone_db(hold(player, 69, 0.1), 2200), -26.02, 0.05);
    player_set(player, "wave/2/position=1");
    assert_below(level_db(hold(player, 69, 0.1)), -110);
    player_set(player, "wave/2/wave=sine");
    assert_near(tone_db(hold(player, 69, 0.1), 1760), -20, 0.05);
    player_free(player);
}

TEST(each_note_has_its_own_position)
{
    Player *player =
        player_new(WAVE "route/1/source=pressure; route/1/target=wave/1/position; route/1/amount=1");
    load(player, write_wt("ladder.wt", (Frames){ladder, 7, 64}, 0));
    player_press(player, 57);
    player_press(player, 69);
    SEND(player, 0xA0, 57, 127);
    Sound sound = player_hear(player, 0.2, 0.2);
    assert_near(tone_db(sound, 440), -20, 0.05);
    assert_near(tone_db(sound, 7 * 220), -20, 0.05);
    assert_below(tone_db(sound, 220), -90);
    player_free(player);
}

static double turning(int frame, double x)
{
    return sin(2 * M_PI * x + frame * M_PI / 4);
}

/* A step from one frame to the next would be 0.1 high. */
TEST(moving_through_the_frames_makes_no_click)
{
    Player *player = player_new(WAVE);
    load(player, write_wt("turning.wt", (Frames){turning, 5, 64}, 0));
    hold(player, 57, 0.02);
    player_set(player, "wave/1/position=1");
    assert_below(roughness(player_run(player, 0.1), 220), 1e-3);
    player_set(player, "wave/1/position=0.5; route/1/source=lfo1; route/1/target=wave/1/position;"
                       "route/1/amount=0.7; mod_lfo/1/rate=5");
    assert_below(roughness(hold(player, 57, 0.4), 220), 1e-3);
    player_free(player);
}

static double saw_or_noise(int frame, double x)
{
    return frame ? noise(frame, x) : 0.5 - x;
}

TEST(frames_keep_their_energy_on_their_harmonics_on_every_key)
{
    Player *player = player_new(WAVE);
    load(player, write_serum("bright.wav", (Frames){saw_or_noise, 2, 2048}));
    for (int position = 0; position < 2; position++) {
        player_set(player, "wave/1/position=%d", position);
        double worst = -200;
        for (int key = 21; key <= 108; key += IS_EMULATED ? 29 : 3)
            worst = fmax(worst, stray_db(hold(player, key, key < 45 ? 1.4 : 0.35), key_hz(key)));
        printf("# a frame of %s, worst key: %.1f dB\n", position ? "noise" : "a saw", worst);
        assert_below(worst, -75);
    }
    player_free(player);
}

static void expect_same(Player *saved, Player *opened)
{
    Sound before = hold(saved, 57, 0.05), after = hold(opened, 57, 0.05);
    assert_above(level_db(before), -40);
    assert_memory_equal(before.samples, after.samples, before.frames * sizeof(float));
    player_free(opened);
}

TEST(the_largest_table_is_saved_whole_and_plays_the_same_without_its_file)
{
    const char *path = write_serum("noise.wav", (Frames){noise, 256, 2048});
    const char *patch = scratch_file("patch.ini", NULL);
    Player *player = player_new(WAVE "wave/1/position=0.997");
    load(player, path);
    unlink(path);
    assert_true(padloom_save_patch(player->synth, 1, patch));
    Player *other = player_new(WAVE);
    assert_true(padloom_load_patch(other->synth, 1, patch));
    expect_same(player, other);

    static char text[1200000];
    int size = padloom_save_text(player->synth, text, sizeof text);
    printf("# 256 frames of noise are saved in %d bytes\n", size);
    assert_in_range(size, 500000, sizeof text - 1);
    other = player_new("");
    assert_true(padloom_load_text(other->synth, text));
    expect_same(player, other);

    load(player, write_serum("smooth.wav", (Frames){sine_to_saw, 256, 2048}));
    size = padloom_save_text(player->synth, text, sizeof text);
    printf("# 256 frames that blend a sine and a saw are saved in %d bytes\n", size);
    assert_in_range(size, 1000, 150000);
    player_free(player);
}

/* The 16 frames that are left are every 17th, so a position that falls on one of them keeps its sound. */
TEST(a_small_budget_thins_the_frames_out)
{
    Player *player = player_new(WAVE "master/table_memory=1");
    load(player, write_wt("many.wt", (Frames){ladder, 256, 1024}, 4));
    player_set(player, "wave/1/position=%.9f", 17.0 / 255);
    assert_near(tone_db(hold(player, 45, 0.1), 18 * 110), -20, 0.05);
    player_set(player, "wave/1/position=%.9f", 8.5 / 255);
    assert_near(tone_db(hold(player, 45, 0.1), 18 * 110), -26.02, 0.05);
    assert_says(player->said.text, "(master/table_memory), so wavetables play only 16 of their frames");
    player_free(player);
}

static void expect_refusal(Player *player, const char *path, const char *value, const char *words)
{
    player->said = (Messages){0};
    assert_false(padloom_set(player->synth, path, value));
    assert_says(player->said.text, words);
}

static double offset(int frame, double x)
{
    return 0.1 * frame + 0 * x;
}

TEST(a_bad_table_is_refused_with_its_cause_and_the_old_one_plays_on)
{
    Player *player = player_new(WAVE);
    const char *good = write_wt("good.wt", (Frames){ladder, 4, 64}, 0), *file = "wave/1/file";
    load(player, good);
    assert_int_equal(truncate(good, 1000), 0);
    expect_refusal(player, file, good, "cut short");
    expect_refusal(player, file, write_wt("many.wt", (Frames){ladder, 257, 8}, 4), "up to 256 frames");
    expect_refusal(player, file, write_wt("wide.wt", (Frames){ladder, 2, 8192}, 4), "of 4 to 4096");
    expect_refusal(player, file, write_wt("tiny.wt", (Frames){ladder, 9, 2}, 4), "gives 2 as the length");
    expect_refusal(player, file, write_wt("none.wt", (Frames){ladder, 0, 64}, 4), "has 0 samples");
    expect_refusal(player, file, write_wt("flat.wt", (Frames){offset, 4, 64}, 0), "is silent");
    const char *take = write_sound("take.wav", (Frames){noise, 1, 9000}, WAV);
    expect_refusal(player, file, take, "set frame_length");
    player_set(player, "wave/1/frame_length=2048");
    expect_refusal(player, file, take, "does not divide");
    expect_refusal(player, "wave/1/table", "good.wt", "set 'file'");
    expect_refusal(player, "wave/1/table", "257 frames of 3: eJxj", "2 to 256 frames");
    expect_refusal(player, "wave/1/table", "3 frames of 3: eJxjiGcAAQUD", "damaged or cut short");
    char longer[] = SMALL_WAVETABLE;
    longer[0]++;
    expect_refusal(player, "wave/1/table", longer, "damaged or cut short");
    expect_ladder(player, 4);
    player_free(player);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_format_gives_its_frames_at_concert_pitch),
        cmocka_unit_test(a_single_cycle_may_be_aiff_or_flac_and_replaces_a_table),
        cmocka_unit_test(a_plain_file_that_looks_like_a_table_is_told_apart_from_one_cycle),
        cmocka_unit_test(frames_keep_their_levels_mix_between_and_take_the_waves_steps),
        cmocka_unit_test(each_note_has_its_own_position),
        cmocka_unit_test(moving_through_the_frames_makes_no_click),
        cmocka_unit_test(frames_keep_their_energy_on_their_harmonics_on_every_key),
        cmocka_unit_test(the_largest_table_is_saved_whole_and_plays_the_same_without_its_file),
        cmocka_unit_test(a_small_budget_thins_the_frames_out),
        cmocka_unit_test(a_bad_table_is_refused_with_its_cause_and_the_old_one_plays_on),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
