/* The voice limit. */
#include <math.h>

#include "control/synth.h"
#include "engine/governor.h"
#include "support/player.h"

#define FOUR_VOICES "pad/bandwidth=0.1; master/polyphony=4; amp_env/release=20"

/* Presses one more key, and checks that it cost exactly `lost` its voice. */
static void assert_steals(Player *player, int key, int lost)
{
    assert_above(tone_db(player_run(player, 0.3), key_hz(lost)), -30);
    player_press(player, key);
    Sound sound = player_hear(player, 0.02, 0.5);
    assert_below(tone_db(sound, key_hz(lost)), -90);
    assert_near(tone_db(sound, key_hz(key)), -20, 0.1);
    assert_true(player_get(player, "status/voices") == 4);
}

TEST(released_voices_go_first_then_pedalled_then_the_oldest_but_not_the_bass)
{
    Player *player = player_new(FOUR_VOICES);
    for (int key = 48; key <= 84; key += 12)
        player_press(player, key);
    player_run(player, 0.1);
    player_lift(player, 84);
    player_control(player, 64, 127);
    player_lift(player, 72);
    assert_steals(player, 90, 84);
    assert_steals(player, 92, 72);
    assert_steals(player, 94, 60);
    assert_steals(player, 96, 90);
    assert_near(tone_db(player_run(player, 0.3), key_hz(48)), -20, 0.1);
    player_free(player);
}

TEST(a_stolen_voice_fades)
{
    Player *player = player_new("pad/bandwidth=0.1; master/polyphony=1");
    for (int i = 0; i < 20; i++) {
        player_midi(player, 0x90 | i % 2, 45, 127);
        player_run(player, 0.0531);
    }
    assert_below(roughness(player_sound(player, LEFT), 110), 0.001);
    assert_near(level_db(player_sound(player, LEFT)), -20, 0.5);
    player_free(player);
}

TEST(a_notes_layers_are_stolen_together)
{
    Player *player = player_new(FOUR_VOICES "; layer/2/pad/harmonics=0 0 1; layer/2/pad/profile=single");
    player_press(player, 48);
    player_press(player, 61);
    assert_steals(player, 74, 61);
    assert_below(tone_db(player_run(player, 0.5), 3 * key_hz(61)), -90);
    player_free(player);
}

static void check_pool(const Engine *engine, int limit)
{
    int counted = 0, linked = 0;
    for (int i = 0; i < engine->pool.in_use; i++) {
        assert_int_equal(engine->pool.voices[i]->pool_index, i);
        counted += engine->pool.voices[i]->state != VOICE_FADING;
    }
    for (const Layer *layer = engine->parts[0].instrument->layers; layer; layer = layer->next)
        for (const Voice *voice = layer->voices; voice; voice = voice->next)
            linked++;
    assert_int_equal(counted, engine->pool.counted);
    assert_int_equal(linked, engine->pool.in_use);
    assert_below(counted, limit);
}

TEST(random_playing_keeps_the_limit_and_ends_with_no_voice)
{
    static const int controllers[] = {64, 64, 64, 120, 121, 123, 1, 7};
    for (Random seed = 1; seed <= (IS_EMULATED ? 1 : 12); seed++) {
        Random random = seed;
        int limit = 1 + (int)(random_next(&random) % 24);
        Player *player = player_new("pad/table_size=4096; amp_env/release=0.05; layer/2/pad/table_size=4096");
        player_set(player, "master/polyphony=%d", limit);
        for (int step = 0; step < 2000; step++) {
            uint64_t draw = random_next(&random);
            int channel = (int)(draw >> 8 & 1), key = 50 + (int)(draw >> 16 & 15),
                value = (int)(draw >> 24 & 127);
            if (draw % 8 < 6)
                player_midi(player, (draw % 8 < 4 ? 0x90 : 0x80) | channel, key, value);
            else if (draw % 8 == 6)
                player_midi(player, 0xB0 | channel, controllers[key % 8], value);
            else
                assert_below(peak_of(player_run_frames(player, 1 + 3 * value)), 1);
            check_pool(player->synth->sync->engine, limit);
        }
        for (int channel = 0; channel < 2; channel++) {
            for (int key = 0; key < 128; key++)
                player_midi(player, 0x80 | channel, key, 0);
            player_midi(player, 0xB0 | channel, 64, 0);
        }
        player_run(player, 0.12);
        assert_int_equal(player->synth->sync->engine->pool.in_use, 0);
        player_free(player);
    }
}

TEST(a_flood_of_notes_at_one_frame_fills_the_largest_limit)
{
    Player *player = player_new("pad/table_size=4096; master/polyphony=2048");
    for (int i = 0; i < 3000; i++)
        player_midi(player, 0x90 | i / 128 % 16, i % 128, 100);
    assert_between(peak_of(player_run(player, 0.02)), 0.1, 1);
    check_pool(player->synth->sync->engine, MAX_VOICES);
    assert_true(player_get(player, "status/voices") == MAX_VOICES);
    player_set(player, "master/polyphony=3");
    player_run(player, 0.02);
    assert_int_equal(player->synth->sync->engine->pool.in_use, 3);
    player_free(player);
}

