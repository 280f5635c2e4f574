/* The sources of routes, read from the level of a steady tone that they move by 10 dB. */
#include <math.h>

#include "support/tone.h"

#define METER \
    "amp/velocity=0; amp_env/attack=0; amp_env/release=0; route/1/target=amp/volume; route/1/amount=10;"
#define LONG_RELEASE "amp_env/points=0 1, 10 1, 0.01 0; amp_env/sustain_point=1;"

static double source_at(const Player *player, double time_s)
{
    return 2 * log10(gain_at(player, time_s));
}

/* Once the controls have settled. */
static double source_now(Player *player)
{
    player_run(player, 0.1);
    return source_at(player, (double)player->frames / RATE - 0.001);
}

static Player *hold(const char *settings)
{
    Player *player = player_new(TONE METER);
    player_set(player, "%s", settings);
    player_press(player, 69);
    return player;
}

TEST(each_lfo_swings_at_its_own_rate_and_depth)
{
    for (int lfo = 1; lfo <= 4; lfo++) {
        Player *player = player_new(TONE METER);
        for (int each = 1; each <= 4; each++)
            player_set(player, "mod_lfo/%d/rate=%d; mod_lfo/%d/depth=%g", each, each, each, 1.2 - 0.2 * each);
        player_set(player, "route/1/source=lfo%d", lfo);
        player_press(player, 69);
        player_run(player, 1);
        for (int step = 1; step < 20; step++)
            assert_near(source_at(player, step * 0.05), (1.2 - 0.2 * lfo) * sin(2 * M_PI * lfo * step * 0.05),
                        0.01);
        player_free(player);
    }
}

TEST(an_lfo_starts_with_each_note_or_runs_on_for_the_patch)
{
    for (int is_free = 0; is_free < 2; is_free++) {
        Player *player =
            player_new(TONE METER "route/1/source=lfo1; mod_lfo/1/shape=ramp_up; mod_lfo/1/rate=0.5");
        player_set(player, "mod_lfo/1/start=%s", is_free ? "continuous" : "phase");
        for (int note = 0; note < 3; note++) {
            player_press(player, 69);
            player_run(player, 0.2);
            player_lift(player, 69);
            player_run(player, 0.3);
            assert_near(source_at(player, 0.5 * note + 0.1), -0.9 + 0.5 * note * is_free, 0.01);
        }
        player_free(player);
    }
}

TEST(a_drawn_shape_fills_one_cycle_and_follows_an_edit)
{
    Player *player =
        hold("route/1/source=lfo2; mod_lfo/2/rate=2; mod_lfo/2/smoothing=0; mod_lfo/2/points=1 1, 1 1, 2 -1");
    player_run(player, 1);
    static const double expected[] = {0, 1, 1, 1, 0.5, 0, -0.5};
    for (int i = 0; i < 7; i++)
        assert_near(source_at(player, 0.5 + (i + 1) / 16.0), expected[i], 0.03);
    player_set(player, "mod_lfo/2/points=1 0.25");
    assert_near(source_now(player), 0.25, 0.002);
    player_free(player);
}

TEST(a_free_lfo_in_sync_locks_to_the_host_s_position)
{
    Player *player =
        hold("route/1/source=lfo1; mod_lfo/1/shape=ramp_up; mod_lfo/1/sync=4; mod_lfo/1/start=continuous");
    padloom_set_transport(player->synth, true, 60, 101);
    player_run(player, 1.1);
    assert_near(source_at(player, 0.5), -0.25, 0.01);
    assert_near(source_at(player, 1), 0, 0.01);
    player_free(player);
}

TEST(each_envelope_runs_its_stages_or_its_points)
{
    Player *player =
        tone_play(RATE, 69, 0.8, 0.5,
                  METER LONG_RELEASE "route/1/source=env1; mod_env/1/attack=0.2;"
                                     "mod_env/1/decay=0.2; mod_env/1/sustain=0.5; mod_env/1/release=0.4");
    static const double stages[][2] = {{0.1, 0.5}, {0.3, 0.75}, {0.7, 0.5}, {1, 0.25}, {1.25, 0}};
    for (int i = 0; i < 5; i++)
        assert_near(source_at(player, stages[i][0]), stages[i][1], 0.01);
    player_free(player);

    player = tone_play(RATE, 69, 0.5, 0, METER "route/1/source=env2; mod_env/2/points=0 1, 0.4 -1");
    assert_near(source_at(player, 0.1), 0.5, 0.01);
    assert_near(source_at(player, 0.45), -1, 0.01);
    player_free(player);
}

