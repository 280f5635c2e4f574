/* The program map and master/general_midi, offline and live. */
#include <math.h>

#include "support/live.h"

#define GM_ON 0xF0, 0x7E, 0x7F, 0x09, 0x01, 0xF7
#define GS_RESET 0xF0, 0x41, 0x10, 0x42, 0x12, 0x40, 0x00, 0x7F, 0x00, 0x41, 0xF7
#define XG_ON 0xF0, 0x43, 0x10, 0x4C, 0x00, 0x00, 0x7E, 0x00, 0xF7

static Player *new_player(PadloomMode mode, const char *settings)
{
    Player *player = player_new_as(mode, RATE, 1, "");
    live_add_bank(player);
    player_midi(player, 0xC0, 0, 0);
    live_settle(player);
    player_set(player, "%s", settings);
    live_settle(player);
    return player;
}

/* How many semitones sharp A4 plays, straight after whatever was sent. */
static int transposition(Player *player)
{
    player_press(player, 69);
    live_settle(player);
    double hz = pitch_hz(player_hear(player, 0.03, 0.1));
    player_clear(player);
    return (int)lround(cents_between(hz, 440) / 100);
}

static int transposition_of(Player *player, int coarse_bank, int fine_bank, int program)
{
    player_control(player, 0, coarse_bank);
    player_control(player, 32, fine_bank);
    player_midi(player, 0xC0, program - 1, 0);
    return transposition(player);
}

TEST(entries_that_fit_apply_in_order_and_other_programs_stay_in_their_banks)
{
    for (int is_live = 0; is_live < 2; is_live++) {
        Player *player = new_player(is_live ? PADLOOM_LIVE : PADLOOM_OFFLINE,
                                    "program_map/1/programs=1 100; program_map/1/patch=octave;"
                                    "program_map/2/programs=3 100; program_map/2/set=pitch/fine=300;"
                                    "program_map/9/banks=127; program_map/9/patch=sine");
        assert_int_equal(transposition_of(player, 0, 0, 1), 12);
        assert_int_equal(transposition_of(player, 0, 0, 3), 3);
        assert_int_equal(transposition_of(player, 0, 0, 2), 12);
        assert_int_equal(transposition_of(player, 0, 0, 4), 0);
        assert_int_equal(transposition_of(player, 8, 3, 100), 15);
        assert_int_equal(transposition_of(player, 127, 0, 100), 3);
        assert_string_equal(player->said.text, "");
        player_set(player,
                   "program_map/2/set=pitch/coarse = -2, amp_env/points=0 0, 0.001 1, 9 1 pitch/fine=-100");
        live_settle(player);
        assert_int_equal(transposition_of(player, 127, 0, 100), -3);
        player_free(player);
    }
}

TEST(a_missing_patch_is_named_and_the_part_plays_on)
{
    Player *player = new_player(PADLOOM_OFFLINE, "program_map/1/patch=octav");
    assert_int_equal(transposition_of(player, 0, 0, 2), 0);
    assert_non_null(strstr(player->said.text, "program 2 to octav: no such patch; the nearest patch is"));
    player_free(player);
}

TEST(bad_values_are_refused_when_they_are_set)
{
    static const char *const cases[][2] = {{"pitch/fine", "is not PATH=VALUE"},
                                           {"pitch/fine==3", "is not PATH=VALUE"},
                                           {"pitch/fin=3", "unknown parameter"},
                                           {"play/mode=poly filter/q=-1", "filter/q: "},
                                           {"master/volume=0", "not a setting of"},
                                           {"part/2/filter/q=1", "not a setting of"},
                                           {"=3", "unknown parameter"},
                                           {"filter/q= play/mode=poly", "filter/q: "}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        Player *player = player_new("");
        assert_false(padloom_set(player->synth, "program_map/1/set", cases[i][0]));
        if (!strstr(player->said.text, cases[i][1]))
            fail_msg("%s gave: %s", cases[i][0], player->said.text);
        player_free(player);
    }
}

TEST(a_reset_selects_program_1_and_the_usual_volume_and_reverb)
{
    const struct {
        uint8_t bytes[11];
        size_t size;
    } resets[] = {{{GM_ON}, 6}, {{GS_RESET}, 11}, {{XG_ON}, 9}};
    for (int round = 0; round < 6; round++) {
        Player *player = new_player(round < 3 ? PADLOOM_LIVE : PADLOOM_OFFLINE, "master/general_midi=on");
        player_control(player, 7, 20);
        player_control(player, 91, 127);
        assert_int_equal(transposition_of(player, 0, 0, 2), 12);
        player_send(player, resets[round % 3].bytes, resets[round % 3].size);
        player_press(player, 69);
        live_settle(player);
        assert_near(tone_db(player_hear(player, 0.1, 0.1), 440), -20 + 40 * log10(100.0 / 127), 0.1);
        assert_near(player_get(player, "send1"), 40.0 / 127, 1e-6);
        player_free(player);
    }
}

TEST(drum_banks_are_told_from_variations)
{
    Player *player = new_player(PADLOOM_LIVE, "master/general_midi=on; program_map/1/patch=sine;"
                                              "program_map/2/banks=120 127; program_map/2/patch=octave");
    SEND(player, XG_ON);
    assert_int_equal(transposition_of(player, 127, 1, 9), 12);
    assert_int_equal(transposition_of(player, 0, 127, 9), 0);
    SEND(player, GS_RESET);
    assert_int_equal(transposition_of(player, 127, 0, 9), 0);
    SEND(player, 0xF0, 0x41, 0x10, 0x42, 0x12, 0x40, 0x11, 0x15, 0x02, 0x18, 0xF7);
    assert_int_equal(transposition(player), 12);
    assert_int_equal(transposition_of(player, 0, 0, 9), 12);
    SEND(player, GM_ON);
    assert_int_equal(transposition(player), 0);
    player_free(player);
}

TEST(what_songs_mean_otherwise_is_ignored_only_while_the_switch_is_on)
{
    enum { PATCH_VOLUME = 1 << 7 | 4 };
    Player *player = player_new(STEADY "; pad/table_size=4096; channel=1; master/general_midi=on");
    for (int is_on = 1; is_on >= 0; is_on--) {
        player_set(player, "master/general_midi=%s", is_on ? "on" : "off");
        player_press(player, 69);
        assert_near(tone_db(player_hear(player, 0.1, 0.1), 440), is_on ? -24.15 : -20, 0.1);
        player_clear(player);
        player_control(player, 125, 0);
        assert_true((player_key_hz(player, 2, 69) == 0) == is_on);
        player_nrpn(player, PATCH_VOLUME, 0, 0);
        assert_near(player_get(player, "patch/volume"), is_on ? 0 : -90, 0.01);
    }
    player_free(player);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(entries_that_fit_apply_in_order_and_other_programs_stay_in_their_banks),
        cmocka_unit_test(a_missing_patch_is_named_and_the_part_plays_on),
        cmocka_unit_test(bad_values_are_refused_when_they_are_set),
        cmocka_unit_test(a_reset_selects_program_1_and_the_usual_volume_and_reverb),
        cmocka_unit_test(drum_banks_are_told_from_variations),
        cmocka_unit_test(what_songs_mean_otherwise_is_ignored_only_while_the_switch_is_on),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
