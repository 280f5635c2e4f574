/* What the sequencer and the arpeggiator play. tests/engine/clock.c has when. */
#include <math.h>

#include "control/remote/remote.h"
#include "dsp/random.h"
#include "support/busy.h"
#include "support/player.h"

#define SINE "pad/table_size=4096; pad/profile=single; amp_env/attack=0; amp_env/release=0.002;"
#define ARPEGGIO SINE "seq/mode=arpeggio;"
#define STEP_S 0.125

enum { SUSTAIN = 64, SOSTENUTO = 66, ALL_SOUND_OFF = 120, ALL_NOTES_OFF = 123 };

/* The key at the start of the next step, or 0. */
static int hear_key(Player *player)
{
    Sound sound = slice(player_run(player, STEP_S), 0.015, 0.045);
    return peak_of(sound) > 0 ? (int)lround(69 + cents_between(pitch_hz(sound), 440) / 100) : 0;
}

#define assert_plays(player, ...)                                    \
    do {                                                             \
        const int keys_[] = {__VA_ARGS__};                           \
        for (size_t i_ = 0; i_ < sizeof keys_ / sizeof *keys_; i_++) \
            assert_int_equal(hear_key(player), keys_[i_]);           \
    } while (0)

static void press_chord(Player *player)
{
    player_press(player, 76);
    player_press(player, 72);
    player_press(player, 79);
}

static void lift_chord(Player *player)
{
    player_lift(player, 76);
    player_lift(player, 72);
    player_lift(player, 79);
}

TEST(steps_sound_exactly_as_the_same_notes_from_a_keyboard)
{
    static const struct {
        int key, velocity, start, end;
    } notes[] = {{72, 100, 0, 3000},
                 {75, 60, 6000, 19500},
                 {79, 30, 30000, 31500},
                 {72, 100, 36000, 39000},
                 {75, 60, 42000, 55500}};
    Player *steps = player_new(SINE "seq/mode=steps; seq/notes=C5 Eb5 - - . G5; seq/velocities=100 60 30;"
                                    "seq/gates=0.5 0.25");
    Player *keys = player_new(SINE);
    for (int i = 0; i < 5; i++) {
        player_run_frames(keys, notes[i].start - keys->frames);
        player_midi(keys, 0x90, notes[i].key, notes[i].velocity);
        player_run_frames(keys, notes[i].end - keys->frames);
        player_lift(keys, notes[i].key);
    }
    player_run_frames(keys, 1000);
    Sound sound = player_run_frames(steps, keys->frames);
    assert_above(level_db(sound), -40);
    assert_memory_equal(sound.samples, keys->channels[LEFT], keys->frames * sizeof(float));
    player_free(steps);
    player_free(keys);
}

TEST(lists_loop_by_themselves_and_edits_keep_the_place)
{
    Player *player = player_new(SINE "seq/mode=steps; seq/notes=72 74 76; seq/velocities=90 90 90 0");
    assert_plays(player, 72, 74, 76, 0, 74, 76, 72, 0, 76);
    player_set(player, "seq/velocities=; seq/notes=80 81 82 83");
    assert_plays(player, 81, 82, 83);
    player_set(player, "seq/step=1/2; transpose=2");
    assert_plays(player, 84, 0, 85, 0, 82);
    player_free(player);
}

TEST(keys_and_the_pedal_leave_a_running_sequences_notes_alone)
{
    Player *player = player_new(SINE "seq/mode=steps; seq/notes=C5 - . . C5 .");
    player_press(player, 72);
    player_run(player, STEP_S);
    player_lift(player, 72);
    player_control(player, SUSTAIN, 127);
    assert_plays(player, 72, 0, 0, 72, 0);
    player_free(player);
}

TEST(a_gate_over_one_slides_a_legato_patch)
{
    Player *player = player_new(SINE "seq/mode=steps; seq/notes=C5 G5 C5; seq/gates=1.1 1 0.5;"
                                     "play/mode=legato; amp_env/decay=0.05; amp_env/sustain=0.1");
    Sound sound = player_run(player, 3 * STEP_S);
    assert_below(level_db(slice(sound, STEP_S, 0.01)), -38);
    assert_near(cents_between(pitch_hz(slice(sound, 0.15, 0.09)), key_hz(79)), 0, 5);
    assert_above(level_db(slice(sound, 2 * STEP_S, 0.01)), -32);
    player_free(player);
}

TEST(the_newest_key_transposes_the_steps)
{
    Player *player = player_new(SINE "seq/mode=transposed; seq/notes=C4 E4 G4");
    assert_plays(player, 0);
    player_press(player, 72);
    assert_plays(player, 72, 76);
    player_press(player, 74);
    assert_plays(player, 81, 74);
    player_lift(player, 74);
    assert_plays(player, 76);
    player_lift(player, 72);
    assert_plays(player, 0, 0);
    player_free(player);
}