TEST(each_macro_is_moved_by_its_path_its_nrpn_and_its_controller)
{
    for (int macro = 1; macro <= 8; macro++) {
        Player *player = hold("master/macro_cc=21 22 23 24 25 26 27 7");
        player_set(player, "route/1/source=macro%d; macro/%d/value=0.3", macro, macro);
        assert_near(source_now(player), 0.3, 0.002);
        player_nrpn(player, 34 * 128 + 8 * (macro - 1), 96, 0);
        assert_near(source_now(player), 0.75, 0.002);
        player_control(player, macro == 8 ? 7 : 20 + macro, 0);
        assert_near(source_now(player), 0, 0.002);
        player_control(player, macro == 8 ? 7 : 20 + macro, 127);
        assert_near(source_now(player), 1, 0.002);
        char path[40];
        snprintf(path, sizeof path, "macro/%d/value", macro);
        assert_near(player_get(player, path), 1, 0);
        player_free(player);
    }
}

TEST(a_route_at_rest_acts_once_its_macro_its_centre_or_an_offset_moves)
{
    static const char *const edits[] = {"macro/1/value=0.75", "route/1/center=0.25", "offset/macro1=0.5"};
    for (int i = 0; i < 3; i++) {
        Player *player =
            player_new(TONE METER "macro/1/value=0.5; route/1/center=0.5; route/1/source=macro1");
        player_press(player, 69);
        assert_near(source_now(player), 0, 0.002);
        player_set(player, "%s", edits[i]);
        assert_near(source_now(player), 0.25, 0.002);
        player_set(player, "macro/1/value=0.5; route/1/center=0.5; offset/macro1=0");
        assert_near(source_now(player), 0, 0.002);
        player_free(player);
    }
}

TEST(release_velocity_comes_with_the_key_up_and_is_64_where_none_is_sent)
{
    static const uint8_t endings[][4] = {
        {0x80, 69, 127, 127}, {0x80, 69, 20, 20}, {0x80, 69, 0, 64}, {0x90, 69, 0, 64}, {0xB0, 123, 0, 64}};
    for (int i = 0; i < 5; i++) {
        Player *player = hold(LONG_RELEASE "route/1/source=release_velocity");
        assert_near(source_now(player), 0, 0.002);
        player_send(player, endings[i], 3);
        assert_near(source_now(player), endings[i][3] / 127.0, 0.002);
        player_free(player);
    }
}

TEST(release_velocity_sets_the_time_of_that_same_release)
{
    Player *player = hold("amp_env/curve=linear; amp_env/release=0.8; route/1/source=release_velocity;"
                          "route/1/target=amp_env/release; route/1/amount=-2");
    player_run(player, 0.1);
    SEND(player, 0x80, 69, 127);
    player_run(player, 0.3);
    assert_near(gain_at(player, 0.2), 0.5, 0.01);
    player_free(player);
}

TEST(via_scales_a_route_its_curve_bends_it_and_its_centre_is_at_rest)
{
    Player *player = hold("route/1/source=macro1; macro/1/value=0.5; route/1/via=wheel");
    assert_near(source_now(player), 0, 0.002);
    player_control(player, 1, 127);
    assert_near(source_now(player), 0.5, 0.002);
    player_set(player, "route/1/curve=1");
    assert_near(source_now(player), 1 / 9.0, 0.002);
    player_set(player, "route/1/curve=-1");
    assert_near(source_now(player), 8 / 9.0, 0.002);
    player_set(player, "route/1/center=0.5");
    assert_near(source_now(player), 0, 0.002);
    player_set(player, "macro/1/value=0");
    assert_near(source_now(player), -8 / 9.0, 0.002);
    player_free(player);
}

