/* What real keyboards and sequencers send. */
#include <math.h>

#include "control/learn.h"
#include "params/path.h"
#include "support/live.h"

#define LONG_TAIL "pad/bandwidth=0.1; amp_env/attack=0; amp_env/release=5"
#define MONO_MPE STEADY "; play/mode=mono; mpe/lower=15"

static void bend(Player *player, int channel, double share)
{
    int value = 8192 + (int)lround(share * 8191);
    player_midi(player, 0xE0 + channel - 1, value & 127, value >> 7);
}

static void select_program(Player *player, int coarse, int fine, int program)
{
    player_control(player, 0, coarse);
    player_control(player, 32, fine);
    player_midi(player, 0xC0, program, 0);
}

static void assert_patch_is(Player *player, const char *name)
{
    char text[64];
    padloom_get(player->synth, "patch/name", text, sizeof text);
    assert_string_equal(text, name);
}

TEST(a_bank_that_does_not_exist_is_passed_over_with_one_notice)
{
    Player *player = player_new("");
    for (int round = 0; round < 2; round++) {
        select_program(player, 121, 0, 2);
        assert_patch_is(player, "Glass Bell");
        select_program(player, 0, 112, 4);
        assert_patch_is(player, "Soft Keys");
    }
    assert_int_equal(player->said.count, 2);
    assert_says(player->said.text, "no bank 112");

    live_add_bank(player); /* The factory is now bank 1, and the last that was there. */
    select_program(player, 1, 0, 2);
    select_program(player, 121, 0, 4);
    assert_patch_is(player, "Soft Keys");
    player_set(player, "midi/bank_select=off");
    select_program(player, 1, 0, 1);
    assert_int_equal(player_get(player, "pitch/coarse"), 12);
    player_free(player);
}

static const uint8_t resets[][12] = {
    {6, 0xF0, 0x7E, 0x7F, 0x09, 0x01, 0xF7},
    {11, 0xF0, 0x41, 0x10, 0x42, 0x12, 0x40, 0x00, 0x7F, 0x00, 0x41, 0xF7},
    {11, 0xF0, 0x41, 0x7F, 0x42, 0x12, 0x00, 0x00, 0x7F, 0x00, 0x01, 0xF7},
    {9, 0xF0, 0x43, 0x13, 0x4C, 0x00, 0x00, 0x7E, 0x00, 0xF7},
    {1, 0xFF},
};

TEST(each_maker_s_reset_undoes_a_fade_with_no_blip)
{
    for (size_t i = 0; i < 2 * sizeof resets / sizeof *resets; i++) {
        Player *player = player_new(LONG_TAIL);
        if (i % 2)
            SEND(player, 0xF0, 0x7F, 0x7F, 0x04, 0x01, 0, 0, 0xF7);
        else
            player_control(player, 7, 0);
        player_press(player, 60);
        player_run(player, 0.1);
        player_send(player, resets[i / 2] + 1, resets[i / 2][0]);
        assert_true(peak_of(player_run(player, 0.05)) == 0);
        player_press(player, 69);
        assert_near(level_db(player_hear(player, 0.05, 0.1)), -20, 0.1);
        /* Another of Roland's messages, for the reverb, is no reset. */
        SEND(player, 0xF0, 0x41, 0x10, 0x42, 0x12, 0x40, 0x01, 0x30, 0x04, 0x0B, 0xF7);
        assert_near(level_db(player_hear(player, 0.05, 0.1)), -20, 0.1);
        player_free(player);
    }
}

TEST(reset_all_controllers_leaves_the_sound_and_effect_controllers)
{
    for (int controller = 68; controller <= 95; controller++) {
        Player *player = player_new(
            STEADY "; pad/table_size=4096; route/1/source=cc; route/1/target=amp/volume; route/1/amount=-12");
        player_set(player, "route/1/cc=%d", controller);
        player_control(player, controller, 127);
        player_control(player, 121, 0);
        player_press(player, 69);
        bool stays = (controller >= 70 && controller <= 79) || controller >= 91;
        assert_near(level_db(player_hear(player, 0.05, 0.1)), stays ? -32 : -20, 0.1);
        player_free(player);
    }
}

TEST(no_timeout_panic_or_reset_of_controllers_makes_a_tail_louder)
{
    enum { TIMEOUT, PANIC, RESET, WAYS };
    for (int way = 0; way < WAYS; way++) {
        Player *player =
            player_new(LONG_TAIL "; route/1/source=pressure; route/1/target=amp/volume; route/1/amount=-6");
        player_control(player, 11, 20);
        player_midi(player, 0xD0, way == RESET ? 0 : 127, 0);
        player_control(player, 64, 127);
        player_press(player, 69);
        player_lift(player, 69);
        double before = peak_of(player_hear(player, 0.05, 0.05));
        if (way == TIMEOUT)
            SEND(player, 0xFE);
        else if (way == PANIC)
            assert_true(sync_send(player->synth->sync, (EngineCommand){.kind = COMMAND_PANIC}));
        else
            player_control(player, 121, 0);
        assert_below(peak_of(player_run(player, 1)), 1.001 * before);
        assert_true(peak_of(player_hear(player, 5, 0.1)) == 0);

        player_press(player, 69); /* Expression stays where it was, and pressure has sprung back. */
        assert_near(level_db(player_hear(player, 0.05, 0.1)),
                    way == RESET ? -20 : -20 + 40 * log10(20.0 / 127), 0.1);
        player_free(player);
    }
}

