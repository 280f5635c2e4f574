/* Envelopes and LFOs, read from the level and the pitch of a high, steady tone. */
#include <math.h>

#include "support/tone.h"

/* The first time after `from_s` at which the gain passes `level`. */
static double time_of(const Player *player, double from_s, double level)
{
    bool starts_above = gain_at(player, from_s) > level;
    for (size_t frame = lround(from_s * player->rate_hz); frame + 2 < player->frames; frame++)
        if ((gain_at(player, (double)frame / player->rate_hz) > level) != starts_above)
            return (double)frame / player->rate_hz;
    return NAN;
}

static double cents_at(const Player *player, double time_s)
{
    return cents_between(pitch_hz(slice(player_sound(player, LEFT), time_s - 0.004, 0.008)), TONE_HZ);
}

TEST(envelope_times_hold_at_two_rates)
{
    for (int rate_hz = 44100; rate_hz <= 96000; rate_hz += 51900) {
        for (int power = -2; power <= 0; power++) {
            double time_s = pow(10, power);
            char settings[200];
            snprintf(settings, sizeof settings,
                     "amp_env/curve=linear; amp_env/attack=%g; amp_env/decay=%g; amp_env/sustain=0.5; "
                     "amp_env/release=%g",
                     time_s, 2 * time_s, 3 * time_s);
            Player *player = tone_play(rate_hz, 69, 4 * time_s, 4 * time_s, settings);
            assert_near(time_of(player, 0.1 * time_s, 0.98) / time_s, 0.98, 0.01);
            assert_near(time_of(player, 1.1 * time_s, 0.51) / time_s, 1 + 1.96, 0.02);
            assert_near(gain_at(player, 3.5 * time_s), 0.5, 0.001);
            assert_near(time_of(player, 4 * time_s, 0.005) / time_s, 4 + 2.97, 0.02);
            player_free(player);
        }
    }
}

TEST(db_stages_fall_evenly_and_end_in_silence)
{
    Player *player = tone_play(RATE, 69, 0.1, 1.1, "amp_env/release=1");
    assert_near(gain_at(player, 0.6), (0.1 - 0.01) / 0.99, 0.001);
    assert_near(sound_end(player_sound(player, LEFT)) / (double)RATE, 1.1, 0.002);
    player_free(player);
}

#define FREE                                                                               \
    "amp_env/curve=linear; amp_env/points=0.05 0, 0.1 1, 0.1 0.2, 0.1 0.6, 0.1 1, 0.2 0; " \
    "amp_env/sustain_point=4;"

TEST(a_free_envelope_waits_at_its_sustain_point)
{
    static const double expected[][2] = {{0.04, 0},  {0.1, 0.5},  {0.2, 0.6}, {0.3, 0.4},
                                         {0.5, 0.6}, {0.65, 0.8}, {0.8, 0.5}, {0.95, 0}};
    Player *player = tone_play(RATE, 69, 0.6, 0.4, FREE);
    for (size_t i = 0; i < sizeof expected / sizeof *expected; i++)
        assert_near(gain_at(player, expected[i][0]), expected[i][1], 0.003);
    player_free(player);
}

TEST(release_is_forced_or_runs_on_and_a_loop_repeats)
{
    Player *player = tone_play(RATE, 69, 0.1, 0.7, FREE);
    assert_near(gain_at(player, 0.15), 0.75, 0.003);
    assert_near(gain_at(player, 0.3), 0.5, 0.003);
    player_free(player);
    player = tone_play(RATE, 69, 0.1, 0.7, FREE "amp_env/forced_release=off");
    assert_near(gain_at(player, 0.3), 0.4, 0.003);
    assert_near(gain_at(player, 0.55), 0.5, 0.003);
    player_free(player);
    player = tone_play(RATE, 69, 1, 0, FREE "amp_env/loop=on");
    assert_near(gain_at(player, 0.4), 0.8, 0.003);
    assert_near(gain_at(player, 0.8), 0.6, 0.003);
    player_free(player);
}

TEST(stretch_shortens_high_notes_and_punch_boosts_the_start)
{
    Player *player = tone_play(RATE, 93, 0.2, 0, "amp_env/attack=0.4; amp_env/stretch=1");
    assert_near(time_of(player, 0.01, 0.5), 0.05, 0.0005);
    player_free(player);
    player =
        tone_play(RATE, 81, 0.2, 0, "amp_env/attack=0; punch/level=9.5424; punch/time=0.04; punch/stretch=1");
    assert_near(gain_at(player, 0.01), 2, 0.01);
    assert_near(gain_at(player, 0.0205), 1, 0.002);
    player_free(player);
}

TEST(pitch_and_filter_envelopes_reach_their_depth)
{
    Player *player =
        tone_play(RATE, 69, 0.5, 0.05,
                  "pitch_env/depth=-600; pitch_env/attack=0.1; pitch_env/decay=0.1; pitch_env/sustain=0.5");
    assert_near(cents_at(player, 0.05), -300, 3);
    assert_near(cents_at(player, 0.15), -450, 3);
    assert_near(cents_at(player, 0.4), -300, 0.5);
    assert_near(cents_at(player, 0.54), -180, 3);
    player_free(player);
    player = tone_play(
        RATE, 69, 0.5, 0,
        "filter/type=lowpass; filter/cutoff=1250; filter/q=1; filter_env/depth=4; filter_env/sustain=0.5");
    assert_near(gain_at(player, 0.45), 1, 0.003);
    player_free(player);
}

/* The gain then dips from 1 to 1/2, and the LFO's position is 4 x gain - 3. */
#define TREMOLO "amp_env/attack=0; amp_lfo/curve=linear; amp_lfo/depth=3.0103;"

static double lfo_at(const Player *player, double time_s)
{
    return 4 * gain_at(player, time_s) - 3;
}

