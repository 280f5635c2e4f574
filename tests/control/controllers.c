/* NRPNs and MIDI learn: controllers that change the settings. */
#include <math.h>

#include "base/clock.h"
#include "control/learn.h"
#include "control/remote/remote.h"
#include "params/path.h"
#include "params/travel.h"
#include "support/player.h"

enum { PAN = 3, VOLUME = 20 * 128, FINE_PITCH = 21 * 128 + 1, COARSE_PITCH = 21 * 128 };

static double pan_position(Player *player)
{
    return 16383 * (player_get(player, "pan") + 1) / 2;
}

TEST(every_number_of_a_part_answers_to_its_nrpn)
{
    Player *player = player_new("pad/table_size=4096");
    for (int scope = SCOPE_PART; scope < SCOPE_COUNT; scope++) {
        const Scope *info = &param_scopes[scope];
        for (int item = 0; item < info->spec_count && info->in_part; item++) {
            const ParamSpec *spec = &info->specs[item];
            int index = info->number_stride ? info->instances - 1 : 0;
            ParamPath path = path_of((ParamAddress){scope, 0, index, item}, PATH_FULL);
            assert_true(spec->number >> 7 != 4 && spec->number >> 7 != 8);
            if (!param_is_numeric(spec) || (spec->flags & READ_ONLY))
                continue;
            double before = player_get(player, path.text);
            bool goes_up = before != spec->max;
            player_nrpn(player, param_number((ParamAddress){scope, 0, index, item}), 127 * goes_up, -1);
            if (player_get(player, path.text) != param_from_position(spec, goes_up))
                fail_msg("%s does not answer", path.text);
            assert_true(padloom_set_number(player->synth, path.text, before));
        }
    }
    player_free(player);
}

TEST(data_bytes_work_in_either_order_and_nothing_is_left_over)
{
    Player *player = player_new("");
    player_nrpn(player, PAN, 10, 5);
    assert_near(pan_position(player), 1285, 0.01);
    player_nrpn(player, PAN, -1, 7);
    assert_near(pan_position(player), 1285, 0.01);
    player_control(player, 6, 20);
    assert_near(pan_position(player), 2567, 0.01);
    player_control(player, 38, 9);
    player_control(player, 6, 30);
    assert_near(pan_position(player), 3849, 0.01);
    player_nrpn(player, FINE_PITCH, 64, -1);
    assert_true(player_get(player, "pitch/fine") == 0);
    player_nrpn(player, VOLUME, -1, 100);
    assert_true(player_get(player, "amp/volume") == 0);
    player_nrpn(player, COARSE_PITCH, -1, -1);
    player_control(player, 96, 0);
    player_control(player, 96, 0);
    player_control(player, 97, 0);
    player_rpn(player, 16383, 5, 5);
    assert_true(player_get(player, "pitch/coarse") == 1);
    assert_near(pan_position(player), 3849, 0.01);
    player_free(player);
}

TEST(an_nrpn_reaches_the_chosen_layer_of_its_channels_part_and_is_heard)
{
    Player *player = player_new(STEADY "; layer/2/pad/bandwidth=0.1; layer/2/pitch/coarse=12; part/2/pan=0");
    player_press(player, 69);
    player_nrpn(player, 0, 1, -1);
    player_nrpn(player, VOLUME, 64, 0);
    Sound sound = player_hear(player, 0.2, 0.2);
    assert_near(tone_db(sound, 440), -20, 0.05);
    assert_near(tone_db(sound, 880), -47, 0.05);
    assert_true(player_get(player, "part/2/layer/2/amp/volume") == 0);
    player_free(player);
}

static void learn(Player *player, const char *path)
{
    ParamAddress address;
    Fault fault;
    assert_true(path_parse(path, &address, &fault) && learn_start(player->synth, address, &fault));
}

TEST(each_kind_of_controller_is_learned_and_saved_as_text)
{
    Player *player = player_new("");
    learn(player, "filter/cutoff");
    player_control(player, 74, 1);
    learn(player, "pan");
    player_control(player, 20, 1);
    player_control(player, 52, 1);
    learn(player, "master/volume");
    player_nrpn(player, 9000, 1, -1);
    assert_true(padloom_save_setup(player->synth, scratch_file("bound.ini", NULL)));
    player_free(player);

    char text[1024] = "";
    FILE *file = fopen(scratch_file("bound.ini", NULL), "r");
    assert_true(fread(text, 1, sizeof text - 1, file) > 0);
    fclose(file);
    assert_says(text, "[bind/2]\ntarget = part/1/pan\ntype = cc14\nnumber = 20\nchannel = 1\n");

    player = player_new("");
    assert_true(padloom_load_setup(player->synth, scratch_file("bound.ini", NULL)));
    player_control(player, 74, 127);
    player_control(player, 20, 10);
    player_control(player, 52, 5);
    player_nrpn(player, 9000, 0, 0);
    player_midi(player, 0xB1, 74, 0);
    assert_true(player_get(player, "filter/cutoff") == 40000);
    assert_near(pan_position(player), 1285, 0.01);
    assert_true(player_get(player, "master/volume") == -90);
    player_free(player);
}

