/* Where effects lie in the synth, and how MIDI reaches them. */
#include <math.h>

#include "control/synth.h"
#include "engine/mix/mixer.h"
#include "support/player.h"

#define SYNTH STEADY "; pad/table_size=8192; master/limiter=off;"

static double held_db(Player *player)
{
    return level_db(player_hear(player, 0.25, 0.1));
}

static double note_db(const char *settings)
{
    Player *player = player_new(SYNTH);
    player_set(player, "%s", settings);
    player_press(player, 69);
    double db = held_db(player);
    player_free(player);
    return db;
}

#define THREE "fx/1/type=eq; fx/1/eq/gain=-1; fx/2/type=eq; fx/2/eq/gain=-2; fx/3/type=eq; fx/3/eq/gain=-4;"

TEST(a_layer_enters_the_patch_effects_where_it_says_and_leaves_by_their_routes)
{
    assert_near(note_db(THREE), -27, 0.02);
    assert_near(note_db(THREE "output=fx2"), -26, 0.02);
    assert_near(note_db(THREE "output=dry"), -20, 0.02);
    assert_near(note_db(THREE "fx/2/route=output"), -23, 0.02);
    assert_near(note_db(THREE "fx/2/type=off; fx/2/route=output"), -21, 0.02);
    assert_near(note_db(THREE "fx/1/mix=0.5; fx/1/route=wet_to_next"),
                -20 + 20 * log10(0.5 + 0.5 * pow(10, -0.35)), 0.02);
}

TEST(an_insert_acts_on_its_part_or_on_the_master)
{
    assert_near(note_db("insert/8/type=eq; insert/8/level=-6"), -26, 0.02);
    assert_near(note_db("insert/8/type=eq; insert/8/level=-6; insert/8/part=1"), -26, 0.02);
    assert_near(note_db("insert/8/type=eq; insert/8/level=-6; insert/8/part=2"), -20, 0.02);
}

TEST(an_insert_moves_between_sounding_parts_with_no_click)
{
    Player *player = player_new(SYNTH "insert/1/type=eq; insert/1/level=-12; insert/1/part=2");
    player_press(player, 57);
    player_run(player, 0.1);
    for (int move = 0; move < 4; move++) {
        player_set(player, "insert/1/part=%s", (const char *[]){"1", "master", "3", "master"}[move]);
        assert_near(held_db(player), move == 2 ? -20 : -32, 0.05);
    }
    assert_below(roughness(slice(player_sound(player, LEFT), 0.05, 1.4), 220), 3e-4);
    player_free(player);
}

TEST(sends_return_only_the_wet_sound_and_feed_later_sends)
{
    assert_near(note_db("send/1/type=eq"), -20, 0.02);
    assert_near(note_db("send1=1"), -20, 0.02);
    assert_near(note_db("send/1/type=eq; send1=0.5; send/1/mix=0.5"), -20 + 20 * log10(1.25), 0.02);
    assert_near(note_db("send/2/type=eq; send/4/type=eq; send2=1; send/2/send4=0.5"), -20 + 20 * log10(2.5),
                0.02);
    assert_near(note_db("send/2/type=eq; send/3/type=eq; send3=1; send/3/send2=1"), -20 + 20 * log10(2),
                0.02);
}

TEST(cc_91_and_93_set_the_first_two_sends)
{
    Player *player = player_new(SYNTH "send/1/type=eq; send/2/type=eq");
    player_press(player, 69);
    player_control(player, 91, 127);
    assert_near(held_db(player), -20 + 20 * log10(2), 0.02);
    player_control(player, 93, 127);
    assert_near(held_db(player), -20 + 20 * log10(3), 0.02);
    assert_near(player_get(player, "part/1/send2"), 1, 0);
    player_free(player);
}

TEST(a_tail_outlives_its_note_and_its_patch_and_then_the_synth_rests)
{
    Player *player = player_new(SYNTH "fx/1/type=reverb; fx/1/reverb/decay=1");
    const Engine *engine = player->synth->sync->engine;
    player_press(player, 69);
    player_run(player, 0.3);
    player_lift(player, 69);
    assert_true(padloom_load_patch(player->synth, 1, scratch_file("plain.ini", "[pad]\nbandwidth=1")));
    assert_between(level_db(player_hear(player, 0.2, 0.1)), -70, -25);
    assert_true(mixer_is_sounding(engine));
    player_run(player, 2);
    assert_false(mixer_is_sounding(engine));
    assert_null(engine->parts[0].instruments->older);
    player_free(player);
}

TEST(frozen_patches_do_not_pile_up)
{
    Player *player = player_new("");
    const char *patch = scratch_file("long.ini", "[pad]\ntable_size=4096\n[fx/1]\npreset=cloud");
    for (int load = 0; load < 10; load++) {
        assert_true(padloom_load_patch(player->synth, 1, patch));
        player_press(player, 60);
        player_run(player, 0.2);
        player_set(player, "fx/1/reverb/freeze=on");
        player_lift(player, 60);
        player_run(player, 0.2);
    }
    int count = 0;
    for (const Instrument *one = player->synth->sync->engine->parts[0].instruments; one; one = one->older)
        count++;
    assert_in_range(count, 2, 5);
    player_free(player);
}

TEST(all_sound_off_ends_every_tail_and_the_effects_work_again)
{
    Player *player = player_new(SYNTH "fx/1/preset=cloud; insert/1/preset=canyon; insert/2/preset=hall;"
                                      "insert/2/part=1; send/1/preset=cathedral; send1=1");
    for (int round = 0; round < 2; round++) {
        player_press(player, 69);
        player_run(player, 0.5);
        player_lift(player, 69);
        assert_above(level_db(player_hear(player, 0.2, 0.1)), -50);
        player_control(player, 120, 0);
        assert_true(peak_of(player_hear(player, 0.02, 1.5)) == 0);
    }
    player_free(player);
}