static Player *arpeggio(const char *settings)
{
    Player *player = player_new(ARPEGGIO);
    player_set(player, "%s", settings);
    press_chord(player);
    return player;
}

TEST(an_arpeggio_takes_the_keys_in_its_order)
{
    static const struct {
        const char *settings;
        int keys[8];
    } cases[] = {
        {"seq/octaves=2", {72, 76, 79, 84, 88, 91, 72, 76}},
        {"seq/order=down; seq/octaves=2", {91, 88, 84, 79, 76, 72, 91, 88}},
        {"seq/order=up-down", {72, 76, 79, 76, 72, 76, 79, 76}},
        {"seq/order=played", {76, 72, 79, 76, 72, 79, 76, 72}},
        {"seq/notes=C4 - D2 .", {72, 72, 76, 0, 79, 79, 72, 0}},
    };
    for (int i = 0; i < 5; i++) {
        Player *player = arpeggio(cases[i].settings);
        for (int step = 0; step < 8; step++)
            assert_plays(player, cases[i].keys[step]);
        player_free(player);
    }
}

TEST(a_random_arpeggio_goes_everywhere_and_never_repeats_a_key)
{
    Player *player = arpeggio("seq/order=random");
    int moves[128][128] = {{0}};
    for (int step = 0, last = 0; step < 60; step++) {
        int key = hear_key(player);
        assert_true(key != last && (key == 72 || key == 76 || key == 79));
        moves[last][key]++;
        last = key;
    }
    assert_true(moves[72][76] && moves[72][79] && moves[76][72] && moves[79][72]);
    player_free(player);
}

TEST(keys_wait_for_the_next_step_unless_just_late_or_the_clock_is_stopped)
{
    Player *player = player_new(ARPEGGIO "seq/order=chord");
    player_run_frames(player, 4000);
    player_press(player, 72);
    assert_in_range(first_sound(player_run_frames(player, 6000)), 2000, 2001);
    player_lift(player, 72);
    player_run_frames(player, 2300);
    player_press(player, 72);
    assert_in_range(first_sound(player_run_frames(player, 200)), 0, 1);
    player_press(player, 84);
    Sound both = player_run_frames(player, 2400);
    assert_near(tone_db(both, key_hz(72)), -20, 1);
    assert_near(tone_db(both, key_hz(84)), -20, 1);
    player_set(player, "master/play=off");
    player_clear(player);
    player_press(player, 76);
    assert_in_range(first_sound(player_run_frames(player, 4000)), 0, 1);
    assert_in_range(first_sound(player_run_frames(player, 4000)), 2000, 2001);
    player_free(player);
}

TEST(pedals_hold_the_keys_and_not_the_notes)
{
    Player *player = arpeggio("");
    player_control(player, SUSTAIN, 127);
    lift_chord(player);
    player_press(player, 83);
    assert_plays(player, 72, 76, 79, 83);
    assert_true(peak_of(slice(player_run(player, STEP_S), 0.08, 0.04)) == 0);
    player_control(player, SUSTAIN, 0);
    assert_plays(player, 83, 83);
    player_control(player, SOSTENUTO, 127);
    player_lift(player, 83);
    press_chord(player);
    lift_chord(player);
    assert_plays(player, 83, 83);
    player_control(player, SOSTENUTO, 0);
    assert_plays(player, 0);
    player_free(player);
}

TEST(the_latch_holds_a_chord_until_the_next_and_rests_at_a_stop)
{
    Player *player = arpeggio("seq/latch=on");
    lift_chord(player);
    assert_plays(player, 72, 76, 79, 72);
    player_press(player, 74);
    player_press(player, 81);
    player_lift(player, 74);
    player_lift(player, 81);
    assert_plays(player, 74, 81, 74);
    player_set(player, "master/play=off");
    assert_plays(player, 0, 0);
    player_set(player, "master/play=on");
    assert_plays(player, 74, 81);
    player_set(player, "seq/latch=off");
    assert_plays(player, 0, 0);
    player_free(player);
}

TEST(a_long_latched_note_ends_with_its_mode_a_panic_or_its_setup)
{
    const char *setup = scratch_file("plain.ini", "[setup]\nname = Plain\n");
    for (int way = 0; way < 5; way++) {
        Player *player = player_new("part/2/seq/mode=arpeggio; part/2/seq/latch=on; part/2/seq/step=32;"
                                    "part/2/pad/table_size=4096; part/2/amp_env/release=0.01");
        player_midi(player, 0x91, 72, 127);
        player_midi(player, 0x81, 72, 0);
        assert_plays(player, 72, 72);
        if (way == 0)
            player_set(player, "part/2/seq/mode=off");
        else if (way == 1)
            remote_panic(player->synth);
        else if (way == 2)
            assert_true(padloom_load_setup(player->synth, setup));
        else
            player_midi(player, 0xB1, way == 3 ? ALL_SOUND_OFF : ALL_NOTES_OFF, 0);
        player_run(player, 0.1);
        assert_true(player_get(player, "status/voices") == 0);
        SEND(player, 0xFA);
        SEND(player, 0xF8);
        assert_plays(player, 0);
        player_free(player);
    }
}

