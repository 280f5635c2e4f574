/* master/match_levels. cli/test_levels.py tries the estimate on the packaged instruments. */
#include <math.h>

#include "support/live.h"

/* A sine, which is steady unless it is given an envelope. */
#define INSTRUMENT(volume, envelope, filter)                                                           \
    "<ZynAddSubFX-data><INSTRUMENT><INSTRUMENT_KIT><INSTRUMENT_KIT_ITEM id='0'><ADD_SYNTH_PARAMETERS>" \
    "<AMPLITUDE_PARAMETERS><par name='volume' value='" #volume "'/>" envelope                          \
    "</AMPLITUDE_PARAMETERS>" filter "<VOICE id='0'><par_bool name='enabled' value='yes'/></VOICE>"    \
    "</ADD_SYNTH_PARAMETERS></INSTRUMENT_KIT_ITEM></INSTRUMENT_KIT></INSTRUMENT></ZynAddSubFX-data>"
#define LOWPASS                                                                          \
    "<FILTER_PARAMETERS><FILTER><par name='freq' value='10'/><par name='q' value='40'/>" \
    "<par name='freq_track' value='64'/><par name='gain' value='64'/></FILTER></FILTER_PARAMETERS>"
#define CLICK                                                                       \
    "<AMPLITUDE_ENVELOPE><par name='A_dt' value='0'/><par name='D_dt' value='22'/>" \
    "<par name='S_val' value='0'/></AMPLITUDE_ENVELOPE>"
#define MATCHED "master/limiter=off; master/match_levels=on"

/* Sines in the middle of the keyboard, on both sides, are at -22 LUFS when each side has this level. */
#define FACTORY_DB (-24.2)

static const char *loud_file(void)
{
    return scratch_file("bank/0001-Loud.xiz", INSTRUMENT(110, "", ""));
}

static Player *player_with(const char *settings, const char *patch)
{
    Player *player = player_new(settings);
    assert_true(padloom_load_patch(player->synth, 1, patch));
    return player;
}

static void press_chord(Player *player)
{
    static const int keys[] = {48, 55, 64, 72};
    for (int i = 0; i < 4; i++)
        player_midi(player, 0x90, keys[i], 100);
}

/* Frees the player. */
static double chord_db(Player *player)
{
    press_chord(player);
    double db = level_db(player_hear(player, 0.1, 0.5));
    player_free(player);
    return db;
}

TEST(loud_faint_and_muffled_instruments_come_to_one_level)
{
    const char *texts[] = {INSTRUMENT(110, "", ""), INSTRUMENT(62, "", ""), INSTRUMENT(127, "", LOWPASS)};
    for (int i = 0; i < 3; i++) {
        const char *file = scratch_file("a.xiz", texts[i]);
        assert_above(fabs(chord_db(player_with("master/limiter=off", file)) - FACTORY_DB), 6);
        assert_near(chord_db(player_with(MATCHED, file)), FACTORY_DB, 1);
    }
}

TEST(a_click_is_not_taken_for_a_faint_sound)
{
    Player *player = player_with(MATCHED, scratch_file("a.xiz", INSTRUMENT(127, CLICK, "")));
    press_chord(player);
    assert_near(level_db(player_run(player, 0.4)), FACTORY_DB, 4);
    player_free(player);
}

TEST(a_nearly_silent_instrument_is_raised_by_no_more_than_12_db)
{
    const char *file = scratch_file("a.xiz", INSTRUMENT(20, "", ""));
    assert_near(chord_db(player_with(MATCHED, file)) - chord_db(player_with("", file)), 12, 0.01);
}

