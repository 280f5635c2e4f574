/* Scales, key maps and the MIDI Tuning Standard. */
#include <math.h>

#include "control/remote/loads.h"
#include "support/player.h"

static const char just_scale[] = "! just.scl\n\n 3\n!\n 5/4 a third\n701,955\n 2\n";

TEST(a_scale_need_not_repeat_at_the_octave)
{
    Player *player = player_new(STEADY);
    assert_true(padloom_load_scale(player->synth, scratch_file("bp.scl", "Tritave\n2\n5/3\n3/1\n")));
    assert_pitch(player_key_hz(player, 1, 69), 440);
    assert_pitch(player_key_hz(player, 1, 71), 1320);
    assert_pitch(player_key_hz(player, 1, 68), 264);
    player_free(player);
}

TEST(a_map_places_the_degrees_and_silences_the_rest)
{
    Player *player = player_new(STEADY);
    assert_true(padloom_load_scale(player->synth, scratch_file("just.scl", just_scale)));
    assert_true(padloom_load_key_map(player->synth,
                                     scratch_file("a.kbm", "5\n50\n70\n60\n60\n200.0\n3\n0\nx\n1\n2\n")));
    const double expected[][2] = {{55, 100}, {60, 200}, {62, 250}, {63, 300}, {67, 500}};
    for (int i = 0; i < 5; i++)
        assert_pitch(player_key_hz(player, 1, (int)expected[i][0]), expected[i][1]);
    const int silent[] = {45, 61, 64, 72};
    for (int i = 0; i < 4; i++)
        assert_true(player_key_hz(player, 1, silent[i]) == 0);

    assert_true(padloom_load_key_map(player->synth, scratch_file("b.kbm", "0\n0\n127\n60\n60\n200\n0\n")));
    assert_pitch(player_key_hz(player, 1, 61), 250);
    player_free(player);
}

TEST(a_setup_carries_its_tuning)
{
    Player *player = player_new(STEADY "; tuning/reference_key=60; tuning/reference_pitch=200");
    const char *scale = scratch_file("gone.scl", just_scale);
    assert_true(padloom_load_scale(player->synth, scale));
    assert_true(padloom_save_setup(player->synth, scratch_file("tuned.ini", NULL)));
    player_free(player);
    remove(scale);
    player = player_new("");
    assert_true(padloom_load_setup(player->synth, scratch_file("tuned.ini", NULL)));
    assert_pitch(player_key_hz(player, 1, 61), 250);
    player_set(player, "tuning/shift=1");
    assert_pitch(player_key_hz(player, 1, 60), 200);
    assert_pitch(player_key_hz(player, 1, 61), 200 * 4.0 / 3);
    player_set(player, "tuning/shift=0; tuning/invert=on");
    assert_pitch(player_key_hz(player, 1, 58), 300);
    player_free(player);
}

TEST(tuning_messages_move_held_notes_without_a_click)
{
    Player *player = player_new(STEADY);
    player_press(player, 69);
    player_run(player, 0.1);
    SEND(player, 0xF0, 0x7F, 0x7F, 8, 2, 0, 2, 69, 69, 64, 0, 60, 127, 127, 127, 0xF7);
    assert_below(roughness(player_run(player, 0.05), 446), 1e-3);
    assert_pitch(pitch_hz(player_run(player, 0.2)), key_hz(69.5));
    player_clear(player);
    assert_pitch(player_key_hz(player, 1, 60), key_hz(60));

    SEND(player, 0xF0, 0x7E, 0x7F, 8, 8, 0, 0, 2, 44, 64, 64, 64, 64, 64, 64, 64, 64, 64, 64, 64, 0xF7);
    assert_pitch(player_key_hz(player, 2, 72), key_hz(71.8));
    assert_pitch(player_key_hz(player, 1, 72), key_hz(72));
    player_free(player);
}

TEST(a_bulk_dump_retunes_every_key)
{
    uint8_t dump[408] = {0xF0, 0x7E, 0, 8, 1, [407] = 0xF7};
    for (int key = 0; key < 128; key++)
        memcpy(dump + 22 + 3 * key, (uint8_t[]){30 + key / 2, key % 2 * 64, 0}, 3);
    Player *player = player_new(STEADY);
    player_send(player, dump, sizeof dump);
    assert_pitch(player_key_hz(player, 1, 61), key_hz(60.5));
    assert_pitch(player_key_hz(player, 1, 127), key_hz(93.5));
    player_free(player);
}