TEST(a_bend_left_by_a_lost_keyboard_is_gone_at_the_next_note)
{
    Player *player = player_new(STEADY);
    bend(player, 1, 1);
    SEND(player, 0xFE);
    player_run(player, 0.6);
    assert_pitch(player_key_hz(player, 1, 69), 440);
    player_free(player);
}

TEST(a_mono_patch_returns_to_a_key_as_its_finger_has_bent_it)
{
    for (int is_legato = 0; is_legato < 2; is_legato++) {
        Player *player = player_new(is_legato ? MONO_MPE "; play/mode=legato" : MONO_MPE);
        player_midi(player, 0x91, 60, 127);
        bend(player, 2, 1.0 / 48);
        player_run(player, 0.05);
        player_midi(player, 0x92, 72, 127);
        assert_pitch(pitch_hz(player_hear(player, 0.1, 0.2)), key_hz(72));
        bend(player, 2, 0.25);
        player_midi(player, 0x82, 72, 0);
        assert_near(cents_between(pitch_hz(player_hear(player, 0.15, 0.2)), key_hz(72)), 0, 0.5);
        assert_int_equal(player_get(player, "status/voices"), 1);
        player_free(player);
    }
}

TEST(configuring_a_zone_resets_its_ranges_and_controls)
{
    Player *player = player_new(LONG_TAIL "; amp_env/release=0.02; bend_range=7; mpe/bend_range=3");
    player_rpn(player, 0, 12, 0);
    bend(player, 1, 0.5);
    bend(player, 3, 0.5);
    player_control(player, 11, 30);
    player_midi(player, 0x93, 50, 127);
    player_rpn(player, 6, 5, -1);
    assert_true(peak_of(player_hear(player, 0.05, 0.05)) == 0);
    player_midi(player, 0x92, 69, 127);
    Sound sound = player_hear(player, 0.05, 0.2);
    assert_pitch(pitch_hz(sound), 440);
    assert_near(level_db(sound), -20, 0.1);
    bend(player, 1, 1);
    bend(player, 3, 0.25);
    assert_near(cents_between(pitch_hz(player_hear(player, 0.15, 0.2)), key_hz(69 + 2 + 12)), 0, 0.5);

    player_rpn(player, 6, 5, -1); /* A repeat ends no note. */
    assert_pitch(pitch_hz(player_hear(player, 0.15, 0.2)), 440);
    player_free(player);
}

TEST(a_program_change_on_a_member_channel_is_ignored)
{
    Player *player = player_new("patch/name=Mine; mpe/lower=7");
    player_midi(player, 0xC3, 2, 0);
    assert_patch_is(player, "Mine");
    player_midi(player, 0xC0, 2, 0);
    assert_patch_is(player, "Glass Bell");
    player_free(player);
}

TEST(mono_mode_on_six_channels_plays_six_strings)
{
    static const int strings[] = {40, 45, 50, 55, 59, 64};
    static const char *const settings[] = {STEADY, STEADY "; channel=1",
                                           STEADY "; play/mode=legato; play/portamento=on"};
    for (int i = 0; i < 3; i++) {
        Player *player = player_new(settings[i]);
        player_control(player, 126, 6);
        for (int string = 0; string < 6; string++)
            player_midi(player, 0x90 + string, strings[string], 127);
        player_run(player, 0.05);
        player_midi(player, 0x92, 52, 127); /* A hammer-on takes over its own string alone. */
        Sound sound = player_hear(player, 0.3, 1);
        for (int string = 0; string < 6; string++)
            assert_near(tone_db(sound, key_hz(string == 2 ? 52 : strings[string])), -20, 0.3);
        assert_int_equal(player_get(player, "status/voices"), 6);
        player_midi(player, 0x82, 52, 0);
        assert_near(tone_db(player_hear(player, 0.3, 1), key_hz(50)), -20, 0.3);

        player_clear(player);
        player_control(player, 127, 0);
        player_midi(player, 0x92, 60, 127);
        player_midi(player, 0x92, 64, 127);
        player_run(player, 0.1);
        assert_int_equal(player_get(player, "status/voices"), ((int[]){2, 0, 1}[i]));
        player_free(player);
    }
}

static Player *learning_player(const char *settings)
{
    Player *player = player_new(settings);
    ParamAddress target;
    Fault fault;
    assert_true(path_parse("volume", &target, &fault) && learn_start(player->synth, target, &fault));
    return player;
}

