/* Small instruments of our own, against the levels, pitches and spectra that the format gives them. */
#include <math.h>

#include "instruments.h"

static Sound hold(Player *player, int key, double seconds)
{
    player_clear(player);
    player_press(player, key);
    return player_hear(player, 0.2, seconds);
}

TEST(each_engine_has_its_reference_level)
{
    static const struct {
        const char *instrument;
        double db, tolerance;
    } cases[] = {{KIT(ITEM(0, PAD(LOUD("")))), PAD_DB, 0.03},
                 {KIT(ITEM(0, ADD(VOICE(0, "")))), -3.01, 0.03},
                 {KIT(ITEM(0, SUB(LOUD("") IN("FREQUENCY_PARAMETERS", PAR("bandwidth", 80))))), -19.45, 0.5}};
    for (int i = 0; i < 3; i++) {
        Player *player = open_old(cases[i].instrument);
        assert_near(level_db(hold(player, 69, i == 2 ? 10 : 0.5)), cases[i].db, cases[i].tolerance);
        assert_int_equal(player->said.count, 0);
        player_free(player);
    }
}

TEST(a_high_pan_is_left_and_velocity_follows_its_sensing)
{
    Player *player = open_old(KIT(ITEM(0, PAD(LOUD(PAR("panning", 96) PAR("velocity_sensing", 32))))));
    player_midi(player, 0x90, 69, 64);
    Sound sound = player_hear(player, 0.2, 0.5);
    double db = PAD_DB + 20 * log10(pow(64.0 / 127, sqrt(8)));
    assert_near(level_db(sound), db + 20 * log10(1.5), 0.05);
    assert_near(level_db(player_right_of(player, sound)), db + 20 * log10(0.5), 0.05);
    player_free(player);
}

TEST(detune_counts_octaves_steps_and_cents)
{
    Player *player = open_old(
        KIT(ITEM(0, PAD(IN("FREQUENCY_PARAMETERS", PAR("coarse_detune", 15363) PAR("detune", 12288))))));
    assert_pitch(pitch_hz(hold(player, 69, 0.5)), key_hz(69 - 12 + 1.5 + 0.175));
    player_free(player);
}

TEST(old_and_new_encodings_of_a_filter_and_an_lfo_agree)
{
    Player *old = open_old(KIT(
        ITEM(0, PAD(IN("FILTER_PARAMETERS",
                       IN("FILTER", PAR("freq", 64) PAR("q", 127) PAR("gain", 64) PAR("freq_track", 96))
                           IN("FILTER_LFO", REAL("freq", 0.5) PAR("intensity", 127) PAR("delay", 127)))))));
    Player *new = open_as(
        "version-major='3' version-minor='0' version-revision='6'",
        KIT(ITEM(
            0, PAD(IN("FILTER_PARAMETERS",
                      IN("FILTER", REAL("basefreq", 1000) REAL("baseq", 999.1) REAL("freq_tracking", 50))
                          IN("FILTER_LFO", REAL("freq", 2.58333) PAR("intensity", 127) REAL("delay", 4)))))));
    static const char *const paths[] = {"filter/cutoff", "filter/q", "filter/key_track", "filter_lfo/rate",
                                        "filter_lfo/delay"};
    static const double values[] = {1000, 999.1, 0.5, 2.5833, 4};
    for (int i = 0; i < 5; i++) {
        assert_near(player_get(old, paths[i]), values[i], 1e-3);
        assert_near(player_get(new, paths[i]), values[i], 1e-3);
    }
    player_free(old);
    player_free(new);
}

TEST(phase_modulation_has_the_index_of_its_volume)
{
    Player *player = open_old(
        KIT(ITEM(0, ADD(VOICE(0, PAR("fm_enabled", 3)
                                     IN("FM_PARAMETERS",
                                        PAR("volume", 90) IN("MODULATOR", PAR("coarse_detune", 12288))))))));
    double index = M_PI * expm1(14.712806 * 90 / 127) / 65536;
    assert_near(tone_db(hold(player, 69, 1), 440), -3.01 + 20 * log10(j0(index)), 0.1);
    assert_near(tone_db(hold(player, 81, 1), 880), -3.01 + 20 * log10(j0(index / 2)), 0.1);
    player_free(player);
}

