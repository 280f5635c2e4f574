/* Patches and setups through the public API. */
#include <string.h>

#include "control/library/factory.h"
#include "support/player.h"

TEST(a_bad_patch_names_its_line_and_changes_nothing)
{
    static const char *const cases[][2] = {
        {"[filter]\ntype = lowpass\ncutof = 800",
         "bad.ini:3: unknown parameter 'filter/cutof'; the nearest is 'filter/cutoff'"},
        {"\n[filtre]\nq = 1", "bad.ini:2: unknown section 'filtre'; the nearest is 'filter'"},
        {"[layer/2/filter]\nq = 0", "bad.ini:2: layer/2/filter/q: 0 is out of range (0.05 to 1000)"},
        {"[filter]\nq = 1\n[layer/1/filter]\nq = 2", "bad.ini:4: filter/q was given another value on line 2"},
        {"[master]\nvolume = 1", "bad.ini:2: master/volume belongs in a setup"},
        {"[status]\nvoices = 1", "bad.ini:2: status/voices is read-only"},
        {"[future]\nkey = 1\n[patch]\nformat = 2", "bad.ini:4: format 2 needs a newer Padloom"},
    };
    Player *player = player_new("pad/bandwidth=0.1");
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        player->said.count = 0;
        assert_false(padloom_load_patch(player->synth, 1, scratch_file("bad.ini", cases[i][0])));
        assert_says(player->said.text, cases[i][1]);
        assert_int_equal(player->said.count, 1);
    }
    assert_false(padloom_load_patch(player->synth, 1, "glas-bell"));
    assert_says(player->said.text, "the nearest patch is 'glass-bell'");
    assert_false(padloom_load_patch(player->synth, 17, "default"));
    player_press(player, 69);
    assert_near(tone_db(player_hear(player, 0.1, 0.2), 440), -20, 0.05);
    player_free(player);
}

TEST(a_patch_replaces_the_last_one_whole_and_leaves_the_part)
{
    Player *player = player_new("filter/q=5; layer/3/amp/pan=1; volume=-3");
    assert_true(padloom_load_patch(player->synth, 1, scratch_file("a.ini", "[patch]\nname = C#4 pad\n")));
    char name[16];
    assert_int_equal(padloom_get(player->synth, "patch/name", name, sizeof name), 7);
    assert_string_equal(name, "C#4 pad");
    assert_near(player_get(player, "filter/q"), 0.707, 1e-6);
    assert_true(player_get(player, "part/1/volume") == -3);
    player_press(player, 60);
    assert_true(player_get(player, "status/voices") == 1);
    player_free(player);
}

TEST(a_second_part_takes_its_own_channel)
{
    Player *player = player_new("");
    assert_true(padloom_load_setup(
        player->synth, scratch_file("two.ini", "[master]\nvolume = -6\n[pad]\nprofile = single\n"
                                               "[part/2/pad]\nprofile = single\nharmonics = 0 1")));
    player_midi(player, 0x90, 57, 127);
    player_midi(player, 0x91, 81, 127);
    Sound sound = player_hear(player, 0.1, 0.3);
    assert_near(tone_db(sound, 220), -26, 0.05);
    assert_near(tone_db(sound, 1760), -26, 0.05);
    assert_below(tone_db(sound, 880), -100);
    assert_below(tone_db(sound, 440), -100);
    player_free(player);
}

TEST(a_new_rate_keeps_the_settings_and_the_tuning)
{
    Player *player = player_new("pad/harmonics=0 1; pad/bandwidth=0.1");
    player_press(player, 60);
    player_run(player, 0.1);
    assert_false(padloom_set_rate(player->synth, 8000));
    assert_true(padloom_set_rate(player->synth, 96000));
    player->rate_hz = 96000;
    assert_true(peak_of(player_run(player, 0.01)) == 0);
    player_press(player, 69);
    assert_near(cents_between(pitch_hz(player_hear(player, 0.1, 0.3)), 880), 0, 0.05);
    player_free(player);
}

TEST(every_factory_patch_loads_by_name_and_sounds)
{
    Player *player = player_new("");
    for (int i = 0; factory_patches[i].file_name; i++) {
        char name[64] = "";
        assert_int_equal(sscanf(factory_patches[i].file_name, "%*[0-9]-%63[^.]", name), 1);
        assert_true(padloom_load_patch(player->synth, 1, name));
        player_press(player, 60);
        assert_between(level_db(player_run(player, 2)), -38, -16);
        player_clear(player);
    }
    assert_int_equal(player->said.count, 0);
    player_free(player);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_bad_patch_names_its_line_and_changes_nothing),
        cmocka_unit_test(a_patch_replaces_the_last_one_whole_and_leaves_the_part),
        cmocka_unit_test(a_second_part_takes_its_own_channel),
        cmocka_unit_test(a_new_rate_keeps_the_settings_and_the_tuning),
        cmocka_unit_test(every_factory_patch_loads_by_name_and_sounds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
