/* Stepping through a set list on a live synth. No test polls between a step and what it then measures. */
#include "control/learn.h"
#include "support/live.h"
#include "support/trap.h"
#include "tables/shared.h"

enum { PEDAL = 80, BLOCK = 256 };

#define PEDALS \
    "bind/1/target=setlist/next; bind/1/number=80; bind/2/target=setlist/previous; bind/2/number=81"
#define FOUR_SONGS                                                                              \
    "[song/1]\npatch = sine\n[song/2]\npatch = octave\n[song/3]\npatch = sine\ntranspose = 7\n" \
    "[song/4]\npatch = wave\ntranspose = -12\n"

static Player *start(const char *settings, const char *list)
{
    Player *player = player_new_as(PADLOOM_LIVE, RATE, 1, settings);
    player_set(player, "master/max_load=0");
    live_add_bank(player);
    assert_true(padloom_load_setlist(player->synth, scratch_file("gig.ini", list)));
    live_settle(player);
    assert_string_equal(player->said.text, "");
    return player;
}

static void tap(Player *player, int controller)
{
    player_control(player, controller, 127);
    player_control(player, controller, 0);
}

static int song_of(Player *player)
{
    live_settle(player);
    live_settle(player);
    return (int)player_get(player, "status/song");
}

/* The audio thread alone, with no control thread to help it. */
static Sound run_alone(Player *player, const PadloomMidiEvent *events, uint32_t count)
{
    static float left[RATE / 2], right[RATE / 2];
    trap_watch_this_thread(true);
    for (int start = 0; start + BLOCK <= RATE / 2; start += BLOCK)
        padloom_process(player->synth, events, start ? 0 : count, left + start, right + start, BLOCK);
    trap_watch_this_thread(false);
    assert_null(trap_take_caught());
    return (Sound){left, RATE / 2 / BLOCK * BLOCK, RATE};
}

TEST(a_note_in_the_block_of_a_step_sounds_on_its_frame)
{
    Player *player = start(PEDALS, FOUR_SONGS);
    const int steps[][2] = {{PEDAL, 81}, {PEDAL, 76}, {PEDAL + 1, 81}, {PEDAL + 1, 69}};
    for (int i = 0; i < 4; i++) {
        PadloomMidiEvent events[] = {{99, 3, (uint8_t[]){0xB0, steps[i][0], 127}},
                                     {99, 3, (uint8_t[]){0x90, 69, 127}},
                                     {120, 3, (uint8_t[]){0xB0, steps[i][0], 0}}};
        Sound sound = run_alone(player, events, 3);
        assert_between(first_sound(sound), 99, 100);
        assert_pitch(pitch_hz(slice(sound, 0.05, 0.4)), key_hz(steps[i][1]));
        player_lift(player, 69);
        player_run(player, 0.1);
        song_of(player);
    }
    player_free(player);
}

TEST(a_held_chord_rings_through_a_change_of_setup_at_its_own_level_and_with_its_own_effects)
{
    scratch_file("near.ini",
                 "[master]\nvolume = -6\n[part/1]\npatch = sine\nvolume = -3\npan = -0.5\n"
                 "[insert/1]\ntype = echo\npart = 1\nmix = 0.5\necho/time = 0.2\necho/feedback = 0.5\n");
    scratch_file("far.ini", "[master]\nvolume = 3\n[part/1]\npatch = octave\nchannel = 2\n[part/2]\n"
                            "patch = octave\nchannel = 1\nvolume = -9\n[tuning]\nreference_pitch = 415\n");
    const char *list = "[song/1]\nsetup = near.ini\n[song/2]\nsetup = far.ini\n";
    Player *stays = start(PEDALS, list), *steps = start(PEDALS, list);
    Sound sounds[2];
    for (int i = 0; i < 2; i++) {
        Player *player = i ? steps : stays;
        player_press(player, 57);
        player_press(player, 64);
        player_control(player, 64, 127);
        player_lift(player, 64);
        player_run(player, 0.3);
        if (player == steps)
            tap(player, PEDAL);
        player_run(player, 0.3);
        song_of(player);
        player_run(player, 0.3);
        player_lift(player, 57);
        player_control(player, 64, 0);
        player_run(player, 0.7);
        sounds[i] = player_sound(player, LEFT);
    }
    assert_above(level_db(slice(sounds[1], 1.2, 0.3)), -60); /* the echo */
    for (size_t frame = 0; frame < sounds[0].frames; frame++)
        assert_near(sounds[1].samples[frame], sounds[0].samples[frame], 1e-5);
    player_press(steps, 69);
    assert_near(tone_db(player_hear(steps, 0.1, 0.4), 830), -20 + 3 - 9, 0.1);
    player_free(stays);
    player_free(steps);
}

TEST(a_note_after_a_jump_or_a_double_step_waits_for_its_song)
{
    Player *player = start(PEDALS, FOUR_SONGS);
    tap(player, PEDAL);
    tap(player, PEDAL);
    player_press(player, 69);
    assert_true(peak_of(run_alone(player, NULL, 0)) == 0);
    assert_int_equal(song_of(player), 3);
    assert_pitch(pitch_hz(player_hear(player, 0.05, 0.4)), key_hz(76));
    player_free(player);
}

