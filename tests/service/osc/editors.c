/* What an editor watches and draws, against the sound that is rendered. */
#include <math.h>
#include <stdlib.h>

#include "control/curves.h"
#include "control/synth.h"
#include "service/osc/desk.h"
#include "support/busy.h"

#define SMALL STEADY "; pad/table_size=16384; master/limiter=off"

typedef struct {
    int count;
    double at[DRAWN_POINTS + 1];
} Numbers;

/* Those of the first reply that begins so. */
static Numbers numbers_after(const char *heard, const char *start)
{
    Numbers numbers = {0};
    const char *found = strstr(heard, start);
    if (!found)
        fail_msg("no %s in %s", start, heard);
    char *next = found ? (char *)found + strlen(start) : NULL;
    while (next && *next == ' ' && numbers.count <= DRAWN_POINTS)
        numbers.at[numbers.count++] = strtod(next, &next);
    return numbers;
}

static double point_of(double hz)
{
    return (DRAWN_POINTS - 1) * log(hz / CURVE_LOW_HZ) / log((double)CURVE_HIGH_HZ / CURVE_LOW_HZ);
}

static double level_at(const Numbers *curve, double hz)
{
    int point = (int)point_of(hz);
    return curve->at[point] + (curve->at[point + 1] - curve->at[point]) * (point_of(hz) - point);
}

static double peak_near(const Numbers *curve, double hz)
{
    int point = (int)lround(point_of(hz));
    return fmax(curve->at[point], fmax(curve->at[point - 1], curve->at[point + 1]));
}

/* Renders between two rounds. */
static const char *play_and_listen(Desk *desk, double seconds)
{
    desk_wait(desk, 0.04);
    player_run(desk->player, seconds);
    return desk_wait(desk, 0.04);
}

static double key_db(Desk *desk, int key)
{
    player_clear(desk->player);
    player_press(desk->player, key);
    return tone_db(player_hear(desk->player, 0.3, 0.4), key_hz(key));
}

TEST(an_eqs_curve_is_what_it_does_to_a_tone)
{
    static const char *const shapes[] = {
        "fx/1/eq/3/gain=12; fx/1/eq/3/q=3; fx/1/eq/5/gain=-9; fx/1/eq/5/stages=2; fx/1/eq/gain=-4",
        "fx/1/preset=telephone; fx/1/mix=0.6; fx/1/level=-3",
        "fx/1/preset=loudness; fx/1/eq/5/type=notch; fx/1/eq/5/frequency=900; fx/1/eq/5/gain=2"};
    for (int shape = 0; shape < 3; shape++) {
        Desk *flat = desk_new(SMALL), *desk = desk_new(SMALL "; fx/1/type=eq");
        player_set(desk->player, "%s", shapes[shape]);
        Numbers curve = numbers_after(SAY(desk, "/curve/effect", "s", "fx/1"), "'fx/1'");
        assert_int_equal(curve.count, DRAWN_POINTS);
        for (int key = 39; key < 105; key += 12)
            assert_near(key_db(desk, key) - key_db(flat, key), level_at(&curve, key_hz(key)), 0.1);
        desk_free(flat);
        desk_free(desk);
    }
}

TEST(a_send_has_no_dry_sound_and_a_reverb_has_no_curve)
{
    Desk *desk = desk_new("send/2/type=eq; send/2/mix=0.5; fx/1/preset=hall");
    assert_near(numbers_after(SAY(desk, "/curve/effect", "s", "send/2"), "'send/2'").at[100], -6.02, 0.01);
    assert_string_equal(SAY(desk, "/curve/effect", "s", "fx/1"), "9000 /curve/effect 'fx/1'\n");
    assert_non_null(strstr(SAY(desk, "/curve/effect", "s", "layer/1"), "is not an effect"));
    assert_non_null(strstr(SAY(desk, "/curve/effect", "i", 1), "takes an effect"));
    desk_free(desk);
}

TEST(a_wavetables_frames_are_drawn)
{
    Desk *desk = desk_new("wave/2/table=" SMALL_WAVETABLE);
    Numbers points = numbers_after(SAY(desk, "/curve/frames", "s", "wave/2/table"), "'wave/2/table'");
    assert_int_equal(points.count, 3 * 96);
    assert_near(points.at[24], 30000 / 32767.0, 0.001);
    assert_near(points.at[96], 15000 / 32767.0, 0.001);
    assert_int_equal(numbers_after(SAY(desk, "/curve/frames", "s", "wave/1/table"), "'wave/1/table'").count,
                     0);
    assert_non_null(strstr(SAY(desk, "/curve/frames", "s", "wave/mix"), "is not a wavetable"));
    assert_non_null(strstr(SAY(desk, "/wave/1/table", "s", "3 frames, id 0"), "no longer available"));
    desk_free(desk);
}

