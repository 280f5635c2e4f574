/* What a set list's file may hold, and what is said about the rest. */
#include "base/memory.h"
#include "support/live.h"

static bool load(Player *player, const char *text)
{
    return padloom_load_setlist(player->synth, scratch_file("gig.ini", text));
}

TEST(a_song_sets_its_tempo_transposition_and_overrides_and_the_next_takes_them_away)
{
    Player *player = player_new("master/tempo=100; part/1/transpose=1; part/1/pan=0.25");
    live_add_bank(player);
    assert_true(load(player, "[song/1]\npatch = sine\ntempo = 77,5\ntranspose = -3\npart/1/pan = -0.5\n"
                             "[song/1/pitch]\nfine = 50\n[SONG/2]\nPatch = octave\n"));
    assert_true(player_get(player, "status/song") == 1 && player_get(player, "status/songs") == 2);
    assert_true(player_get(player, "master/tempo") == 77.5 && player_get(player, "part/1/pan") == -0.5);
    assert_pitch(player_key_hz(player, 1, 69), key_hz(67.5));
    player_set(player, "setlist/next=on");
    assert_pitch(player_key_hz(player, 1, 69), key_hz(82));
    assert_true(player_get(player, "master/tempo") == 100 && player_get(player, "part/1/pan") == 0.25);
    assert_int_equal(player->said.count, 0);
    player_free(player);
}

TEST(a_missing_sound_is_reported_at_the_load_and_its_song_keeps_the_sound_before)
{
    Player *player = player_new("");
    live_add_bank(player);
    assert_true(load(
        player, "[song/1]\npatch = octave\n[song/2]\nname = Lost\nsetup = gone\n[song/3]\npatch = sine\n"));
    assert_int_equal(player->said.count, 1);
    assert_says(player->said.text, "gig.ini:5: warning: the song 'Lost' has no sound");
    player_set(player, "setlist/next=on");
    assert_pitch(player_key_hz(player, 1, 69), 880);
    assert_true(player_get(player, "status/song") == 2);
    player_set(player, "setlist/next=on");
    assert_pitch(player_key_hz(player, 1, 69), 440);
    assert_int_equal(player->said.count, 1);
    player_free(player);
}

TEST(a_sound_that_is_deleted_during_the_gig_still_plays)
{
    Player *player = player_new("");
    live_add_bank(player);
    const char *own = scratch_file("own.ini", "[pad]\nbandwidth = 0.1\n[pitch]\ncoarse = 7\n");
    assert_true(load(player, "[song/1]\npatch = sine\n[song/2]\npatch = own.ini\n"));
    assert_int_equal(remove(own), 0);
    player_set(player, "setlist/go=2");
    assert_pitch(player_key_hz(player, 1, 69), key_hz(76));
    player_free(player);
}

TEST(a_bad_list_names_its_line_and_leaves_the_open_one)
{
    static const char *const cases[][2] = {
        {"", "the file is empty"},
        {"[song/1]\nname = x\n", "gig.ini:1: this song needs"},
        {"[song/1]\npatch = sine\nsetup = split\n", "gig.ini:3: a song has a patch or a setup"},
        {"[song/1]\npatch = sine\n[song/1]\npatch = mono\n",
         "gig.ini:4: song 1 has been given another patch"},
        {"[song/0]\npatch = sine\n", "gig.ini:1: [song/0] needs a number from 1"},
        {"[song/1]\npatch = sine\ntempo = fast\n", "gig.ini:3: "},
        {"[song/1]\npatch = sine\ntranspose = 500\n", "gig.ini:3: transpose"},
        {"[song/1]\npatch = sine\nfilter/cutof = 1\n", "gig.ini:3: "},
        {"[song/1]\npatch = sine\nsetlist/next = on\n", "gig.ini:3: setlist/next is a command"},
        {"[song/1]\npatch = sine\npart/2/patch = mono\n", "gig.ini:3: a song names one patch"},
        {"[filter]\ncutoff = 1\n", "gig.ini:1: a set list has only"},
    };
    Player *player = player_new("");
    live_add_bank(player);
    assert_true(load(player, "[song/1]\npatch = sine\n[song/2]\npatch = octave\n"));
    player_set(player, "setlist/go=2");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_false(load(player, cases[i][0]));
        assert_says(player->said.text, cases[i][1]);
    }
    assert_true(player_get(player, "status/song") == 2);
    assert_pitch(player_key_hz(player, 1, 69), 880);
    player_free(player);
}

TEST(sending_back_the_values_that_were_read_steps_nowhere)
{
    Player *player = player_new("setlist/next=off; setlist/previous=off; setlist/go=1");
    live_add_bank(player);
    assert_true(load(player, "[song/1]\npatch = sine\n[song/2]\npatch = octave\n"));
    player_set(player, "setlist/next=on");
    player_set(player, "setlist/previous=%g; setlist/go=%g", player_get(player, "setlist/previous"),
               player_get(player, "setlist/go"));
    assert_pitch(player_key_hz(player, 1, 69), 880);
    player_free(player);
}

TEST(a_list_holds_256_songs)
{
    static char text[257 * 32];
    size_t length = 0;
    Player *player = player_new("");
    live_add_bank(player);
    for (int song = 1; song <= 256; song++)
        length += (size_t)snprintf(text + length, sizeof text - length, "[song/%d]\npatch = sine\n", song);
    assert_true(load(player, text) && player_get(player, "status/songs") == 256);
    snprintf(text + length, sizeof text - length, "[song/257]\npatch = sine\n");
    assert_false(load(player, text));
    assert_says(player->said.text, "gig.ini:513: a set list holds at most 256 songs");
    player_free(player);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_song_sets_its_tempo_transposition_and_overrides_and_the_next_takes_them_away),
        cmocka_unit_test(a_missing_sound_is_reported_at_the_load_and_its_song_keeps_the_sound_before),
        cmocka_unit_test(a_sound_that_is_deleted_during_the_gig_still_plays),
        cmocka_unit_test(a_bad_list_names_its_line_and_leaves_the_open_one),
        cmocka_unit_test(sending_back_the_values_that_were_read_steps_nowhere),
        cmocka_unit_test(a_list_holds_256_songs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