TEST(a_map_may_hold_degrees_below_zero)
{
    Player *player = player_new(STEADY);
    /* The map comes first, so it cannot lean on the scale's size. */
    assert_true(padloom_load_key_map(
        player->synth, scratch_file("low.kbm", "5\n0\n127\n60\n63\n200\n3\n-4\n-1\nx\n0\n1\n")));
    assert_true(padloom_load_scale(player->synth, scratch_file("just.scl", just_scale)));
    assert_true(padloom_save_setup(player->synth, scratch_file("low.ini", NULL)));
    player_free(player);
    player = player_new("");
    assert_true(padloom_load_setup(player->synth, scratch_file("low.ini", NULL)));
    const double expected[][2] = {{60, 75}, {61, 150}, {63, 200}, {64, 250}, {66, 300}, {56, 75}};
    for (int i = 0; i < 6; i++)
        assert_pitch(player_key_hz(player, 1, (int)expected[i][0]), expected[i][1]);
    assert_true(player_key_hz(player, 1, 62) == 0);

    assert_true(padloom_load_key_map(
        player->synth, scratch_file("reversed.kbm", "3\n0\n127\n60\n60\n400\n-3\n0\n-1\n-2\n")));
    const double reversed[] = {500, 400, 300, 250, 200};
    for (int i = 0; i < 5; i++)
        assert_pitch(player_key_hz(player, 1, 59 + i), reversed[i]);

    assert_true(
        padloom_load_key_map(player->synth, scratch_file("up.kbm", "2\n0\n127\n60\n60\n200\n3\n0\n1\n")));
    assert_pitch(player_key_hz(player, 1, 63), 500);
    player_set(player, "tuning/map=0 -1");
    assert_true(player_key_hz(player, 1, 61) == 0);
    player_free(player);
}

static void load_equal_steps(Player *player, int count, const char *reference)
{
    char text[8192], *end = text + sprintf(text, "Equal steps\n%d\n", count);
    for (int step = 1; step <= count; step++)
        end += sprintf(end, "%.5f\n", 1200.0 * step / count);
    sprintf(end, "!\n! @ABL REFERENCE_PITCH %s\n", reference);
    assert_true(padloom_load_scale(player->synth, scratch_file("equal.ascl", text)));
}

TEST(an_ableton_scale_keeps_its_reference_pitch)
{
    static const struct {
        int count;
        const char *reference;
        double hz;
        int key; /* of the reference; it may lie off the keyboard */
    } cases[] = {{12, "3 9 432", 432, 69},      {12, "4 9 392", 392, 69},       {12, "2 9 207.5", 207.5, 57},
                 {12, "3 0 256", 256, 60},      {12, "3 0 295", 295, 62},       {19, "3 14 440", 440, 74},
                 {7, "4 0 261.63", 261.63, 60}, {313, "3 0 440", 440, 60 + 235}};
    Player *player = player_new(STEADY "; tuning/map=0 -1; tuning/last_key=59");
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        load_equal_steps(player, cases[i].count, cases[i].reference);
        for (int key = 51; key <= 69; key += 9)
            assert_pitch(player_key_hz(player, 1, key),
                         cases[i].hz * exp2((double)(key - cases[i].key) / cases[i].count));
    }

    /* As OSC and the panel send it, with no name to go by. */
    static const char sent[] = "\n3\n5/4\n3/2\n2/1\n! @ABL REFERENCE_PITCH 3 2 330\n";
    Fault fault;
    assert_true(remote_take_scala(player->synth, tuning_from_scale, sent, sizeof sent - 1, &fault));
    const double expected[] = {220, 275, 330, 440};
    for (int i = 0; i < 4; i++)
        assert_pitch(player_key_hz(player, 1, 59 + i), expected[i]);
    player_free(player);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_scale_need_not_repeat_at_the_octave),
        cmocka_unit_test(a_map_places_the_degrees_and_silences_the_rest),
        cmocka_unit_test(a_setup_carries_its_tuning),
        cmocka_unit_test(tuning_messages_move_held_notes_without_a_click),
        cmocka_unit_test(a_bulk_dump_retunes_every_key),
        cmocka_unit_test(a_map_may_hold_degrees_below_zero),
        cmocka_unit_test(an_ableton_scale_keeps_its_reference_pitch),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