TEST(a_deep_tremolo_passes_through_zero_and_waits_where_it_starts)
{
    Player *player =
        open_old(KIT(ITEM(0, PAD(LOUD(IN("AMPLITUDE_LFO", REAL("freq", 0.5) PAR("intensity", 127)))))));
    Sound sound = hold(player, 69, 4);
    assert_below(tone_db(sound, 440), -55);
    assert_near(tone_db(sound, 440 + 31.0 / 12), PAD_DB - 6.02, 0.1);
    player_free(player);
    player = open_old(KIT(ITEM(
        0, PAD(LOUD(IN("AMPLITUDE_LFO", PAR("intensity", 32) PAR("start_phase", 127) PAR("delay", 127)))))));
    assert_near(level_db(hold(player, 69, 0.5)), PAD_DB + 20 * log10(1 - 64.0 / 127), 0.05);
    player_free(player);
}

TEST(a_key_takes_the_spectrum_of_the_nearest_table)
{
    Player *player = player_new("pad/wave=saw; pad/bandwidth=0.1; pad/table_size=16384; pad/anchors=220 300;"
                                "pad/resonance=800 0, 880 20, 960 0");
    for (int key = 56; key <= 63; key++) {
        Sound sound = hold(player, key, 0.3);
        assert_near(tone_db(sound, 4 * key_hz(key)) - tone_db(sound, key_hz(key)),
                    key_hz(key) < 257 ? 7.96 : -12.04, 0.2);
    }
    player_free(player);
}

/* The anchors part at 256.9 Hz, a third of a semitone under key 60. */
static double fourth_over_first_db(const char *settings, int key)
{
    Player *player = player_new("pad/wave=saw; pad/bandwidth=0.1; pad/table_size=16384; pad/anchors=220 300;"
                                "pad/resonance=800 0, 880 20, 960 0; pad/anchors_kept=on");
    player_set(player, "%s", settings);
    Sound sound = hold(player, key, 0.3);
    double hz = key_hz(key + player_get(player, "pitch/fine") / 100 +
                       player_get(player, "pitch_env/sustain") * player_get(player, "pitch_env/depth") / 100);
    double db = tone_db(sound, 4 * hz) - tone_db(sound, hz);
    player_free(player);
    return db;
}

TEST(a_note_keeps_the_table_nearest_to_its_own_pitch)
{
    assert_near(fourth_over_first_db("pitch/fine=-25", 60), -12.04, 0.2);
    assert_near(fourth_over_first_db("pitch/fine=-40", 60), 7.96, 0.2);
    assert_near(fourth_over_first_db("pitch_env/depth=-900; pitch_env/sustain=1", 60), -12.04, 0.2);
    assert_near(fourth_over_first_db("pitch_env/depth=600; pitch_env/attack=0; pitch_env/decay=0.05", 59),
                7.96, 0.2);
    assert_near(fourth_over_first_db("pitch_env/depth=1200; pitch_env/sustain=1", 59), -12.04, 0.2);
}

/* The sum that finds its width stops just short of its mark, so the span is the widest there is. */
TEST(a_profile_of_narrow_peaks_is_scaled_as_theirs)
{
    Player *player = open_old(
        KIT(ITEM(0, NO("add_enabled") YES("pad_enabled")
                        IN("PAD_SYNTH_PARAMETERS",
                           IN("HARMONIC_PROFILE",
                              PAR("base_par1", 12) PAR("frequency_multiplier", 63) PAR("modulator_par1", 105)
                                  PAR("modulator_frequency", 50) PAR("width", 79))))));
    assert_near(player_get(player, "pad/profile_span"), 128, 0.01);
    player_free(player);
}

TEST(random_harmonic_levels_come_with_their_power_and_pattern)
{
    Player *player = open_old(KIT(ITEM(
        0,
        ADD(VOICE(0, IN("OSCIL", PAR("base_function", 3) PAR("amp_rand_type", 1) PAR("amp_rand_power", 127)))
                VOICE(1, PAR("fm_enabled", 2) IN(
                             "FM_PARAMETERS",
                             PAR("volume", 90)
                                 IN("MODULATOR", IN("OSCIL", PAR("base_function", 3) PAR("amp_rand_type", 2)
                                                                 PAR("amp_rand_power", 0)))))))));
    assert_near(player_get(player, "add/1/level_random"), pow(15, 1.5), 0.01);
    assert_near(player_get(player, "add/1/level_comb"), 0, 0);
    assert_near(player_get(player, "add/2/level_random"), 0, 0);
    assert_near(player_get(player, "add/2/modulator/level_random"), 2 / sqrt(15), 0.001);
    assert_near(player_get(player, "add/2/modulator/level_comb"), 1, 0);
    assert_int_equal(player->said.count, 0);
    player_free(player);
}