TEST(no_note_sticks_after_random_playing_edits_and_loads)
{
    static const char *const edits[] = {
        "seq/mode=off",      "seq/mode=steps",    "seq/mode=transposed", "seq/mode=arpeggio",
        "seq/order=chord",   "seq/order=up_down", "seq/octaves=6",       "seq/latch=on",
        "seq/latch=off",     "seq/notes=- . -",   "seq/notes=0 - 127",   "seq/notes=60 64 -",
        "seq/gates=16 0.01", "seq/step=1/32",     "seq/step=32",         "seq/swing=0.75",
        "master/play=off",   "master/play=on",    "channel=2",           "channel=all",
        "play/mode=legato",  "play/mode=poly",    "master/tempo=400"};
    static const uint8_t transport[] = {0xF8, 0xF8, 0xF8, 0xFA, 0xFB, 0xFC, 0xF2, 0xF8};
    const char *patch = scratch_file("small.ini", "[pad]\ntable_size = 4096\n[amp_env]\nrelease = 0.01\n");
    Player *player = player_new(SINE "midi/bandwidth_depth=0; midi/nrpn=off");
    Random random = 11;
    int sounding = 0;
    for (int round = 0; round < (IS_EMULATED ? 4 : 40); round++) {
        for (int i = 0; i < 40; i++) {
            uint8_t bytes[3];
            busy_message(&random, bytes);
            player_send(player, bytes, 3);
            uint64_t draw = random_next(&random);
            player_set(player, "%s", edits[draw % (sizeof edits / sizeof *edits)]);
            if ((draw >> 8) % 4 == 0)
                SEND(player, transport[draw >> 16 & 7], 5, 0);
            if ((draw >> 24) % 50 == 0)
                assert_true(padloom_load_patch(player->synth, 1, patch));
            player_run_frames(player, (draw >> 32) % 900);
        }
        sounding += player_get(player, "status/voices") > 0;
        player_set(player, "seq/latch=off; master/play=off");
        SEND(player, 0xFC);
        for (int channel = 0; channel < 2; channel++) {
            for (int key = 0; key < 128; key++)
                player_midi(player, 0x80 + channel, key, 0);
            player_midi(player, 0xB0 + channel, SUSTAIN, 0);
            player_midi(player, 0xB0 + channel, SOSTENUTO, 0);
        }
        player_run(player, 0.1);
        assert_true(player_get(player, "status/voices") == 0);
        player->frames = 0;
    }
    assert_above(sounding, IS_EMULATED ? 1 : 20);
    player_free(player);
}

TEST(a_rolled_chord_goes_on_from_its_first_key_and_repeats_none)
{
    static const struct {
        const char *settings;
        int pressed[3], heard[5];
    } cases[] = {
        {"seq/order=up", {76, 72, 79}, {76, 79, 72, 76, 79}},
        {"seq/order=up", {79, 76, 72}, {79, 72, 76, 79, 72}},
        {"seq/order=down; seq/octaves=2", {76, 72, 79}, {88, 84, 79, 76, 72}},
        {"seq/order=up_down", {76, 72, 79}, {76, 79, 76, 72, 76}},
    };
    for (int i = 0; i < 4; i++) {
        Player *player = player_new(ARPEGGIO);
        player_set(player, "%s", cases[i].settings);
        player_press(player, cases[i].pressed[0]);
        assert_plays(player, cases[i].heard[0]);
        player_press(player, cases[i].pressed[1]);
        player_press(player, cases[i].pressed[2]);
        for (int step = 1; step < 5; step++)
            assert_plays(player, cases[i].heard[step]);
        player_free(player);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(steps_sound_exactly_as_the_same_notes_from_a_keyboard),
        cmocka_unit_test(lists_loop_by_themselves_and_edits_keep_the_place),
        cmocka_unit_test(keys_and_the_pedal_leave_a_running_sequences_notes_alone),
        cmocka_unit_test(a_gate_over_one_slides_a_legato_patch),
        cmocka_unit_test(the_newest_key_transposes_the_steps),
        cmocka_unit_test(an_arpeggio_takes_the_keys_in_its_order),
        cmocka_unit_test(a_random_arpeggio_goes_everywhere_and_never_repeats_a_key),
        cmocka_unit_test(keys_wait_for_the_next_step_unless_just_late_or_the_clock_is_stopped),
        cmocka_unit_test(pedals_hold_the_keys_and_not_the_notes),
        cmocka_unit_test(the_latch_holds_a_chord_until_the_next_and_rests_at_a_stop),
        cmocka_unit_test(a_long_latched_note_ends_with_its_mode_a_panic_or_its_setup),
        cmocka_unit_test(no_note_sticks_after_random_playing_edits_and_loads),
        cmocka_unit_test(a_rolled_chord_goes_on_from_its_first_key_and_repeats_none),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