TEST(a_preset_gives_defaults_that_edits_go_over_and_survives_saving)
{
    Player *player = player_new("fx/1/reverb/decay=9; fx/1/mix=0.9; fx/1/preset=room; fx/1/reverb/size=2");
    const char *file = scratch_file("saved.ini", NULL);
    for (int round = 0; round < 2; round++) {
        assert_near(player_get(player, "fx/1/type"), EFFECT_REVERB, 0);
        assert_near(player_get(player, "fx/1/reverb/decay"), 0.7, 1e-6);
        assert_near(player_get(player, "fx/1/reverb/size"), 2, 0);
        assert_near(player_get(player, "fx/1/mix"), 0.9, 1e-6);
        assert_true(padloom_save_patch(player->synth, 1, file) && padloom_load_patch(player->synth, 1, file));
    }
    player_free(player);
}

TEST(a_setup_takes_away_the_effects_of_the_last)
{
    Player *player = player_new("insert/3/type=eq; insert/3/level=-30");
    player_run(player, 0.01);
    assert_true(padloom_load_setup(player->synth, scratch_file("bare.ini", "[pad]\nbandwidth=0.1")));
    player_press(player, 69);
    assert_near(held_db(player), -20, 0.02);
    player_free(player);
}

TEST(the_manuals_nrpn_sets_the_second_inserts_first_parameter_to_its_maximum)
{
    static const char *const types[] = {"off", "reverb", "echo", "flanger", "distortion"};
    for (int i = 0; i < 5; i++) {
        Player *player = player_new("insert/2/mix=0.1");
        player_set(player, "insert/2/type=%s", types[i]);
        SEND(player, 0xB0, 0x63, 0x08);
        SEND(player, 0xB0, 0x62, 0x01);
        SEND(player, 0xB0, 0x06, 0x00);
        assert_near(player_get(player, "insert/2/mix"), 0.1, 1e-6);
        SEND(player, 0xB0, 0x26, 0x7F);
        assert_near(player_get(player, "insert/2/mix"), 1, 0);
        player_free(player);
    }
}

static void send_zyn(Player *player, int channel, int group, int slot, int parameter, int value)
{
    const int messages[][2] = {{99, group}, {98, slot}, {6, parameter}, {38, value}};
    for (int i = 0; i < 4; i++)
        player_midi(player, 0xB0 + channel - 1, messages[i][0], messages[i][1]);
}

TEST(zyn_nrpns_have_their_own_meanings_and_leave_the_rest_alone)
{
    Player *player = player_new("send/3/preset=hall; insert/1/type=eq; part/2/fx/2/type=echo");
    send_zyn(player, 5, 4, 2, 2, 127);
    assert_near(player_get(player, "send/3/reverb/decay"), 59.03, 0.01);
    assert_near(player_get(player, "send/3/reverb/predelay"), 0.025, 1e-6);
    assert_near(player_get(player, "send/3/reverb/algorithm"), REVERB_NETWORK, 0);
    player_midi(player, 0xB4, 38, 0);
    assert_near(player_get(player, "send/3/reverb/decay"), 0.03, 0.001);

    send_zyn(player, 1, 8, 0, 15, 7);
    send_zyn(player, 1, 8, 0, 17, 80);
    send_zyn(player, 1, 8, 0, 16, 64);
    assert_near(player_get(player, "insert/1/eq/2/gain"), 15, 0.01);
    assert_near(player_get(player, "insert/1/eq/2/frequency"), 600, 0.1);

    send_zyn(player, 3, 8, 1, 2, 127);
    assert_near(player_get(player, "part/2/fx/2/echo/time"), 1.5, 1e-6);
    player_free(player);
}

TEST(every_zyn_value_lands_in_range)
{
    Random random = 1;
    for (int trial = 0; trial < 5000; trial++) {
        ZynEffect effect = {.type = trial % EFFECT_FLANGER, .is_send = trial % 2};
        for (int i = 0; i < ZYN_EFFECT_PARAMS; i++)
            effect.values[i] = (uint8_t)clamp(170 * random_unit(&random) - 20, 0, 127);
        float numbers[FX_PARAM_COUNT];
        zyn_effect_translate(&effect, numbers);
        for (int item = 0; item < FX_PARAM_COUNT; item++)
            assert_between(numbers[item], param_scopes[SCOPE_EFFECT].specs[item].min,
                           param_scopes[SCOPE_EFFECT].specs[item].max);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_layer_enters_the_patch_effects_where_it_says_and_leaves_by_their_routes),
        cmocka_unit_test(an_insert_acts_on_its_part_or_on_the_master),
        cmocka_unit_test(an_insert_moves_between_sounding_parts_with_no_click),
        cmocka_unit_test(sends_return_only_the_wet_sound_and_feed_later_sends),
        cmocka_unit_test(cc_91_and_93_set_the_first_two_sends),
        cmocka_unit_test(a_tail_outlives_its_note_and_its_patch_and_then_the_synth_rests),
        cmocka_unit_test(frozen_patches_do_not_pile_up),
        cmocka_unit_test(all_sound_off_ends_every_tail_and_the_effects_work_again),
        cmocka_unit_test(a_preset_gives_defaults_that_edits_go_over_and_survives_saving),
        cmocka_unit_test(a_setup_takes_away_the_effects_of_the_last),
        cmocka_unit_test(the_manuals_nrpn_sets_the_second_inserts_first_parameter_to_its_maximum),
        cmocka_unit_test(zyn_nrpns_have_their_own_meanings_and_leave_the_rest_alone),
        cmocka_unit_test(every_zyn_value_lands_in_range),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