TEST(what_a_keyboard_sends_by_itself_is_not_learned)
{
    Player *player = learning_player(STEADY "; mpe/lower=3");
    for (int round = 0; round < 3; round++) {
        player_control(player, round < 2 ? 88 : 84, 17);
        player_run(player, 0.2);
        player_press(player, 60);
        select_program(player, 0, 0, 4);
        player_midi(player, 0xB1, 74, 90);
        player_run(player, 0.2);
    }
    assert_int_equal(player_get(player, "status/learning"), 1);
    player_control(player, 21, 100);
    assert_int_equal(player_get(player, "bind/1/number"), 21);
    player_free(player);
}

TEST(a_knob_on_a_bank_or_prefix_controller_is_learned_and_works)
{
    for (int i = 0; i < 3; i++) {
        int controller = (int[]){0, 32, 88}[i];
        Player *player = learning_player(STEADY);
        for (int value = 60; value < 64; value++)
            player_control(player, controller, value);
        player_run(player, 0.2);
        assert_int_equal(player_get(player, "status/learning"), 0);
        player_control(player, controller, 0);
        assert_near(player_get(player, "volume"), -90, 0);
        player_control(player, controller, 127);
        assert_int_equal(player_get(player, "volume"), 0);
        player_midi(player, 0xC0, 2, 0); /* It no longer selects a bank. */
        assert_patch_is(player, "Glass Bell");
        assert_int_equal(player->said.count, 1); /* that it was learned */
        player_free(player);
    }
}

TEST(a_setting_reverses_the_pedal)
{
    Player *player = player_new(STEADY);
    player_control(player, 64, 127); /* The pedal is up. */
    player_press(player, 69);
    player_lift(player, 69);
    player_set(player, "master/reverse_pedal=on");
    assert_true(peak_of(player_hear(player, 0.05, 0.1)) == 0);
    player_control(player, 64, 0);
    player_press(player, 69);
    player_lift(player, 69);
    assert_near(level_db(player_hear(player, 0.05, 0.1)), -20, 0.1);
    player_control(player, 64, 127);
    assert_true(peak_of(player_hear(player, 0.05, 0.1)) == 0);
    player_free(player);
}

/* The level after a soft repeat under the pedal, over that with no repeat. */
static double soft_repeat_db(const char *settings)
{
    double levels[2];
    for (int repeats = 0; repeats < 2; repeats++) {
        Player *player = player_new(settings);
        player_control(player, 64, 127);
        for (int strike = 0; strike < 2; strike++) {
            if (strike <= repeats)
                player_midi(player, 0x90, 60, strike ? 10 : 120);
            player_run(player, 0.05);
            player_lift(player, 60);
        }
        levels[repeats] = level_db(player_hear(player, 0.5, 0.3));
        player_control(player, 64, 0);
        player_run(player, 0.01);
        const VoicePool *pool = &player->synth->sync->engine->pool;
        for (int i = 0; i < pool->in_use; i++)
            assert_int_equal(pool->voices[i]->state, VOICE_RELEASING);
        player_free(player);
    }
    return levels[1] - levels[0];
}

TEST(a_soft_repeat_under_the_pedal_lets_pianos_and_bells_ring)
{
    assert_below(soft_repeat_db(STEADY), -20);
    assert_near(soft_repeat_db(STEADY "; play/repeat=ring"), 0, 1);
    for (int i = 0; i < 4 && !(IS_EMULATED && i > 0); i++)
        assert_near(soft_repeat_db((const char *[]){"part/1/patch=tine piano", "part/1/patch=felt piano",
                                                    "part/1/patch=reed piano", "part/1/patch=vibraphone"}[i]),
                    0, 1.5);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_bank_that_does_not_exist_is_passed_over_with_one_notice),
        cmocka_unit_test(each_maker_s_reset_undoes_a_fade_with_no_blip),
        cmocka_unit_test(reset_all_controllers_leaves_the_sound_and_effect_controllers),
        cmocka_unit_test(no_timeout_panic_or_reset_of_controllers_makes_a_tail_louder),
        cmocka_unit_test(a_bend_left_by_a_lost_keyboard_is_gone_at_the_next_note),
        cmocka_unit_test(a_mono_patch_returns_to_a_key_as_its_finger_has_bent_it),
        cmocka_unit_test(configuring_a_zone_resets_its_ranges_and_controls),
        cmocka_unit_test(a_program_change_on_a_member_channel_is_ignored),
        cmocka_unit_test(mono_mode_on_six_channels_plays_six_strings),
        cmocka_unit_test(what_a_keyboard_sends_by_itself_is_not_learned),
        cmocka_unit_test(a_knob_on_a_bank_or_prefix_controller_is_learned_and_works),
        cmocka_unit_test(a_setting_reverses_the_pedal),
        cmocka_unit_test(a_soft_repeat_under_the_pedal_lets_pianos_and_bells_ring),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