/* A wet chorus that sweeps slowly over 63 ms delays the first note by all of that. */
TEST(an_effects_sine_sweep_starts_at_its_top)
{
    Player *player = open_old(KIT(ITEM(0, ADD(VOICE(0, "")))) EFFECT(
        PAR("type", 3) IN("EFFECT_PARAMETERS",
                          VALUE(0, 127) VALUE(1, 64) VALUE(2, 1) VALUE(5, 64) VALUE(6, 127) VALUE(8, 64))));
    player_press(player, 69);
    Sound sound = player_run(player, 0.1);
    assert_below(peak_of(slice(sound, 0, 0.062)), 0.01);
    assert_above(peak_of(slice(sound, 0.062, 0.003)), 0.3);
    player_free(player);
}

TEST(a_mono_table_keeps_every_tooth_of_a_narrow_profile)
{
    Player *player =
        player_new("pad/harmonics=1 1 1 1 1 1; pad/table_size=16384; pad/bandwidth=30; pad/profile_repeats=2;"
                   "pad/profile_span=1; pad/profile_shape=900; pad/stereo=off");
    player_press(player, 69);
    player_run(player, 0.1);
    Sound sound = player_run_frames(player, 65536);
    Spectrum spectrum = spectrum_of(sound, true);
    for (int n = 1; n <= 6; n++)
        assert_near(band_db(spectrum, 440 * n - 200, 440 * n + 200), -20 - 10 * log10(6), 1);
    assert_memory_equal(sound.samples, player_right_of(player, sound).samples, 4000);
    spectrum_free(spectrum);
    player_free(player);
}

#define LOW_ITEM ITEM(0, PAR("min_key", 60) PAR("max_key", 64) PAD(LOUD("")))
#define HIGH_ITEM ITEM(3, PAD(LOUD("") IN("FREQUENCY_PARAMETERS", PAR("coarse_detune", 1024))))

TEST(a_kit_plays_every_item_that_holds_a_key_or_only_the_first)
{
    for (int is_single = 0; is_single < 2; is_single++) {
        Player *player = open_old(is_single ? KIT(PAR("kit_mode", 2) LOW_ITEM HIGH_ITEM)
                                            : KIT(PAR("kit_mode", 1) LOW_ITEM HIGH_ITEM));
        for (int key = 59; key <= 65; key += 3) {
            Sound sound = hold(player, key, 0.3);
            assert_int_equal(tone_db(sound, key_hz(key)) > -40, key == 62);
            assert_int_equal(tone_db(sound, 2 * key_hz(key)) > -40, key != 62 || !is_single);
        }
        player_free(player);
    }
}

TEST(an_echo_has_its_time_and_its_level_and_unlisted_values_are_zero)
{
    Player *player = open_old(KIT(ITEM(0, PAD(LOUD("")))) EFFECT(
        PAR("type", 2) IN("EFFECT_PARAMETERS", VALUE(0, 127) VALUE(1, 64) VALUE(2, 127) VALUE(3, 64))));
    assert_near(player_get(player, "fx/1/echo/feedback"), 0, 0);
    player_press(player, 69);
    Sound sound = player_run(player, 2);
    assert_near(first_sound(sound), 1.5 * RATE, 2);
    assert_near(level_db(slice(sound, 1.7, 0.3)), PAD_DB + 3.01, 0.05);
    player_free(player);
}

TEST(what_cannot_be_carried_over_is_named_once)
{
    Player *player = open_old(
        KIT(PAR("kit_mode", 1)
                ITEM(0, PAD(IN("FILTER_PARAMETERS", IN("FILTER", PAR("category", 4) PAR("freq", 64)))))
                    ITEM(1, PAD(IN("FILTER_PARAMETERS", IN("FILTER", PAR("category", 4) PAR("freq", 64)))))));
    assert_int_equal(player->said.count, 1);
    assert_says(player->said.text, "test.xiz:1: warning: the comb filter");
    player_free(player);
}

// NOLINTBEGIN(bugprone-macro-parentheses): as above
#define WALK(name, amount) KIT(ITEM(0, PAD(IN("RANDOM_WALK", PAR(name, amount)))))
#define CROSSFADE(body) \
    KIT(PAR("kit_mode", 1) YES("kit_crossfade") ITEM(0, PAR("max_key", 60) PAD("")) ITEM(1, body))