/* Runs the governor for a second against a machine that takes this share of a block for each voice. */
static int govern(Governor *governor, int wanted, double share, int spike_every)
{
    const double block_s = 128.0 / RATE;
    int late_blocks = 0;
    for (int block = 1; block * block_s < 1; block++) {
        int voices = (int)fmin(wanted, governor->ceiling);
        late_blocks += voices * share > 1;
        double load = spike_every && block % spike_every == 0 ? 5 : voices * share;
        governor_observe(governor, load * block_s, block_s, voices, 0.8F);
    }
    return late_blocks;
}

TEST(the_governor_keeps_the_deadline_ignores_stalls_and_recovers)
{
    Governor governor = governor_new();
    govern(&governor, 70, 0.01, 4);
    assert_near(governor.ceiling, MAX_VOICES, 0);
    assert_int_equal(govern(&governor, 95, 0.01, 0), 0);
    assert_between(governor.ceiling, 65, 80);
    govern(&governor, 0, 0.01, 0);
    assert_int_equal(govern(&governor, 500, 0.01, 0), 0);
    for (int second = 0; second < 5; second++)
        govern(&governor, 500, 0.001, 0);
    assert_above(governor.ceiling, 500);
}

TEST(an_overloaded_live_synth_sheds_its_quietest_voices_and_says_so)
{
    Player *player = player_new_as(PADLOOM_LIVE, RATE, 1, STEADY "; pad/table_size=8192; master/limiter=off");
    player_set(player, "master/max_load=0");
    padloom_wait_for_tables(player->synth);
    for (int i = 0; i < 40; i++)
        player_midi(player, 0x90, 60 + i, i % 5 < 2 ? 120 : 30);
    player_run(player, 0.4);
    assert_near(player_get(player, "status/shed"), 0, 0);
    player_set(player, "master/max_load=0.000001");
    Sound sound = player_hear(player, 0.1, 1);
    assert_near(player_get(player, "status/shed"), 40 - FEWEST_GOVERNED_VOICES, 0);
    for (int i = 0; i < 40; i++)
        assert_int_equal(tone_db(sound, key_hz(60 + i)) > -50, i % 5 < 2);
    player_free(player);
}

TEST(formant_filters_follow_the_limit_as_it_rises_and_serve_a_flood)
{
    Player *player = player_new("pad/table_size=4096; filter/type=formant; amp_env/release=20;"
                                "bind/1/target=master/polyphony; bind/1/number=20; bind/1/range=128 600");
    const EngineSync *sync = player->synth->sync;
    for (int limit = 128; limit <= 600; limit += 472) {
        player_control(player, 20, limit == 128 ? 0 : 127);
        for (int i = 0; i < 1500; i++) {
            SEND(player, 0x90 | i % 16, 30 + i % 61, 100);
            if (i == 700)
                assert_true(is_finite(player_run(player, 0.002)));
        }
        assert_int_equal(sync->engine->pool.in_use, limit + FADING_PLACES);
        assert_int_equal(sync->formants->end_place, limit + FADING_PLACES);
        assert_above(level_db(player_hear(player, 0.02, 0.02)), -30);
        assert_true(player_get(player, "status/voices") == limit);
    }
    player_free(player);
}

TEST(stealing_many_at_once_takes_those_that_one_at_a_time_would)
{
    enum { VOICES = 300 };
    static Voice storage[VOICES];
    static Stealing stealing;
    Voice *voices[VOICES];
    for (Random seed = 1; seed <= 50; seed++) {
        Random random = random_mix(seed);
        for (int i = 0; i < VOICES; i++) {
            uint64_t serial = 1 + random_next(&random) % 120;
            storage[i] = (Voice){.note = {.serial = serial, .key = 40 + serial * 7 % 9},
                                 .pool_index = i,
                                 .state = random_next(&random) % 4,
                                 .amplifier.gain = {(float)(random_next(&random) % 20)}};
            voices[i] = &storage[i];
        }
        int wanted = 2 + (int)(random_next(&random) % VOICES);
        bool is_victim[VOICES] = {false};
        int count = stealing_choose(voices, VOICES, wanted, seed, &stealing), taken = 0;
        for (int i = 0; i < count; i++)
            is_victim[stealing.victims[i]->pool_index] = true;
        for (int more = 1; taken < wanted && more > 0; taken += more) {
            more = stealing_choose(voices, VOICES, 1, seed, &stealing);
            for (int i = 0; i < more; i++) {
                assert_true(is_victim[stealing.victims[i]->pool_index]);
                stealing.victims[i]->state = VOICE_FADING;
            }
        }
        assert_above(taken, 2);
        assert_int_equal(taken, count);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(released_voices_go_first_then_pedalled_then_the_oldest_but_not_the_bass),
        cmocka_unit_test(a_stolen_voice_fades),
        cmocka_unit_test(a_notes_layers_are_stolen_together),
        cmocka_unit_test(random_playing_keeps_the_limit_and_ends_with_no_voice),
        cmocka_unit_test(a_flood_of_notes_at_one_frame_fills_the_largest_limit),
        cmocka_unit_test(the_governor_keeps_the_deadline_ignores_stalls_and_recovers),
        cmocka_unit_test(an_overloaded_live_synth_sheds_its_quietest_voices_and_says_so),
        cmocka_unit_test(formant_filters_follow_the_limit_as_it_rises_and_serve_a_flood),
        cmocka_unit_test(stealing_many_at_once_takes_those_that_one_at_a_time_would),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