TEST(the_level_is_the_same_however_the_instrument_arrives)
{
    double wanted_db = chord_db(player_with(MATCHED, loud_file()));
    assert_near(wanted_db, FACTORY_DB, 1);

    Player *player = player_new(MATCHED);
    assert_true(padloom_add_bank(player->synth, scratch_file("bank", NULL)));
    SEND(player, 0xC0, 0);
    assert_near(chord_db(player), wanted_db, 0.05);

    player = player_new("");
    assert_true(padloom_load_setup(
        player->synth,
        scratch_file("setup.ini", "[master]\nmatch_levels = on\n[part/1]\npatch = bank/0001-Loud.xiz\n")));
    static char text[1 << 14];
    assert_in_range(padloom_save_text(player->synth, text, sizeof text), 1, sizeof text - 1);
    assert_near(chord_db(player), wanted_db, 0.05);

    player = player_new("");
    assert_true(padloom_load_text(player->synth, text));
    assert_near(chord_db(player), wanted_db, 0.05);

    player = player_new_as(PADLOOM_LIVE, RATE, 1, MATCHED "; master/max_load=0");
    assert_true(padloom_load_patch(player->synth, 1, loud_file()));
    live_settle(player);
    assert_near(chord_db(player), wanted_db, 0.05);
}

TEST(matching_lasts_through_a_set_list_of_patches_and_setups)
{
    loud_file();
    scratch_file("plain.ini", "[part/1]\npatch = bank/0001-Loud.xiz\n");
    const char *list =
        scratch_file("gig.ini", "[song/1]\npatch = soft-keys\n[song/2]\npatch = bank/0001-Loud.xiz\n"
                                "[song/3]\nsetup = plain.ini\n");
    for (int song = 2; song <= 3; song++) {
        Player *player = player_new("");
        assert_true(padloom_load_setlist(player->synth, list));
        player_set(player, MATCHED "; setlist/go=%d", song);
        assert_near(chord_db(player), FACTORY_DB, 1);
    }
}

TEST(a_saved_instrument_keeps_both_its_levels_and_its_edits_count)
{
    for (int is_matched = 0; is_matched < 2; is_matched++) {
        Player *player = player_with(is_matched ? MATCHED : "", loud_file());
        player_set(player, "patch/volume=-3");
        assert_true(padloom_save_patch(player->synth, 1, scratch_file("saved.ini", NULL)));
        player_free(player);
        for (int i = 0; i < 2; i++) {
            const char *settings = i ? MATCHED : "master/limiter=off";
            double saved_db = chord_db(player_with(settings, scratch_file("saved.ini", NULL)));
            assert_near(saved_db, chord_db(player_with(settings, loud_file())) - 3, 0.01);
        }
    }
}

TEST(a_factory_patch_is_left_as_it_is)
{
    assert_true(chord_db(player_with(MATCHED, "soft-keys")) ==
                chord_db(player_with("master/limiter=off", "soft-keys")));
}

TEST(the_switch_glides_under_a_held_note)
{
    Player *player = player_with("master/limiter=off", loud_file());
    player_press(player, 69);
    double off_db = level_db(player_hear(player, 0.1, 0.1)), gain_db = player_get(player, "patch/match_gain");
    assert_below(gain_db, -12);
    for (int is_on = 1; is_on >= 0; is_on--) {
        player_set(player, "master/match_levels=%s", is_on ? "on" : "off");
        assert_below(20 * log10(roughness(player_run(player, 0.05), 440)) - off_db, -50);
        assert_near(level_db(player_hear(player, 0.05, 0.1)) - off_db, is_on * gain_db, 0.05);
    }
    player_free(player);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(loud_faint_and_muffled_instruments_come_to_one_level),
        cmocka_unit_test(a_click_is_not_taken_for_a_faint_sound),
        cmocka_unit_test(a_nearly_silent_instrument_is_raised_by_no_more_than_12_db),
        cmocka_unit_test(the_level_is_the_same_however_the_instrument_arrives),
        cmocka_unit_test(matching_lasts_through_a_set_list_of_patches_and_setups),
        cmocka_unit_test(a_saved_instrument_keeps_both_its_levels_and_its_edits_count),
        cmocka_unit_test(a_factory_patch_is_left_as_it_is),
        cmocka_unit_test(the_switch_glides_under_a_held_note),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
