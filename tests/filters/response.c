/* Filters, measured with steady tones against their analogue prototypes. */
#include <complex.h>
#include <math.h>

#include "support/player.h"

enum { TONES = 7 };
static const double tones_hz[TONES] = {110, 440, 880, 1100, 1760, 4400, 13200};

#define SEVEN_TONES                                                                                         \
    "pad/bandwidth=0.1; pad/ratios=1 4 8 10 16 40 120; pad/harmonics=1 1 1 1 1 1 1; pad/table_size=65536; " \
    "master/limiter=off"

static double theory(const char *type, double complex s, double q, double gain_db, int stages)
{
    q = q > 1 ? pow(q, 1.0 / stages) : q;
    double a = pow(10, gain_db / stages / 40);
    double complex below = s * s + s / q + 1;
    double complex shelf = sqrt(a) / q * s;
    const struct {
        const char *type;
        double complex response;
    } rows[] = {{"lowpass", a * a / below},
                {"highpass", a * a * s * s / below},
                {"bandpass", a * a * s / q / below},
                {"notch", a * a * (s * s + 1) / below},
                {"lowpass1", a * a / (s + 1)},
                {"highpass1", a * a * s / (s + 1)},
                {"peak", (s * s + s * a / q + 1) / (s * s + s / (a * q) + 1)},
                {"lowshelf", a * (s * s + shelf + a) / (a * s * s + shelf + 1)},
                {"highshelf", a * (a * s * s + shelf + 1) / (s * s + shelf + a)}};
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++)
        if (strcmp(rows[i].type, type) == 0)
            return pow(cabs(rows[i].response), stages);
    return NAN;
}

static double complex s_at(double hz, double cutoff_hz, int rate_hz)
{
    return I * tan(M_PI * hz / rate_hz) / tan(M_PI * cutoff_hz / rate_hz);
}

static void measure_gains(Player *player, double gains_db[TONES])
{
    Sound sound = player_hear(player, 0.15, 0.15);
    for (int i = 0; i < TONES; i++)
        gains_db[i] = tone_db(sound, tones_hz[i]) + 20 + 10 * log10(TONES);
}

TEST(every_type_matches_theory_at_two_rates)
{
    static const char *const types[] = {"lowpass",   "highpass", "bandpass", "notch",    "lowpass1",
                                        "highpass1", "peak",     "lowshelf", "highshelf"};
    static const struct {
        double cutoff_hz, q, gain_db;
        int stages;
    } cases[] = {
        {1000, 0.707, 0, 1}, {900, 8, 12, 1}, {12000, 2, -9, 2}, {200, 0.5, 18, 3}, {1500, 6, -20, 5}};
    for (int rate_hz = 44100; rate_hz <= 96000; rate_hz += 51900) {
        Player *player = player_new_as(PADLOOM_OFFLINE, rate_hz, 1, SEVEN_TONES);
        player_press(player, 45);
        for (int i = 0; i < 9 * 5; i++) {
            const char *type = types[i / 5];
            double cutoff_hz = cases[i % 5].cutoff_hz, q = cases[i % 5].q, gain_db = cases[i % 5].gain_db;
            int stages = cases[i % 5].stages;
            player_set(player,
                       "filter/type=%s; filter/cutoff=%g; filter/q=%g; filter/gain=%g; filter/stages=%d",
                       type, cutoff_hz, q, gain_db, stages);
            double gains_db[TONES];
            measure_gains(player, gains_db);
            for (int tone = 0; tone < TONES; tone++) {
                double db =
                    20 * log10(theory(type, s_at(tones_hz[tone], cutoff_hz, rate_hz), q, gain_db, stages));
                if (db > -70 ? !(fabs(gains_db[tone] - db) < 0.1) : !(gains_db[tone] < -69))
                    fail_msg("%s, case %d, %g Hz: %g dB, not %g", type, i % 5, tones_hz[tone], gains_db[tone],
                             db);
            }
            player->frames = 0;
        }
        player_free(player);
    }
}

static void assert_formants(Player *player, double first_hz, double second_gain)
{
    double gains_db[TONES];
    measure_gains(player, gains_db);
    for (int i = 0; i < TONES; i++) {
        double complex first = s_at(tones_hz[i], first_hz, RATE), second = s_at(tones_hz[i], 4400, RATE);
        double complex sum = first / 5 / (first * first + first / 5 + 1) +
                             second_gain * second / 10 / (second * second + second / 10 + 1);
        assert_near(gains_db[i], 20 * log10(cabs(sum)), 0.1);
    }
}

TEST(the_formant_filter_moves_through_its_vowels_with_the_cutoff)
{
    Player *player =
        player_new(SEVEN_TONES "; filter/type=formant; formant/sequence=2 1;"
                               "formant/vowel2=440 0 5, 4400 -6.0206 10; formant/vowel1=1760 0 5");
    player_press(player, 45);
    assert_formants(player, 440, 0.5);
    player_set(player, "filter/cutoff=2828.427");
    assert_formants(player, 1100, 0.25);
    player_set(player, "filter/cutoff=4000");
    assert_formants(player, 1760, 0);
    player_set(player, "formant/position=2");
    assert_formants(player, 440, 0.5);
    player_free(player);
}

TEST(key_tracking_moves_the_cutoff_with_the_note)
{
    Player *player = player_new(
        "pad/bandwidth=0.1; filter/type=lowpass; filter/cutoff=440; filter/q=2; filter/key_track=1");
    for (int key = 40; key < 100; key += 19) {
        player_press(player, key);
        assert_near(tone_db(player_hear(player, 0.2, 0.3), key_hz(key)), -20 + 6.02, 0.05);
        player_clear(player);
    }
    player_free(player);
}

TEST(changing_type_or_stages_makes_no_click)
{
    static const char *const edits[] = {"type=formant",   "stages=4", "type=lowpass", "stages=1",
                                        "type=highshelf", "gain=6",   "stages=5",     "type=formant",
                                        "stages=2",       "type=off"};
    Player *player = player_new("pad/bandwidth=0.1; filter/cutoff=300");
    player_press(player, 45);
    for (size_t i = 0; i < sizeof edits / sizeof *edits; i++) {
        player_run(player, 0.0713);
        player_set(player, "filter/%s", edits[i]);
    }
    assert_near(level_db(player_hear(player, 0.1, 0.1)), -20, 0.01);
    assert_below(roughness(slice(player_sound(player, LEFT), 0.05, 0.8), 110), 2e-4);
    player_free(player);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_type_matches_theory_at_two_rates),
        cmocka_unit_test(the_formant_filter_moves_through_its_vowels_with_the_cutoff),
        cmocka_unit_test(key_tracking_moves_the_cutoff_with_the_note),
        cmocka_unit_test(changing_type_or_stages_makes_no_click),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