TEST(lfo_rates_hold_at_two_rates_and_follow_key_and_tempo)
{
    static const struct {
        const char *settings;
        double hz;
    } cases[] = {{"amp_lfo/rate=0.9", 0.9},
                 {"amp_lfo/rate=60", 60},
                 {"amp_lfo/rate=4; amp_lfo/stretch=1", 8},
                 {"amp_lfo/sync=1/4; master/tempo=90; amp_lfo/stretch=1", 6}};
    for (int i = 0; i < 8; i++) {
        char settings[200];
        snprintf(settings, sizeof settings, TREMOLO "%s", cases[i / 2].settings);
        double hz = cases[i / 2].hz;
        Player *player = tone_play(i % 2 ? 44100 : 96000, 81, 3 / hz, 0, settings);
        double time_s = 0.25 / hz;
        for (int half_cycle = 0; half_cycle < 5; half_cycle++)
            time_s = time_of(player, time_s + 0.1 / hz, 0.75);
        assert_near(time_s * hz / 2.5, 1, 0.003);
        player_free(player);
    }
}

TEST(lfo_shapes_are_as_named)
{
    static const struct {
        const char *shape;
        double early, late; /* at an eighth and at three quarters of the cycle */
    } cases[] = {{"sine", M_SQRT1_2, -1},         {"triangle", 0.5, -1},     {"square", 1, -1},
                 {"ramp_up", -0.75, 0.5},         {"ramp_down", 0.75, -0.5}, {"decay", 0.3753, -0.7885},
                 {"fast_decay", -0.1566, -0.9888}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char settings[200];
        snprintf(settings, sizeof settings, TREMOLO "amp_lfo/rate=1; amp_lfo/smoothing=0; amp_lfo/shape=%s",
                 cases[i].shape);
        Player *player = tone_play(RATE, 69, 0.8, 0, settings);
        assert_near(lfo_at(player, 0.125), cases[i].early, 0.005);
        assert_near(lfo_at(player, 0.75), cases[i].late, 0.005);
        player_free(player);
    }
}

static double range_of_lfo(const Player *player, double first_s, double period_s)
{
    double low = 1, high = -1;
    for (int cycle = 0; cycle < 20; cycle++) {
        low = fmin(low, lfo_at(player, first_s + cycle * period_s));
        high = fmax(high, lfo_at(player, first_s + cycle * period_s));
    }
    return high - low;
}

TEST(random_settings_vary_from_cycle_to_cycle)
{
    static const char *const settings[] = {TREMOLO "amp_lfo/rate=10",
                                           TREMOLO "amp_lfo/rate=10; amp_lfo/random_depth=0.5",
                                           TREMOLO "amp_lfo/rate=10; amp_lfo/random_rate=1",
                                           TREMOLO "amp_lfo/rate=10; amp_lfo/shape=sample_hold"};
    static const double ranges[][2] = {{0, 0.01}, {0.2, 0.5}, {1, 2}, {1, 2}};
    for (int i = 0; i < 4; i++) {
        Player *player = tone_play(RATE, 69, 2.1, 0, settings[i]);
        assert_between(range_of_lfo(player, 0.025, 0.1), ranges[i][0], ranges[i][1]);
        if (i == 3)
            assert_near(lfo_at(player, 0.53), lfo_at(player, 0.59), 0.002);
        player_free(player);
    }
}

TEST(an_lfo_waits_fades_and_starts_at_its_phase)
{
    Player *player =
        tone_play(RATE, 69, 0.8, 0.4,
                  "pitch_lfo/depth=100; pitch_lfo/rate=0.001; pitch_lfo/phase=270; pitch_lfo/delay=0.2;"
                  "pitch_lfo/fade_in=0.4; pitch_lfo/fade_out=0.4; amp_env/release=5");
    assert_near(cents_at(player, 0.15), 0, 0.3);
    assert_near(cents_at(player, 0.3), -25, 0.5);
    assert_near(cents_at(player, 0.7), -100, 0.3);
    assert_near(cents_at(player, 1), -50, 0.5);
    player_free(player);
}

TEST(a_continuous_lfo_runs_on_between_notes_and_a_random_one_starts_anywhere)
{
    Player *player = player_new(
        TONE TREMOLO "amp_env/release=0; amp_lfo/rate=0.1; amp_lfo/shape=ramp_up; amp_lfo/start=continuous");
    for (int note = 0; note < 40; note++) {
        if (note == 20)
            player_set(player, "amp_lfo/start=random");
        player_press(player, 69);
        player_run(player, 0.05);
        player_lift(player, 69);
        player_run(player, 0.05);
    }
    assert_near(lfo_at(player, 1.525), -1 + 0.305, 0.005);
    assert_above(range_of_lfo(player, 2.025, 0.1), 1.2);
    player_free(player);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(envelope_times_hold_at_two_rates),
        cmocka_unit_test(db_stages_fall_evenly_and_end_in_silence),
        cmocka_unit_test(a_free_envelope_waits_at_its_sustain_point),
        cmocka_unit_test(release_is_forced_or_runs_on_and_a_loop_repeats),
        cmocka_unit_test(stretch_shortens_high_notes_and_punch_boosts_the_start),
        cmocka_unit_test(pitch_and_filter_envelopes_reach_their_depth),
        cmocka_unit_test(lfo_rates_hold_at_two_rates_and_follow_key_and_tempo),
        cmocka_unit_test(lfo_shapes_are_as_named),
        cmocka_unit_test(random_settings_vary_from_cycle_to_cycle),
        cmocka_unit_test(an_lfo_waits_fades_and_starts_at_its_phase),
        cmocka_unit_test(a_continuous_lfo_runs_on_between_notes_and_a_random_one_starts_anywhere),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
