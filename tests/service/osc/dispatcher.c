#include <math.h>
#include <stdlib.h>

#include "base/file.h"
#include "base/folders.h"
#include "base/memory.h"
#include "formats/sound_file.h"
#include "service/osc/desk.h"

#define assert_quiet(replies) assert_string_equal(replies, "")
#define assert_heard(replies, words)    \
    do {                                \
        const char *heard_ = (replies); \
        assert_says(heard_, words);     \
    } while (0)

static const char small_table[] = "pad/table_size=4096";

TEST(every_kind_of_number_and_name_sets)
{
    Desk *desk = desk_new(small_table);
    const struct {
        Packet set;
        const char *answer;
    } cases[] = {
        {message("/filter/cutoff", "i", 801), "9000 /filter/cutoff 801\n"},
        {message("/filter/cutoff", "h", 802), "9000 /filter/cutoff 802\n"},
        {message("/layer/1/filter/cutoff", "f", 803.5), "9000 /layer/1/filter/cutoff 803.5\n"},
        {message("/part/2/filter/cutoff", "d", 804.5), "9000 /part/2/filter/cutoff 804.5\n"},
        {message("/filter/cutoff", "s", "805 Hz"), "9000 /filter/cutoff 805\n"},
        {message("/master/limiter", "F"), "9000 /master/limiter 'off'\n"},
        {message("/master/limiter", "T"), "9000 /master/limiter 'on'\n"},
        {message("/part/2/channel", "f", 3.0), "9000 /part/2/channel '3'\n"},
        {message("/pad/harmonics", "ifd", 1, 0.5, 0.25), "9000 /pad/harmonics 1 0.5 0.25\n"},
        {message("/pad/harmonics", "s", "1 0 1/4"), "9000 /pad/harmonics 1 0 0.25\n"},
        {message("/norm/pan", "f", 0.75), "9000 /norm/pan 0.75\n"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_quiet(desk_send(desk, cases[i].set));
        assert_string_equal(SAY(desk, (const char *)cases[i].set.bytes, ""), cases[i].answer);
    }
    assert_near(player_get(desk->player, "pan"), 0.5, 0);
    desk_free(desk);
}

TEST(a_refusal_says_why_and_changes_nothing)
{
    Desk *desk = desk_new("pan=0.25");
    const struct {
        Packet packet;
        const char *cause;
    } cases[] = {
        {message("/pan", "f", NAN), "finite"},
        {message("/pan", "d", -INFINITY), "finite"},
        {message("/pan", "I"), "takes one value"},
        {message("/pan", "i", 2), "out of range"},
        {message("/pan", "ii", 0, 0), "one value"},
        {message("/norm/pan", "f", 1.5), "0 to 1"},
        {message("/norm/patch/name", ""), "no fader"},
        {message("/filter/cutof", "i", 800), "'filter/cutoff'"},
        {message("/status/voices", "i", 1), "read"},
        {message("/note_on", "iii", 0, 60, 100), "channel"},
        {message("/note_on", "ii", 1, 60), "velocity"},
        {message("/midi", "ii", 0x90, 60), "whole MIDI"},
        {message("/midi", "b", 3, "\x90\x3c\x80"), "whole MIDI"},
        {message("/midi", "b", 0, ""), "/midi"},
        {message("/part/17/load", "s", "default"), "1 to 16"},
        {message("/load", "i", 1), "a name"},
        {message("/subscribe", "si", "example.org", 9001), "own address"},
        {message("/unsubscribe", ""), "not subscribed"},
        {message("/*", "s", "\x1b"), "?"},
        {{"/pan\0\0\0\0,b\0\0", 12}, "cut short"},
        {bundle(OSC_IMMEDIATELY, 2, (Packet[]){message("/pan", "i", 1), {"", 0}}), "wrong size"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_heard(desk_send(desk, cases[i].packet), "9000 /error '");
        assert_says(desk->heard, cases[i].cause);
        assert_int_equal(desk->reply_count, 1);
    }
    assert_near(player_get(desk->player, "pan"), 0.25, 0);
    assert_int_equal(desk->player->said.count, 10);
    desk_wait(desk, 6);
    assert_says(desk->player->said.text, "11 more errors");
    assert_quiet(SAY(desk, "/error", "f", NAN));
    assert_quiet(desk_send(desk, (Packet){"/error\0\0,s", 11}));
    desk_free(desk);
}

TEST(a_wave_comes_only_from_the_users_folder)
{
    char *folder = user_folder("waves");
    char path[4096];
    snprintf(path, sizeof path, "%s/cycle.wav", folder);
    assert_true(file_make_folder(folder, NULL));
    SoundWriter *writer = sound_writer_open(path, RATE, 1, NULL);
    assert_true(sound_writer_write(writer, (const float[]){1, 0, -1, 0}, 4) && sound_writer_finish(writer));
    Desk *desk = desk_new("source=wave");
    assert_heard(SAY(desk, "/wave/1/file", "s", path), "not a plain name");
    assert_heard(SAY(desk, "/wave/1/file", "s", "../waves/cycle.wav"), "not a plain name");
    assert_heard(SAY(desk, "/wave/1/wave", ""), "'sine'");
    assert_quiet(SAY(desk, "/wave/1/file", "s", "cycle.wav"));
    assert_heard(SAY(desk, "/wave/1/custom_wave", ""), " 1 90");
    desk_free(desk);
    free(folder);
}

TEST(patterns_reach_only_what_is_in_use)
{
    Desk *desk = desk_new("layer/3/filter/q=1;part/2/pan=0");
    assert_quiet(SAY(desk, "/layer/*/filter/q", "i", 4));
    assert_quiet(SAY(desk, "/part/*/layer/*/filter/q", ""));
    assert_string_equal(desk_wait(desk, 0.1), "9000 /part/1/layer/1/filter/q 4\n"
                                              "9000 /part/1/layer/3/filter/q 4\n"
                                              "9000 /part/2/layer/1/filter/q 0.707\n");
    assert_quiet(SAY(desk, "/norm/part/[2-9]/{amp,pitch}_env/attack", "i", 0));
    assert_near(player_get(desk->player, "part/2/amp_env/attack"), 0, 0);
    assert_above(player_get(desk->player, "amp_env/attack"), 1e-4);
    assert_heard(SAY(desk, "/part/*/q", "i", 2), "matches no parameter");
    desk_free(desk);
}

static bool count_press(void *count, const char *name, Fault *fault)
{
    ++*(int *)count;
    return !name || refuse(fault, "got %s", name);
}

TEST(a_velocity_from_0_to_1_gets_one_notice_and_still_plays)
{
    Desk *desk = desk_new(STEADY);
    assert_says(SAY(desk, "/note_on", "iif", 1, 69, 0.8), "0 to 127");
    assert_string_equal(SAY(desk, "/note_on", "iif", 1, 81, 0.3), "");
    assert_int_equal(desk->player->said.count, 1);
    assert_near(tone_db(player_hear(desk->player, 0.05, 0.2), 880), -20 - 20 * log10(127), 0.1);
    desk_free(desk);
}

TEST(what_follows_a_program_change_finds_the_new_patch)
{
    Desk *desk = desk_new("");
    SAY(desk, "/midi", "ii", 0xC0, 2);
    SAY(desk, "/filter/cutoff", "f", 555.0);
    assert_says(SAY(desk, "/patch/name", ""), "Glass Bell");
    player_run(desk->player, 0.01);
    assert_int_equal(player_get(desk->player, "filter/cutoff"), 555);
    desk_free(desk);
}

TEST(a_buttons_press_and_release_fire_once)
{
    Desk *desk = desk_new(small_table);
    int count = 0;
    OscCommand command = {.path = "/ring", .takes_name = true, .run = count_press, .user = &count};
    osc_dispatcher_add_command(desk->dispatcher, &command);
    assert_quiet(SAY(desk, "/ring", "f", 1.0));
    assert_quiet(SAY(desk, "/ring", "f", 0.0));
    assert_heard(SAY(desk, "/ring", "sT", "Bell"), "got Bell");
    assert_quiet(SAY(desk, "/ring", "sF", "Bell"));
    assert_int_equal(count, 2);
    SAY(desk, "/note_on", "fff", 1.0, 60.0, 0.3);
    for (int is_pressed = 0; is_pressed <= 1; is_pressed++) {
        SAY(desk, "/panic", "i", is_pressed);
        player_run(desk->player, 0.1);
        assert_near(player_get(desk->player, "status/voices"), !is_pressed, 0);
    }
    desk_free(desk);
}

TEST(bundles_wait_keep_their_order_and_answer_their_own_sender)
{
    Desk *desk = desk_new(small_table);
    Packet early = bundle(desk_tag_in(desk, 0.1), 1, (Packet[]){message("/pan", "")});
    desk_send(desk, bundle(desk_tag_in(desk, 2), 2, (Packet[]){message("/pan", "i", 1), early}));
    desk->client.port = 9001;
    desk_send(desk,
              bundle(desk_tag_in(desk, 1), 2, (Packet[]){message("/pan", "i", -1), message("/pan", "")}));
    assert_quiet(desk_wait(desk, 0.4));
    assert_string_equal(desk_wait(desk, 2), "9001 /pan -1\n9000 /pan 1\n");
    desk_free(desk);
}

TEST(bundles_stop_at_their_limits)
{
    Desk *desk = desk_new(small_table);
    const Packet query = message("/pan", "");
    Packet nested = query;
    for (int depth = 1; depth <= 9; depth++) {
        nested = bundle(OSC_IMMEDIATELY, 1, &nested);
        assert_heard(desk_send(desk, nested), depth <= 8 ? "/pan 0" : "more than 8 deep");
    }
    for (int i = 0; i < 4095; i++)
        assert_quiet(desk_send(desk, bundle(desk_tag_in(desk, 1), 1, &query)));
    assert_heard(desk_send(desk, bundle(desk_tag_in(desk, 1), 2, (Packet[]){query, query})), "at most 4096");
    assert_quiet(desk_send(desk, bundle(desk_tag_in(desk, 1), 1, &query)));
    desk_wait(desk, 1.1);
    assert_int_equal(desk->reply_count, 4096);
    desk_send(desk, bundle(desk_tag_in(desk, 1), 1, &query));
    SAY(desk, "/panic", "");
    assert_quiet(desk_wait(desk, 1.1));
    desk_free(desk);
}

TEST(feedback_is_coalesced_and_the_last_value_outlasts_congestion)
{
    Desk *desk = desk_new(small_table);
    SAY(desk, "/subscribe", "");
    SAY(desk, "/norm/subscribe", "i", 9001);
    assert_heard(desk_wait(desk, 0.1), "9000 /status/voices 0\n");
    int count = 0;
    for (int i = 0; i < 200; i++) {
        player_set(desk->player, "pan=%g", i / 200.0);
        desk_wait(desk, 0.005);
        count += desk->reply_count;
    }
    assert_between(count / 2.0, 25, 31);
    desk->is_congested = true;
    SAY(desk, "/pan", "f", -0.5);
    desk_wait(desk, 0.1);
    desk->is_congested = false;
    assert_string_equal(desk_wait(desk, 1), "9000 /part/1/pan -0.5\n9001 /norm/part/1/pan 0.25\n");
    SAY(desk, "/unsubscribe", "i", 9001);
    assert_quiet(SAY(desk, "/load", "s", "default"));
    assert_heard(desk_wait(desk, 2), "9000 /part/1/layer/1/pad/table_size ");
    assert_null(strstr(desk->heard, "9001 /"));
    for (int port = 9001; port < 9016; port++)
        assert_quiet(SAY(desk, "/subscribe", "i", port));
    assert_quiet(SAY(desk, "/subscribe", ""));
    assert_heard(SAY(desk, "/subscribe", "i", 9016), "already 16");
    desk_free(desk);
}

TEST(listings_are_paced_and_end_with_their_count)
{
    Desk *desk = desk_new(small_table);
    SAY(desk, "/list", "s", "/master/limiter");
    SAY(desk, "/list", "s", "part/2");
    assert_string_equal(desk_wait(desk, 0.1),
                        "9000 /list/item '/master/limiter' 'choice' 'rw' 0 1 '' 'on' 'off' 'on'\n"
                        "9000 /list/end 1\n9000 /list/end 0\n");
    SAY(desk, "/list", "");
    desk_wait(desk, 0.015);
    int count = desk->reply_count;
    assert_between(count, 1, 32);
    desk->is_congested = true;
    desk_wait(desk, 0.1);
    desk->is_congested = false;
    desk_wait(desk, 2);
    char end[32];
    snprintf(end, sizeof end, "/list/end %d\n", count + desk->reply_count - 1);
    assert_says(desk->heard, end);
    desk_free(desk);
}

TEST(a_dump_holds_what_differs_and_names_what_is_in_use)
{
    Desk *desk = desk_new(small_table);
    SAY(desk, "/part/2/layer/3/filter/q", "f", 2.0);
    SAY(desk, "/part/2/layer/3/filter/cutoff", "f", 2000.0);
    assert_string_equal(SAY(desk, "/part/2/dump", ""),
                        "9000 /dump/begin 2\n9000 /part/2/channel '2'\n9000 /part/2/modified 1\n"
                        "9000 /part/2/patch/name ''\n"
                        "9000 /part/2/layer/1/amp/volume 0\n9000 /part/2/layer/3/amp/volume 0\n"
                        "9000 /part/2/layer/3/filter/q 2\n9000 /dump/end 6\n");
    assert_heard(SAY(desk, "/dump", ""),
                 "9000 /part/1/channel '1'\n9000 /part/2/channel '2'\n9000 /dump/end");
    assert_heard(SAY(desk, "/catalog", ""), "/catalog/item 'factory' 3 'glass-bell' 'Glass Bell' 'Bell: ");
    desk_free(desk);
}

TEST(the_next_layer_takes_the_place_of_a_first_that_is_removed)
{
    Desk *desk = desk_new(small_table);
    SAY(desk, "/layer/3/pad/table_size", "i", 4096);
    SAY(desk, "/route/1/layer", "i", 1);
    SAY(desk, "/route/2/layer", "i", 3);
    SAY(desk, "/subscribe/brief", "");
    desk_wait(desk, 0.1);
    assert_quiet(SAY(desk, "/remove", "s", "part/1/layer/1"));
    assert_heard(desk_wait(desk, 0.1), "9000 /loaded 1\n");
    assert_null(strstr(desk->heard, "/layer/"));
    assert_heard(SAY(desk, "/part/1/dump", ""), "/part/1/layer/1/pad/table_size 4096\n");
    assert_heard(desk->heard, "/part/1/route/2/layer 1\n");
    assert_null(strstr(desk->heard, "layer/3"));
    assert_null(strstr(desk->heard, "route/1"));
    assert_heard(SAY(desk, "/remove", "s", "layer/3"), "not in use");
    assert_heard(SAY(desk, "/remove", "s", "layer/1/amp"), "not a whole part");
    assert_heard(SAY(desk, "/remove", "s", "part/1"), "cannot be removed");
    SAY(desk, "/part/2/volume", "f", -3.0);
    assert_quiet(SAY(desk, "/remove", "s", "part/2"));
    assert_heard(SAY(desk, "/dump", ""), "/part/1/channel 'all'\n9000 /dump/end");
    desk_free(desk);
}

TEST(a_binding_is_taken_away_by_its_target_or_its_number)
{
    Desk *desk = desk_new("bind/1/target=pan; bind/1/range=0 1; bind/2/target=filter/q; bind/3/target=pan");
    assert_quiet(SAY(desk, "/unlearn", "s", "part/1/pan"));
    assert_heard(SAY(desk, "/unlearn", "s", "pan"), "no controller is bound to part/1/pan");
    assert_heard(SAY(desk, "/bind/2/target", ""), "filter/q");
    assert_quiet(SAY(desk, "/remove", "s", "bind/2"));
    assert_null(strstr(SAY(desk, "/dump", ""), "/bind/"));
    SAY(desk, "/learn", "s", "pan");
    assert_heard(SAY(desk, "/status/learning", ""), "/status/learning 1");
    assert_quiet(SAY(desk, "/learn/cancel", ""));
    assert_heard(SAY(desk, "/status/learning", ""), "/status/learning 0");
    assert_heard(SAY(desk, "/PitchBend", "f", 0.5), "/midi");
    desk_free(desk);
}

TEST(a_scale_comes_as_ratios_or_as_a_scala_file)
{
    Desk *desk = desk_new("");
    assert_quiet(SAY(desk, "/tuning/scale", "s", "3/2 1000 2/1"));
    assert_heard(SAY(desk, "/tuning/scale", ""), "701.955 1000 1200");
    assert_heard(SAY(desk, "/tuning/scale", "s", "0/2"), "not a ratio above 0");
    assert_heard(SAY(desk, "/tuning/scale", "s", "9/8 3/2 2"), "item 3 of the list is ambiguous");
    static const char scale[] = "Tierce\r\n2\r\n5/4\r\n2\r\n";
    assert_quiet(SAY(desk, "/tuning/scl", "b", (int)sizeof scale - 1, scale));
    assert_heard(SAY(desk, "/tuning/scl", "s", "Short\n2\nx\n"), "the file:3: ");
    assert_heard(SAY(desk, "/tuning/scl", "s", "/etc/just.scl"), "takes the contents");
    assert_heard(SAY(desk, "/tuning/scale", ""), "386.314 1200");
    assert_quiet(SAY(desk, "/tuning/kbm", "s", "0\n0\n127\n60\n69\n432\n0\n"));
    assert_heard(SAY(desk, "/tuning/reference_pitch", ""), "432");
    desk_free(desk);
}

TEST(setups_are_found_by_name_and_the_users_hides_the_factorys)
{
    Desk *desk = desk_new("");
    assert_quiet(SAY(desk, "/setup/load", "s", "Bass and Piano"));
    assert_heard(SAY(desk, "/part/2/patch/name", ""), "Tine Piano");
    assert_heard(SAY(desk, "/setup/load", "s", "nigth-train"), "the nearest is 'night-train'");
    for (int volume = -6; volume <= -5; volume++) {
        SAY(desk, "/master/volume", "i", volume);
        assert_quiet(SAY(desk, "/setup/save", "s", volume == -6 ? "Night Train" : "night_train"));
    }
    assert_string_equal(
        SAY(desk, "/setups", ""),
        "9000 /setups/item 'Night Train'\n9000 /setups/item 'bass-and-piano'\n"
        "9000 /setups/item 'general-midi'\n9000 /setups/item 'piano-and-strings'\n9000 /setups/end 4\n");
    assert_true(padloom_load_setup(desk->player->synth, "piano-and-strings"));
    assert_true(padloom_load_setup(desk->player->synth, "night-train"));
    assert_heard(SAY(desk, "/master/volume", ""), "/master/volume -5");
    desk_free(desk);
}

TEST(the_program_map_is_edited_saved_and_removed_like_any_setting)
{
    Desk *desk = desk_new("");
    assert_quiet(SAY(desk, "/program_map/2/programs", "ii", 3, 4));
    assert_quiet(SAY(desk, "/program_map/2/patch", "s", "marimba"));
    assert_heard(SAY(desk, "/program_map/2/set", "s", "wave/1/file=x.wav"), "cannot be set here");
    assert_quiet(SAY(desk, "/setup/save", "s", "Mapped"));
    assert_quiet(SAY(desk, "/setup/load", "s", "bass-and-piano"));
    assert_quiet(SAY(desk, "/setup/load", "s", "Mapped"));
    SAY(desk, "/midi", "ii", 0xC0, 2);
    desk_wait(desk, 0.01);
    assert_heard(SAY(desk, "/patch/name", ""), "Marimba");
    assert_quiet(SAY(desk, "/remove", "s", "program_map/2"));
    SAY(desk, "/midi", "ii", 0xC0, 2);
    desk_wait(desk, 0.01);
    assert_heard(SAY(desk, "/patch/name", ""), "Glass Bell");
    desk_free(desk);
}

TEST(a_program_change_spares_the_left_hand_of_the_factory_split)
{
    Desk *desk = desk_new("");
    SAY(desk, "/setup/load", "s", "bass-and-piano");
    SAY(desk, "/midi", "ii", 0xC0, 2);
    player_run(desk->player, 0.05);
    assert_heard(SAY(desk, "/part/1/patch/name", ""), "Finger Bass");
    assert_heard(SAY(desk, "/part/2/patch/name", ""), "Glass Bell");
    desk_free(desk);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kind_of_number_and_name_sets),
        cmocka_unit_test(a_refusal_says_why_and_changes_nothing),
        cmocka_unit_test(a_wave_comes_only_from_the_users_folder),
        cmocka_unit_test(patterns_reach_only_what_is_in_use),
        cmocka_unit_test(a_velocity_from_0_to_1_gets_one_notice_and_still_plays),
        cmocka_unit_test(what_follows_a_program_change_finds_the_new_patch),
        cmocka_unit_test(a_buttons_press_and_release_fire_once),
        cmocka_unit_test(bundles_wait_keep_their_order_and_answer_their_own_sender),
        cmocka_unit_test(bundles_stop_at_their_limits),
        cmocka_unit_test(feedback_is_coalesced_and_the_last_value_outlasts_congestion),
        cmocka_unit_test(a_dump_holds_what_differs_and_names_what_is_in_use),
        cmocka_unit_test(the_next_layer_takes_the_place_of_a_first_that_is_removed),
        cmocka_unit_test(listings_are_paced_and_end_with_their_count),
        cmocka_unit_test(a_binding_is_taken_away_by_its_target_or_its_number),
        cmocka_unit_test(a_scale_comes_as_ratios_or_as_a_scala_file),
        cmocka_unit_test(setups_are_found_by_name_and_the_users_hides_the_factorys),
        cmocka_unit_test(the_program_map_is_edited_saved_and_removed_like_any_setting),
        cmocka_unit_test(a_program_change_spares_the_left_hand_of_the_factory_split),
    };
    return cmocka_run_group_tests(tests, enter_scratch_home, leave_scratch_home);
}