TEST(a_pedal_steps_once_a_press_and_stops_at_the_ends)
{
    Player *player = start(PEDALS, FOUR_SONGS);
    tap(player, PEDAL + 1);
    assert_int_equal(song_of(player), 1);
    for (int value = 0; value < 128; value += 9) /* a continuous pedal */
        player_control(player, PEDAL, value);
    assert_int_equal(song_of(player), 2);
    player_control(player, PEDAL, 127);
    assert_int_equal(song_of(player), 2);
    for (int i = 0; i < 5; i++) {
        player_control(player, PEDAL, 0);
        player_control(player, PEDAL, 127);
    }
    assert_int_equal(song_of(player), 4);
    player_free(player);
}

TEST(a_button_that_sends_only_its_press_steps_each_time)
{
    Player *player = start(PEDALS, FOUR_SONGS);
    for (int song = 2; song <= 4; song++) {
        player_control(player, PEDAL, 127);
        assert_int_equal(song_of(player), song);
    }
    player_free(player);
}

static void learn(Player *player, int item)
{
    assert_true(learn_start(player->synth, (ParamAddress){SCOPE_MASTER, .item = item}, &(Fault){""}));
    live_settle(player);
}

TEST(program_changes_and_keys_are_learned_and_then_load_and_play_nothing_else)
{
    Player *player = start("", FOUR_SONGS);
    learn(player, P_SETLIST_GO);
    player_midi(player, 0xC0, 100, 0);
    assert_int_equal(song_of(player), 1);
    assert_says(player->said.text, "Program change on channel 1 now sets setlist/go");
    learn(player, P_SETLIST_NEXT);
    player_midi(player, 0x99, 36, 100);
    player_midi(player, 0x89, 36, 0);
    assert_int_equal(song_of(player), 1);
    assert_says(player->said.text, "Key 36 on channel 10 now sets setlist/next");

    player_midi(player, 0xC0, 2, 0);
    assert_int_equal(song_of(player), 3);
    player_midi(player, 0xC0, 7, 0);
    assert_int_equal(song_of(player), 3);
    assert_pitch(player_key_hz(player, 1, 69), key_hz(76));
    player_clear(player);
    player_midi(player, 0x99, 36, 5);
    assert_int_equal(song_of(player), 4);
    assert_true(peak_of(player_run(player, 0.1)) == 0);
    player_free(player);
}

TEST(the_volume_that_the_player_sets_lasts_through_the_songs)
{
    Player *player =
        start(PEDALS "; bind/3/target=master/volume; bind/3/number=20; bind/3/range=-12 0", FOUR_SONGS);
    player_control(player, 20, 0);
    tap(player, PEDAL);
    player_press(player, 69);
    assert_near(tone_db(slice(run_alone(player, NULL, 0), 0.1, 0.3), 880), -32, 0.1);
    assert_int_equal(song_of(player), 2);
    assert_true(player_get(player, "master/volume") == -12);
    player_free(player);
}

/* Returns the MiB of tables that the list takes, and whether the next song then starts by itself. */
static double table_mib(const char *settings, const char *list, bool *is_next_ready)
{
    Player *player = start(settings, list);
    song_of(player);
    double bytes = 0;
    shared_lock();
    for (const Table *table = shared_tables.cache.tables; table; table = table->next)
        bytes += (double)table->bytes;
    shared_unlock();
    assert_string_equal(player->said.text, ""); /* No table has been made shorter. */
    tap(player, PEDAL);
    player_press(player, 69);
    *is_next_ready = peak_of(run_alone(player, NULL, 0)) > 0;
    song_of(player);
    assert_above(level_db(player_run(player, 0.2)), -30);
    player_free(player);
    return bytes / (1 << 20);
}

TEST(neighbours_take_only_the_memory_that_the_present_song_leaves)
{
#define BIG(N) "[song/" #N "]\npatch = sine\npad/table_size = 131072\npad/harmonics = 9 " #N "\n"
    bool is_next_ready = false;
    double one = table_mib(PEDALS, BIG(1), &is_next_ready);
    assert_near(table_mib(PEDALS, BIG(1) BIG(2) BIG(3), &is_next_ready), 2 * one, 0.1 * one);
    assert_true(is_next_ready);
    char budget[256];
    snprintf(budget, sizeof budget, PEDALS "; master/table_memory=%d", (int)(1.9 * one));
    assert_between(table_mib(budget, BIG(1) BIG(2) BIG(3), &is_next_ready), one, 1.9 * one);
    assert_false(is_next_ready);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_note_in_the_block_of_a_step_sounds_on_its_frame),
        cmocka_unit_test(
            a_held_chord_rings_through_a_change_of_setup_at_its_own_level_and_with_its_own_effects),
        cmocka_unit_test(a_note_after_a_jump_or_a_double_step_waits_for_its_song),
        cmocka_unit_test(a_pedal_steps_once_a_press_and_stops_at_the_ends),
        cmocka_unit_test(a_button_that_sends_only_its_press_steps_each_time),
        cmocka_unit_test(program_changes_and_keys_are_learned_and_then_load_and_play_nothing_else),
        cmocka_unit_test(the_volume_that_the_player_sets_lasts_through_the_songs),
        cmocka_unit_test(neighbours_take_only_the_memory_that_the_present_song_leaves),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
