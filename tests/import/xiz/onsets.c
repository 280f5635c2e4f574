/* The first milliseconds of imported notes, which make a drum or a bass. The values are those of
 * ZynAddSubFX's plug-in, which moves its envelopes every 32 frames. */
#include <math.h>

#include "instruments.h"

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are string literals to be joined
#define DRUM(amplitude, rest, voice) \
    KIT(ITEM(0, YES("add_enabled") IN("ADD_SYNTH_PARAMETERS", LOUD(amplitude) rest VOICE(0, voice))))
#define LEVELS(body) IN("AMPLITUDE_ENVELOPE", PAR("env_stretch", 0) body)
#define SWEEP(body) IN("FREQUENCY_PARAMETERS", IN("FREQUENCY_ENVELOPE", body))
#define POINT(id, time, level) AT("POINT", id, PAR("dt", time) PAR("val", level))
#define FILTER(body, rest) \
    IN("FILTER_PARAMETERS", IN("FILTER", PAR("gain", 64) PAR("freq_track", 64) body) rest)
// NOLINTEND(bugprone-macro-parentheses)
#define CONSTANT PAR("type", 3)
/* A filter that passes the constant as it is, with no ringing. */
#define OPEN FILTER(PAR("type", 6) PAR("freq", 64) PAR("q", 40), "")

enum { STEP = 32, FULL = 2 };

/* Strikes A4 after so many frames, which need not be whole ticks. */
static Sound strike(Player **player, const char *instrument, int late_frames, double seconds)
{
    *player = open_old(instrument);
    if (late_frames > 0)
        player_run_frames(*player, (size_t)late_frames);
    player_press(*player, 69);
    return player_run(*player, seconds);
}

static double frames_of(int stored_time)
{
    return RATE * (exp2(12.0 * stored_time / 127) - 1) / 100;
}

/* By how many cycles a sine has drawn ahead of A4, once its sweep is over. */
static double cycles_ahead(Sound sound)
{
    double in_phase = 0, quadrature = 0;
    for (int i = 2400; i < 3600; i++) {
        in_phase -= sound.samples[i] * sin(2 * M_PI * 440 * i / RATE);
        quadrature -= sound.samples[i] * cos(2 * M_PI * 440 * i / RATE);
    }
    return atan2(quadrature, in_phase) / (2 * M_PI);
}

static double cycles_of_step(double cents)
{
    return (exp2(cents / 1200) - 1) * 440 * STEP / RATE;
}

static double cents_of(int stored_level)
{
    return 100 * (exp2(6 * (stored_level - 64) / 64.0) - 1);
}

TEST(a_fast_pitch_envelope_runs_its_cycles_wherever_the_note_falls)
{
    double cycles = 0;
    for (int frame = 0; frame < frames_of(4); frame += STEP)
        cycles += cycles_of_step(cents_of(110) * (1 - frame / frames_of(4)));
    for (int late = 0; late < 64; late += 21) {
        Player *player;
        Sound sound = strike(&player, DRUM("", OPEN SWEEP(PAR("A_dt", 4) PAR("A_val", 110)), ""), late, 0.1);
        assert_near(remainder(cycles_ahead(sound) - cycles, 1), 0, 0.05);
        player_free(player);
    }
}

TEST(a_stage_with_no_time_lasts_one_step)
{
    Player *player;
    Sound sound = strike(&player,
                         DRUM("",
                              OPEN SWEEP(YES("free_mode") PAR("env_points", 4) POINT(0, 0, 64)
                                             POINT(1, 0, 100) POINT(2, 0, 100) POINT(3, 0, 64)),
                              ""),
                         0, 0.1);
    assert_near(cycles_ahead(sound), 2 * cycles_of_step(cents_of(100)), 0.06);
    player_free(player);
}

TEST(the_level_begins_one_step_into_its_attack)
{
    Player *player;
    Sound sound = strike(&player, DRUM(LEVELS(PAR("A_dt", 4)), OPEN, CONSTANT), 40, 0.01);
    for (int frame = 15; frame < 90; frame += 20)
        assert_near(sound.samples[frame] / FULL, (frame + 1 + STEP) / frames_of(4), 0.02);
    player_free(player);
}

TEST(a_decay_may_be_over_in_one_step_or_never_heard)
{
    const double sustain = (pow(100, 70.0 / 127 - 1) - 0.01) / 0.99;
    Player *player;
    Sound sound = strike(&player, DRUM(LEVELS(PAR("D_dt", 1) PAR("S_val", 70)), OPEN, CONSTANT), 0, 0.01);
    assert_near(sound.samples[STEP / 2] / FULL, (1 + sustain) / 2, 0.05);
    assert_near(sound.samples[STEP + 4] / FULL, sustain, 0.01);
    player_free(player);
    sound = strike(&player, DRUM(LEVELS(PAR("S_val", 70)), OPEN, CONSTANT), 0, 0.01);
    assert_near(peak_of(sound) / FULL, sustain, 0.005);
    player_free(player);
}

TEST(the_fade_in_has_its_stored_length)
{
    static const struct {
        const char *instrument;
        int frames;
    } cases[] = {{DRUM("", OPEN, CONSTANT), 10}, {DRUM(PAR("fadein_adjustment", 60), OPEN, CONSTANT), STEP}};
    for (int i = 0; i < 2; i++) {
        Player *player;
        Sound sound = strike(&player, cases[i].instrument, 61, 0.01);
        assert_near(sound.samples[cases[i].frames / 2 - 1] / FULL, 0.5, 0.02);
        assert_near(sound.samples[cases[i].frames] / FULL, 1, 0.01);
        player_free(player);
    }
}