#define SYNCED(kind, volume) EFFECT(PAR("type", kind) IN("EFFECT_PARAMETERS", VALUE(0, volume) VALUE(17, 1)))
#define SENT_TO(effect) KIT(PAR("kit_mode", 1) ITEM(0, PAR("send_to_instrument_effect", effect) PAD("")))
#define UNKNOWN_VOICE(volume)                                           \
    AT("VOICE", 0,                                                      \
       YES("enabled") IN("AMPLITUDE_PARAMETERS", PAR("volume", volume)) \
           IN("OSCIL", PAR("base_function", 40)))
#define MODULATED(body) PAR("fm_enabled", 3) IN("FM_PARAMETERS", body)
#define UNTIED(amount, body) \
    KIT(ITEM(0, ADD(VOICE(   \
                    0, body MODULATED(PAR("volume", amount) IN("MODULATOR", NO("detune_from_base_osc")))))))
// NOLINTEND(bugprone-macro-parentheses)

TEST(only_what_would_be_heard_is_warned_of)
{
    static const char *const cases[][2] = {
        {WALK("rand_detune", 0), NULL},
        {WALK("rand_detune", 9), "random walk"},
        {WALK("rand_profile_stretch", 9), "random walk"},
        {CROSSFADE(PAR("min_key", 61) PAD("")), NULL},
        {CROSSFADE(YES("muted") PAD("")), NULL},
        {CROSSFADE(""), NULL},
        {KIT(PAR("kit_mode", 1) YES("kit_crossfade") ITEM(0, PAD("")) ITEM(2, PAD(""))), NULL},
        {CROSSFADE(PAR("min_key", 60) PAD("")), "crossfade"},
        {SENT_TO(0) SYNCED(2, 0), NULL},
        {SENT_TO(0) SYNCED(1, 64), NULL},
        {SENT_TO(1) SYNCED(2, 64), NULL},
        {SENT_TO(0) SYNCED(2, 64), "tempo"},
        {KIT(ITEM(0, ADD(UNKNOWN_VOICE(0) VOICE(1, "")))), NULL},
        {KIT(ITEM(0, ADD(UNKNOWN_VOICE(0) VOICE(1, MODULATED(PAR("input_voice", 0)))))), "is unknown"},
        {KIT(ITEM(0, ADD(UNKNOWN_VOICE(99)))), "is unknown"},
        {KIT(ITEM(0, ADD(VOICE(0, PAR("input_voice", 0))))), NULL},
        {KIT(ITEM(0, ADD(VOICE(0, "") VOICE(1, PAR("input_voice", 0))))), "another voice's sound"},
        {UNTIED(50, ""), NULL},
        {UNTIED(0, PAR("unison_size", 2)), NULL},
        {UNTIED(50, PAR("unison_size", 2)), "oscillator's detune"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        Player *player = open_old(cases[i][0]);
        if (player->said.count != (cases[i][1] != NULL))
            fail_msg("case %zu gave %d warnings: %s", i, player->said.count, player->said.text);
        if (cases[i][1])
            assert_says(player->said.text, cases[i][1]);
        player_free(player);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_engine_has_its_reference_level),
        cmocka_unit_test(a_high_pan_is_left_and_velocity_follows_its_sensing),
        cmocka_unit_test(detune_counts_octaves_steps_and_cents),
        cmocka_unit_test(old_and_new_encodings_of_a_filter_and_an_lfo_agree),
        cmocka_unit_test(phase_modulation_has_the_index_of_its_volume),
        cmocka_unit_test(a_deep_tremolo_passes_through_zero_and_waits_where_it_starts),
        cmocka_unit_test(a_key_takes_the_spectrum_of_the_nearest_table),
        cmocka_unit_test(a_note_keeps_the_table_nearest_to_its_own_pitch),
        cmocka_unit_test(a_profile_of_narrow_peaks_is_scaled_as_theirs),
        cmocka_unit_test(random_harmonic_levels_come_with_their_power_and_pattern),
        cmocka_unit_test(an_effects_sine_sweep_starts_at_its_top),
        cmocka_unit_test(a_mono_table_keeps_every_tooth_of_a_narrow_profile),
        cmocka_unit_test(a_kit_plays_every_item_that_holds_a_key_or_only_the_first),
        cmocka_unit_test(an_echo_has_its_time_and_its_level_and_unlisted_values_are_zero),
        cmocka_unit_test(what_cannot_be_carried_over_is_named_once),
        cmocka_unit_test(only_what_would_be_heard_is_warned_of),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
