/* Banks and program changes. */
#include <stdlib.h>

#include "control/synth.h"
#include "support/player.h"

#define HARMONIC(list) "[pad]\nbandwidth = 0.1\nharmonics = " list "\n[amp_env]\nrelease = 0.3\n"

static Player *player_with_banks(PadloomMode mode)
{
    scratch_file("one/001-first.ini", HARMONIC("1"));
    scratch_file("one/002-second.INI", HARMONIC("0 1"));
    scratch_file("one/003-broken.ini", "[pad]\nwave = kazoo\n");
    scratch_file("data/padloom/banks/mine/007-third.ini", HARMONIC("0 0 1"));
    setenv("XDG_DATA_HOME", scratch_file("data", NULL), 1);
    Player *player = player_new_as(mode, RATE, 1, STEADY);
    assert_true(padloom_add_bank(player->synth, scratch_file("one", NULL)));
    return player;
}

TEST(either_half_of_bank_select_names_the_bank)
{
    Player *player = player_with_banks(PADLOOM_OFFLINE);
    for (int controller = 0; controller <= 32; controller += 32) {
        SEND(player, 0xC0, 1);
        assert_pitch(player_key_hz(player, 1, 69), 880);
        player_control(player, controller, 3); /* after the factory's, and the empty "user" */
        SEND(player, 0xC0, 6);
        assert_pitch(player_key_hz(player, 1, 69), 1320);
        player_control(player, controller, 0);
    }
    player_free(player);
}

TEST(a_missing_or_broken_program_leaves_the_patch)
{
    Player *player = player_with_banks(PADLOOM_OFFLINE);
    SEND(player, 0xC0, 99);
    assert_says(player->said.text, "bank 0 has no program 100");
    SEND(player, 0xC0, 2);
    assert_says(player->said.text, "003-broken.ini:2: pad/wave");
    assert_pitch(player_key_hz(player, 1, 69), 440);
    player_free(player);
}

TEST(pedalled_notes_and_tails_keep_their_old_sound)
{
    Player *player = player_with_banks(PADLOOM_OFFLINE);
    SEND(player, 0xC0, 0);
    player_control(player, 64, 127);
    player_press(player, 69);
    player_lift(player, 69);
    player_run(player, 0.1);
    SEND(player, 0xC0, 1);
    assert_below(roughness(player_run(player, 0.1), 440), 1e-4);
    player_control(player, 64, 0);
    SEND(player, 0xC0, 0);
    assert_above(tone_db(player_hear(player, 0.05, 0.05), 440), -35);
    assert_true(peak_of(player_hear(player, 0.25, 0.05)) == 0);
    player_free(player);
}

TEST(a_key_struck_with_a_program_change_gets_the_new_patch_from_the_cache)
{
    Player *player = player_with_banks(PADLOOM_LIVE);
    for (int program = 1; program >= 0; program--) {
        SEND(player, 0xC0, program);
        padloom_wait_for_tables(player->synth);
        player_run(player, 0.01);
    }
    SEND(player, 0xC0, 1);
    player_press(player, 69);
    player_run(player, 0.005);
    padloom_poll(player->synth);
    assert_true(player_get(player, "status/building") == 0);
    assert_pitch(pitch_hz(player_hear(player, 0.02, 0.2)), 880);
    player_free(player);
}

TEST(a_setup_names_patches_and_overrides_them)
{
    Player *player = player_with_banks(PADLOOM_OFFLINE);
    const char *setup =
        scratch_file("named.ini", "[part/1]\npatch = Third\n[part/2]\npatch = one/002-second.INI\n"
                                  "[part/2/pitch]\ncoarse = -12\n");
    assert_true(padloom_load_setup(player->synth, setup));
    assert_false(padloom_load_setup(player->synth, scratch_file("bad.ini", "\n[part/2]\npatch = none\n")));
    assert_says(player->said.text, "bad.ini:3: part 2's patch");
    assert_pitch(player_key_hz(player, 1, 69), 1320);
    assert_pitch(player_key_hz(player, 2, 69), 440);
    player_free(player);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(either_half_of_bank_select_names_the_bank),
        cmocka_unit_test(a_missing_or_broken_program_leaves_the_patch),
        cmocka_unit_test(pedalled_notes_and_tails_keep_their_old_sound),
        cmocka_unit_test(a_key_struck_with_a_program_change_gets_the_new_patch_from_the_cache),
        cmocka_unit_test(a_setup_names_patches_and_overrides_them),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