/* A step sets a resonant low-pass ringing by its own height, and a slow rise hardly does. */
TEST(the_fade_in_comes_before_the_filter)
{
    Player *player;
    Sound sound = strike(
        &player, DRUM(PAR("fadein_adjustment", 60), FILTER(PAR("freq", 102) PAR("q", 110), ""), CONSTANT), 0,
        0.01);
    assert_near(peak_of(sound) / FULL, 1, 0.05);
    player_free(player);
}

/* The gain of a one-pole low-pass far above its corner tells where that is. */
TEST(a_cutoff_trails_its_envelope)
{
    Player *player = open_old(DRUM(
        "", FILTER(PAR("type", 0) PAR("freq", 32), IN("FILTER_ENVELOPE", PAR("A_dt", 1) PAR("A_val", 96))),
        ""));
    player_press(player, 105);
    Sound sound = player_run(player, 0.1);
    double resting_db = level_db(slice(sound, 0.08, 0.02));
    for (int ms = 5; ms <= 25; ms += 10) {
        double t = (ms - 0.8) / 1000, ring = 200 * sqrt(0.07);
        double left = exp(-200 * t) * (cos(ring * t) + 200 / ring * sin(ring * t));
        assert_near(level_db(slice(sound, ms / 1000.0 - 0.001, 0.002)) - resting_db, 20 * log10(1 + 7 * left),
                    0.7);
    }
    player_free(player);
}

TEST(a_state_variable_filter_sets_off_from_a_fixed_cutoff)
{
    Player *player = open_old(DRUM("", FILTER(PAR("category", 2) PAR("type", 0) PAR("freq", 32), ""), ""));
    assert_near(player_get(player, "filter/lag_from"), 660, 30);
    player_press(player, 105);
    Sound sound = player_run(player, 0.1);
    /* From 1,000 to 177 there, with 52 % of the way left after 8 ms, and 12 dB to the octave. */
    assert_near(tone_db(slice(sound, 0.006, 0.004), 3520) - tone_db(slice(sound, 0.08, 0.02), 3520),
                40 * log10(1 + 0.52 * (1000 / 176.8 - 1)), 1.5);
    player_free(player);
}

/* Its amplitude goes as one over the root of its frequency. */
TEST(a_ringing_filter_swells_as_it_falls)
{
    double db[2];
    for (int surges = 0; surges < 2; surges++) {
        Player *player = open_old(DRUM("",
                                       FILTER(PAR("type", 4) PAR("freq", 32) PAR("q", 127),
                                              IN("FILTER_ENVELOPE", PAR("A_dt", 20) PAR("A_val", 96))),
                                       CONSTANT));
        if (!surges)
            player_set(player, "filter/surge=off");
        player_press(player, 69);
        db[surges] = level_db(player_hear(player, 0.15, 0.1));
        player_free(player);
    }
    assert_near(db[1] - db[0], 10 * log10(8), 0.5);
}

/* Swept at twice its frequency, it is pumped as a swing is. */
TEST(a_surging_filter_cannot_run_away)
{
    Player *player =
        player_new("master/limiter=off; source=add; add/1/signal=white; filter/type=lowpass; filter/q=1000;"
                   "filter/cutoff=20; filter/surge=on; filter_lfo/rate=40; filter_lfo/depth=1");
    player_press(player, 69);
    Sound sound = player_run(player, 4);
    assert_true(is_finite(sound));
    assert_below(peak_of(sound), 500);
    player_free(player);
}

/* An octave up, the same swing in Hz is half the index. */
TEST(frequency_modulation_keeps_its_swing_through_a_bend)
{
    Player *player = open_old(
        DRUM("", OPEN,
             PAR("fm_enabled", 4)
                 IN("FM_PARAMETERS", PAR("volume", 50) IN("MODULATOR", PAR("coarse_detune", 12288)))));
    player_set(player, "bend_range=12");
    player_press(player, 69);
    player_bend(player, 1);
    double index = 44100 * expm1(14.712806 * 50 / 127) / 65536 / (2 * 880.0 / 16);
    Sound sound = player_hear(player, 0.2, 1);
    assert_near(tone_db(sound, 880 + 55) - tone_db(sound, 880), 20 * log10(fabs(j1(index) / j0(index))), 0.3);
    player_free(player);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_fast_pitch_envelope_runs_its_cycles_wherever_the_note_falls),
        cmocka_unit_test(a_stage_with_no_time_lasts_one_step),
        cmocka_unit_test(the_level_begins_one_step_into_its_attack),
        cmocka_unit_test(a_decay_may_be_over_in_one_step_or_never_heard),
        cmocka_unit_test(the_fade_in_has_its_stored_length),
        cmocka_unit_test(the_fade_in_comes_before_the_filter),
        cmocka_unit_test(a_cutoff_trails_its_envelope),
        cmocka_unit_test(a_state_variable_filter_sets_off_from_a_fixed_cutoff),
        cmocka_unit_test(a_ringing_filter_swells_as_it_falls),
        cmocka_unit_test(a_surging_filter_cannot_run_away),
        cmocka_unit_test(frequency_modulation_keeps_its_swing_through_a_bend),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