TEST(the_second_spectrum_is_drawn_and_a_setting_of_it_can_follow_the_first_again)
{
    Desk *desk = desk_new(SMALL "; pad/harmonics=1 0.5; pad/morph_harmonics=1 0 0.25; pad/morph=1");
    Numbers second = numbers_after(SAY(desk, "/curve/morph", "si", "layer/1", 69), "'layer/1'");
    assert_near(peak_near(&second, 1320), -12, 0.2);
    assert_below(peak_near(&second, 880), -80);
    player_press(desk->player, 69);
    assert_below(tone_db(player_hear(desk->player, 0.1, 0.3), 880), -90);

    SAY(desk, "/subscribe/brief", "");
    SAY(desk, "/subscribe", "i", 9001);
    assert_string_equal(SAY(desk, "/unset", "s", "pad/morph_harmonics"), "");
    const char *heard = desk_wait(desk, 0.1);
    assert_non_null(strstr(heard, "9000 /unset 'part/1/layer/1/pad/morph_harmonics'\n"));
    assert_non_null(strstr(heard, "9001 /part/1/layer/1/pad/morph_harmonics 1 0.5\n"));
    Sound sound = player_hear(desk->player, 0.3, 0.3);
    assert_near(tone_db(sound, 880) - tone_db(sound, 440), -6.02, 0.2);
    assert_below(tone_db(sound, 1320), -90);
    assert_non_null(strstr(SAY(desk, "/unset", "s", "pad/harmonics"), "only a pad/morph_ setting"));
    desk_free(desk);
}

TEST(a_layer_outlasts_its_last_setting)
{
    Desk *desk = desk_new("layer/2/pad/morph_bandwidth=50");
    SAY(desk, "/unset", "s", "layer/2/pad/morph_bandwidth");
    const char *dump = SAY(desk, "/part/1/dump", "");
    assert_non_null(strstr(dump, "/layer/2/"));
    assert_null(strstr(dump, "morph"));
    desk_free(desk);
}

TEST(a_held_note_hears_that_a_route_is_removed)
{
    Desk *desk = desk_new(SMALL "; route/1/source=macro1; route/1/target=amp/volume; route/1/amount=-12;"
                                "macro/1/value=1");
    player_press(desk->player, 69);
    double routed_db = level_db(player_hear(desk->player, 0.1, 0.2));
    assert_string_equal(SAY(desk, "/remove", "s", "route/1"), "");
    assert_near(level_db(player_hear(desk->player, 0.1, 0.2)) - routed_db, 12, 0.1);
    assert_null(strstr(SAY(desk, "/part/1/dump", ""), "route"));
    desk_free(desk);
}

TEST(the_monitor_tells_how_far_each_route_has_moved_the_newest_note)
{
    Desk *desk = desk_new(SMALL "; route/1/source=wheel; route/1/target=amp/volume; route/1/amount=-20;"
                                "route/1/curve=0.5; route/3/source=key; route/3/target=filter/cutoff;"
                                "route/3/amount=2; route/3/via=macro2; macro/2/value=0.25");
    player_press(desk->player, 81);
    double resting_db = level_db(player_hear(desk->player, 0.1, 0.2));
    player_control(desk->player, 1, 64);
    double change_db = level_db(player_hear(desk->player, 0.1, 0.2)) - resting_db;
    assert_below(change_db, -3);
    SAY(desk, "/monitor/routes", "");
    const char *heard = play_and_listen(desk, 0.01);
    Numbers changes = numbers_after(heard, "9000 /monitor/routes 1");
    Numbers sources = numbers_after(heard, "9000 /monitor/sources 1");
    assert_int_equal(changes.count, MAX_ROUTES);
    assert_near(changes.at[0], change_db, 0.05);
    assert_near(changes.at[2], 0.5, 1e-4);
    assert_near(sources.at[FROM_WHEEL], 64.0 / 127, 1e-4);
    assert_near(sources.at[FROM_MACRO_2], 0.25, 1e-4);

    assert_string_equal(play_and_listen(desk, 0.01), "");
    player_press(desk->player, 57);
    changes = numbers_after(desk_wait(desk, 0.04), "/monitor/routes 1");
    assert_near(changes.at[2], -0.5, 1e-4);
    SAY(desk, "/part/2/monitor/routes", "i", 9001);
    changes = numbers_after(play_and_listen(desk, 0.01), "9001 /monitor/routes 2");
    assert_near(changes.at[2], 0, 1e-9);
    desk_free(desk);
}

