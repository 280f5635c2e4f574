/* ZynAddSubFX and Yoshimi instruments wherever a patch is taken: files, banks, setups and saves. */
#include <stdlib.h>
#include <unistd.h>

#include "control/reload.h"
#include "control/remote/loads.h"
#include "control/remote/remote.h"
#include "control/remote/save_queue.h"
#include "control/synth.h"
#include "support/player.h"

#define INSTRUMENT(name)                                                                 \
    "\n<ZynAddSubFX-data><INSTRUMENT><INFO><string name='name'>" name "</string></INFO>" \
    "</INSTRUMENT></ZynAddSubFX-data>"
#define ZYN "system/zynaddsubfx/banks/"
#define YOSHIMI "local/yoshimi/banks/"

static int install_banks(void **state)
{
    (void)state;
    scratch_file(ZYN "Pads/0001-Dr. Who 2.xiz", INSTRUMENT("doctor"));
    scratch_file(ZYN "Pads/0002-Wide Pad.XIZ", INSTRUMENT("not the factory's"));
    scratch_file(ZYN "Pads/0003-String.xiz", INSTRUMENT("string"));
    scratch_file(ZYN "Pads/0004-12-String.xiz", INSTRUMENT("twelve"));
    scratch_file(ZYN "Pads/0005-String.xiz", INSTRUMENT("second string"));
    scratch_file(ZYN "Pads/0005-Usurper.xiz", INSTRUMENT("moved on"));
    scratch_file(ZYN "Empty/001-settings.ini", "");
    scratch_file(YOSHIMI "Pads/0003-String.xiz", INSTRUMENT("twin"));
    scratch_file(YOSHIMI "Pads/0003-String.xiy", INSTRUMENT("yoshimi's"));
    scratch_file(YOSHIMI "Pads/0004-Cut.xiz", "\n<ZynAddSubFX-data>");
    scratch_file("named/0001-Own.xiz", INSTRUMENT("own"));
    scratch_file("named/0002-Old One.xiz", INSTRUMENT("original"));
    scratch_file("named/002-old-one.ini", "[patch]\nname = imported\n");
    const char *system = scratch_file("system", NULL);
    char list[4 * PATH_MAX];
    snprintf(list, sizeof list, "%s::%s:%s/", scratch_file("local", NULL), system, system);
    return setenv("XDG_DATA_DIRS", list, 1) | setenv("XDG_DATA_HOME", scratch_file("data", NULL), 1) |
           setenv("HOME", scratch_file("home", NULL), 1);
}

static Player *player_with_bank(void)
{
    Player *player = player_new("master/table_memory=8");
    assert_true(padloom_add_bank(player->synth, scratch_file("named", NULL)));
    return player;
}

static const char *patch_name(Player *player)
{
    static char name[64];
    assert_true(padloom_get(player->synth, "patch/name", name, sizeof name) >= 0);
    return name;
}

static const char *load(Player *player, const char *patch)
{
    if (!padloom_load_patch(player->synth, 1, patch))
        fail_msg("%s", player->said.text);
    return patch_name(player);
}

static const char *change_program(Player *player, int bank, int program)
{
    player_control(player, 32, bank);
    SEND(player, 0xC0, program - 1);
    player_run_frames(player, 1);
    return patch_name(player);
}

TEST(a_file_is_known_by_its_name_or_else_its_content)
{
    Player *player = player_with_bank();
    assert_string_equal(load(player, scratch_file("a.XIY", INSTRUMENT("by name"))), "by name");
    assert_string_equal(load(player, scratch_file("a.xml", INSTRUMENT("by content"))), "by content");
    assert_false(padloom_load_patch(player->synth, 1, scratch_file("b.xiz", "[patch]\nname = x\n")));
    assert_says(player->said.text, "b.xiz:1: this is not a ZynAddSubFX");
    assert_false(padloom_load_setup(player->synth, scratch_file("a.XIY", NULL)));
    assert_says(player->said.text, "--patch");
    assert_string_equal(patch_name(player), "by content");
    assert_true(padloom_load_setup(player->synth, scratch_file("setup.ini", "[part/1]\npatch = a.XIY\n")));
    assert_string_equal(patch_name(player), "by name");
    player_free(player);
}