TEST(the_last_binding_has_a_range_pickup_and_encoders)
{
    Player *player = player_new("bind/256/target=volume; bind/256/number=21; bind/256/range=12.7 -12.7");
    player_control(player, 21, 27);
    assert_near(player_get(player, "volume"), 7.3, 1e-4);
    player_set(player, "volume=0; bind/256/mode=pickup");
    player_control(player, 21, 30);
    player_control(player, 21, 50);
    assert_true(player_get(player, "volume") == 0);
    player_control(player, 21, 70);
    assert_near(player_get(player, "volume"), -1.3, 1e-4);

    static const char *const modes[] = {"relative", "relative_offset", "relative_signed"};
    const int up_3[] = {3, 67, 3}, down_1[] = {127, 63, 65};
    for (int i = 0; i < 3; i++) {
        player_set(player, "volume=0; bind/256/range=-12.7 12.7; bind/256/mode=%s", modes[i]);
        player_control(player, 21, up_3[i]);
        player_control(player, 21, down_1[i]);
        assert_near(player_get(player, "volume"), 0.4, 1e-4);
    }
    assert_false(padloom_set(player->synth, "bind/1/target", "filter/cutof"));
    player_free(player);
}

TEST(a_wait_for_a_controller_ends_when_it_is_cancelled_or_left_too_long)
{
    Player *player = player_new("");
    for (int is_left = 0; is_left < 2; is_left++) {
        learn(player, "filter/q");
        learn_poll(player->synth, clock_now_s() + LEARN_PATIENCE_S / 2.0);
        assert_true(player_get(player, "status/learning") == 1);
        if (is_left)
            learn_poll(player->synth, clock_now_s() + LEARN_PATIENCE_S + 1);
        else
            learn_stop(player->synth);
        player_control(player, 64, 127);
        player_control(player, 64, 0);
        assert_true(player_get(player, "status/learning") == 0);
        assert_near(player_get(player, "filter/q"), 0.707, 1e-6);
    }
    player_free(player);
}

TEST(a_learned_volume_never_boosts_and_leaves_no_range_to_the_next_binding)
{
    Player *player = player_new("patch/volume=5");
    const struct {
        const char *path;
        double top;
    } cases[] = {{"part/1/volume", 0}, {"patch/volume", 5}, {"filter/cutoff", 40000}};
    for (int i = 0; i < 3; i++) {
        learn(player, cases[i].path);
        player_control(player, 22, 0);
        player_control(player, 22, 0);
        assert_true(player_get(player, cases[i].path) < cases[i].top - 89);
        player_control(player, 22, 127);
        assert_near(player_get(player, cases[i].path), cases[i].top, 1e-4);
        player_set(player, "bind/1/mode=relative; bind/1/target=");
    }
    player_free(player);
}

TEST(learning_a_volume_fader_that_is_down_leaves_no_silence)
{
    for (int controller = 7; controller <= 11; controller += 4) {
        Player *player = player_new("pad/bandwidth=0.1");
        player_press(player, 69);
        player_control(player, controller, 0);
        assert_below(level_db(player_hear(player, 0.2, 0.1)), -90);
        learn(player, "filter/cutoff");
        player_control(player, controller, 1);
        assert_near(level_db(player_hear(player, 0.2, 0.1)), -20, 0.5);
        player_free(player);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_number_of_a_part_answers_to_its_nrpn),
        cmocka_unit_test(data_bytes_work_in_either_order_and_nothing_is_left_over),
        cmocka_unit_test(an_nrpn_reaches_the_chosen_layer_of_its_channels_part_and_is_heard),
        cmocka_unit_test(each_kind_of_controller_is_learned_and_saved_as_text),
        cmocka_unit_test(the_last_binding_has_a_range_pickup_and_encoders),
        cmocka_unit_test(a_wait_for_a_controller_ends_when_it_is_cancelled_or_left_too_long),
        cmocka_unit_test(a_learned_volume_never_boosts_and_leaves_no_range_to_the_next_binding),
        cmocka_unit_test(learning_a_volume_fader_that_is_down_leaves_no_silence),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