TEST(the_monitor_shows_the_keys_and_wheels_of_the_input)
{
    Desk *desk = desk_new(SMALL "; mpe/lower=3");
    SAY(desk, "/note_on", "iii", 2, 127, 100);
    SAY(desk, "/note_on", "iii", 9, 0, 100);
    SAY(desk, "/note_on", "iii", 9, 64, 100);
    SAY(desk, "/midi", "iii", 0xE8, 0, 0);
    SAY(desk, "/midi", "iii", 0xB8, 1, 127);
    SAY(desk, "/midi", "iii", 0xB8, 64, 127);
    SAY(desk, "/monitor/midi", "");
    const char *heard = play_and_listen(desk, 0.01);
    Numbers keys = numbers_after(heard, "/monitor/keys"), wheels = numbers_after(heard, "/monitor/wheels");
    assert_near(numbers_after(heard, "/monitor/midi").at[0], 6, 1e-9);
    assert_int_equal(keys.count, 3);
    assert_true(keys.at[0] == 0 && keys.at[1] == 64 && keys.at[2] == 127);
    assert_int_equal(wheels.count, 3 * 17);
    for (int i = 0; i < wheels.count; i++)
        assert_near(wheels.at[i], i / 3 % 9 != 0 ? 0 : i % 3 == 0 ? -1 : 1, 1e-6);

    SAY(desk, "/midi", "i", 0xF8);
    assert_string_equal(play_and_listen(desk, 0.01), "");
    SAY(desk, "/note_off", "ii", 9, 0);
    SAY(desk, "/midi", "iii", 0xB0, 123, 0); /* which lifts the keys of the zone's members */
    keys = numbers_after(play_and_listen(desk, 0.01), "/monitor/keys");
    assert_true(keys.count == 1 && keys.at[0] == 64);
    SAY(desk, "/panic", "");
    assert_int_equal(numbers_after(play_and_listen(desk, 0.01), "/monitor/keys").count, 0);
    desk_free(desk);
}

TEST(the_spectrum_shows_each_tone_at_its_level)
{
    Desk *desk = desk_new(SMALL "; pad/harmonics=1 0 0.1");
    player_press(desk->player, 69);
    double sine_db = tone_db(player_hear(desk->player, 0.1, 0.3), 440) + 10 * log10(2);
    SAY(desk, "/monitor/spectrum", "");
    assert_string_equal(play_and_listen(desk, 0.05), ""); /* which is less than a window */
    Numbers spectrum = numbers_after(play_and_listen(desk, 1), "9000 /monitor/spectrum");
    assert_int_equal(spectrum.count, DRAWN_POINTS);
    assert_near(peak_near(&spectrum, 440), sine_db - 0.45, 0.5);
    assert_near(peak_near(&spectrum, 1320), sine_db - 20.45, 0.5);
    assert_below(peak_near(&spectrum, 880), -100);
    desk_free(desk);
}

TEST(the_audio_thread_stops_showing_what_nobody_watches)
{
    Desk *desk = desk_new(SMALL);
    const Monitor *monitor = &desk->player->synth->sync->engine->monitor;
    player_press(desk->player, 69);
    play_and_listen(desk, 0.1);
    assert_int_equal(monitor->written_frames, 0);
    for (int second = 0; second < 8; second++) {
        SAY(desk, "/monitor/spectrum", "");
        desk_wait(desk, 1);
    }
    assert_non_null(strstr(play_and_listen(desk, 1), "/monitor/spectrum"));
    desk_wait(desk, 4.1);
    unsigned written_frames = monitor->written_frames;
    assert_string_equal(play_and_listen(desk, 0.1), "");
    assert_int_equal(monitor->written_frames, written_frames);

    for (int port = 2; port < 66; port++)
        assert_string_equal(SAY(desk, "/monitor/routes", "i", port), "");
    assert_non_null(strstr(SAY(desk, "/monitor/routes", ""), "already 64 monitors"));
    desk_wait(desk, 0.04);
    osc_dispatcher_forget(desk->dispatcher, desk->client);
    assert_int_equal(monitor->watched, 0);
    desk_free(desk);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_eqs_curve_is_what_it_does_to_a_tone),
        cmocka_unit_test(a_send_has_no_dry_sound_and_a_reverb_has_no_curve),
        cmocka_unit_test(a_wavetables_frames_are_drawn),
        cmocka_unit_test(the_second_spectrum_is_drawn_and_a_setting_of_it_can_follow_the_first_again),
        cmocka_unit_test(a_layer_outlasts_its_last_setting),
        cmocka_unit_test(a_held_note_hears_that_a_route_is_removed),
        cmocka_unit_test(the_monitor_tells_how_far_each_route_has_moved_the_newest_note),
        cmocka_unit_test(the_monitor_shows_the_keys_and_wheels_of_the_input),
        cmocka_unit_test(the_spectrum_shows_each_tone_at_its_level),
        cmocka_unit_test(the_audio_thread_stops_showing_what_nobody_watches),
    };
    return cmocka_run_group_tests(tests, enter_scratch_home, leave_scratch_home);
}