TEST(names_reach_every_installed_instrument_and_ours_win)
{
    Player *player = player_with_bank();
    assert_string_equal(load(player, "dr. who 2"), "doctor");
    assert_string_equal(load(player, "wide-pad"), "Wide Pad");
    assert_string_equal(load(player, "pads/wide-pad"), "not the factory's");
    assert_string_equal(load(player, "string"), "string");
    assert_string_equal(load(player, "12-string"), "twelve");
    assert_string_equal(load(player, "Pads/5-String"), "second string");
    assert_string_equal(load(player, "yoshimi-pads/string"), "yoshimi's");
    assert_string_equal(load(player, "old one"), "imported");
    player_free(player);
}

TEST(installed_banks_answer_program_changes_after_ours)
{
    Player *player = player_with_bank();
    assert_string_equal(change_program(player, 0, 1), "own");
    assert_string_equal(change_program(player, 0, 3), "own");
    assert_says(player->said.text, "bank 0 has no program 3");
    assert_string_equal(change_program(player, 32, 6), "moved on");
    assert_string_equal(change_program(player, 33, 3), "yoshimi's");
    assert_string_equal(change_program(player, 33, 4), "yoshimi's");
    assert_says(player->said.text, "0004-Cut.xiz:2: the file is cut short");
    assert_string_equal(change_program(player, 33, 5), "yoshimi's");
    assert_string_equal(change_program(player, 34, 1), "yoshimi's");
    player_free(player);
}

TEST(a_save_never_replaces_an_instrument)
{
    Player *player = player_with_bank();
    Fault fault;
    assert_true(remote_load_patch(player->synth, 0, "own", &fault));
    player_set(player, "patch/name=edited");
    assert_int_equal(symlink("named/0001-Own.xiz", scratch_file("link.ini", NULL)), 0);
    assert_false(padloom_save_patch(player->synth, 1, scratch_file("link.ini", NULL)));
    assert_false(padloom_save_setup(player->synth, scratch_file("new.xiz", NULL)));
    assert_says(player->said.text, "name a .ini file");
    SaveQueue *saves = save_queue_new(player->synth);
    assert_true(save_queue_add(saves, 0, "own", false, &fault));
    save_queue_free(saves);
    assert_string_equal(load(player, "named/own"), "own");
    assert_string_equal(load(player, "own"), "edited");
    assert_int_equal(remove(scratch_file("data/padloom/banks/user/001-own.ini", NULL)), 0);
    player_free(player);
}

TEST(a_remote_load_logs_what_was_left_out)
{
    Player *player = player_with_bank();
    Fault fault;
    const char *path = scratch_file("data/padloom/banks/odd/Odd.xiy",
                                    "<Yoshimi-data><INSTRUMENT>"
                                    "<INSTRUMENT_EFFECTS><INSTRUMENT_EFFECT id='0'><EFFECT>"
                                    "<par name='type' value='99'/></EFFECT></INSTRUMENT_EFFECT>"
                                    "</INSTRUMENT_EFFECTS></INSTRUMENT></Yoshimi-data>");
    assert_true(remote_load_patch(player->synth, 0, "odd", &fault));
    assert_says(player->said.text, "Odd.xiy:1: warning: effect type 99");
    assert_int_equal(remove(path), 0);
    player_free(player);
}

TEST(a_part_follows_its_instrument_file)
{
    Player *player = player_with_bank();
    load(player, scratch_file("followed.xiz", INSTRUMENT("before")));
    scratch_file("followed.xiz", INSTRUMENT("afterwards"));
    for (int look = 0; look < 2; look++)
        reload_if_changed(player->synth, 0);
    assert_string_equal(patch_name(player), "afterwards");
    player_free(player);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_file_is_known_by_its_name_or_else_its_content),
        cmocka_unit_test(names_reach_every_installed_instrument_and_ours_win),
        cmocka_unit_test(installed_banks_answer_program_changes_after_ours),
        cmocka_unit_test(a_save_never_replaces_an_instrument),
        cmocka_unit_test(a_remote_load_logs_what_was_left_out),
        cmocka_unit_test(a_part_follows_its_instrument_file),
    };
    return cmocka_run_group_tests(tests, install_banks, NULL);
}