TEST(all_the_routes_add_up_and_leave_the_stored_value_alone)
{
    Player *player = player_new(TONE METER "macro/1/value=1");
    for (int route = 1; route <= 48; route++)
        player_set(player, "route/%d/source=macro1; route/%d/target=amp/volume; route/%d/amount=0.2", route,
                   route, route);
    player_press(player, 69);
    assert_near(source_now(player), 0.96, 0.002);
    assert_near(player_get(player, "amp/volume"), 0, 0);
    player_free(player);
}

TEST(an_envelope_moves_an_lfo_and_a_free_lfo_moves_an_effect)
{
    Player *player = tone_play(
        RATE, 69, 1, 0,
        METER "route/1/source=lfo1; mod_lfo/1/points=1 1; mod_lfo/1/depth=0;"
              "route/2/source=env1; route/2/target=mod_lfo/1/depth; route/2/amount=1; mod_env/1/attack=1");
    assert_near(source_at(player, 0.6), 0.6, 0.01);
    player_free(player);

    player = tone_play(RATE, 69, 2, 0,
                       METER "fx/1/type=eq; route/1/target=fx/1/level; route/1/source=lfo1;"
                             "mod_lfo/1/start=continuous; mod_lfo/1/rate=0.5");
    assert_near(source_at(player, 0.5), 1, 0.01);
    assert_near(source_at(player, 1.5), -1, 0.01);
    player_free(player);
}

TEST(a_shared_target_follows_the_newest_note_without_a_click)
{
    Player *player = player_new(
        STEADY "; amp/velocity=0; route/1/source=velocity; route/1/target=patch/volume; route/1/amount=-12");
    SEND(player, 0x90, 69, 127);
    assert_near(tone_db(player_hear(player, 0.1, 0.2), 440), -32, 0.05);
    player_set(player, "range/key_high=70; layer/2/amp/volume=-90");
    SEND(player, 0x90, 81, 1);
    assert_below(roughness(player_run(player, 0.1), 440), 0.001);
    assert_near(tone_db(player_run(player, 0.2), 440), -20 - 12 / 127.0, 0.05);
    player_free(player);
}

TEST(a_route_added_under_a_held_note_acts_and_one_turned_off_lets_go)
{
    Player *player = hold("mod_env/1/sustain=0.5; mod_env/1/decay=0.01; fx/1/type=eq");
    assert_near(source_now(player), 0, 0.002);
    player_set(player, "route/1/source=env1");
    assert_near(source_now(player), 0.5, 0.002);
    player_set(player, "route/1/target=fx/1/level");
    assert_near(source_now(player), 0.5, 0.002);
    player_set(player, "route/1/source=off");
    assert_near(source_now(player), 0, 0.002);
    player_free(player);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_lfo_swings_at_its_own_rate_and_depth),
        cmocka_unit_test(an_lfo_starts_with_each_note_or_runs_on_for_the_patch),
        cmocka_unit_test(a_drawn_shape_fills_one_cycle_and_follows_an_edit),
        cmocka_unit_test(a_free_lfo_in_sync_locks_to_the_host_s_position),
        cmocka_unit_test(each_envelope_runs_its_stages_or_its_points),
        cmocka_unit_test(each_macro_is_moved_by_its_path_its_nrpn_and_its_controller),
        cmocka_unit_test(a_route_at_rest_acts_once_its_macro_its_centre_or_an_offset_moves),
        cmocka_unit_test(release_velocity_comes_with_the_key_up_and_is_64_where_none_is_sent),
        cmocka_unit_test(release_velocity_sets_the_time_of_that_same_release),
        cmocka_unit_test(via_scales_a_route_its_curve_bends_it_and_its_centre_is_at_rest),
        cmocka_unit_test(all_the_routes_add_up_and_leave_the_stored_value_alone),
        cmocka_unit_test(an_envelope_moves_an_lfo_and_a_free_lfo_moves_an_effect),
        cmocka_unit_test(a_shared_target_follows_the_newest_note_without_a_click),
        cmocka_unit_test(a_route_added_under_a_held_note_acts_and_one_turned_off_lets_go),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
