/* A live synth whose notes hold the tables of earlier patches. The test renders, and lets the builders finish
 * between blocks, so nothing depends on time. */
#include "control/synth.h"
#include "support/live.h"
#include "tables/shared.h"

enum { BUDGET_MIB = 2, SIZE = 8192, SHORTEST_BYTES = 40 << 10, SUSTAIN = 64 };

static uint64_t table_memory_bytes(void)
{
    uint64_t bytes = 0;
    shared_lock();
    for (const Table *table = shared_tables.cache.tables; table; table = table->next)
        bytes += table->bytes;
    shared_unlock();
    return bytes;
}

static Player *new_player(void)
{
    Player *player = player_new_as(PADLOOM_LIVE, RATE, 1, "master/max_load=0; master/limiter=off");
    player_set(player, "master/table_memory=%d", BUDGET_MIB);
    return player;
}

static void settle(Player *player)
{
    for (int round = 0; round < 3; round++) {
        live_settle(player);
        player_run(player, 0.06);
    }
    padloom_poll(player->synth);
}

/* Each is a sine with tables of its own, whose keyboard takes most of the budget. */
static void load(Player *player, int number)
{
    char text[256];
    snprintf(text, sizeof text,
             "[pad]\nbandwidth = 0.1%02d\ntable_size = %d\n[amp_env]\nattack = 0.01\nrelease = 0.01\n",
             number, SIZE);
    assert_true(padloom_load_patch_text(player->synth, 1, text));
    settle(player);
}

static const TableSet *present_set(const Player *player)
{
    return player->synth->sync->parts[0].sounds[0].sets[0];
}

static int count_tables(const Player *player, uint32_t size_frames)
{
    int count = 0;
    for (int zone = 0; zone < ZONE_COUNT; zone++) {
        const Table *table = present_set(player)->slots[zone].current;
        count += table && table->half_frames == size_frames;
    }
    return count;
}

TEST(the_keyboard_makes_way_for_ringing_tables_and_returns_when_they_end)
{
    Player *player = new_player();
    load(player, 0);
    int whole = count_tables(player, SIZE);
    assert_above(whole, 14);
    player_control(player, SUSTAIN, 127);
    for (int key = 30; key < 100; key += 6)
        player_press(player, key);
    load(player, 1);
    assert_below(table_memory_bytes(), shared_tables.cache_bytes + 1);
    assert_between(count_tables(player, SIZE), 1, whole - 6);

    player_press(player, 21); /* the farthest from what was built */
    settle(player);
    assert_near(tone_db(player_run(player, 1), key_hz(21)), -20, 3);
    assert_below(table_memory_bytes(), shared_tables.cache_bytes + 1);
    assert_near(player_get(player, "status/voices"), 13, 0);

    player_control(player, 120, 0);
    settle(player);
    assert_int_equal(count_tables(player, SIZE), whole);
    assert_below(table_memory_bytes(), shared_tables.cache_bytes + 1);
    player_free(player);
}

TEST(when_notes_hold_it_all_a_new_one_plays_a_shorter_table_until_there_is_room)
{
    Player *player = new_player();
    player_control(player, SUSTAIN, 127);
    int key = 40, patches = 0;
    for (; patches == 0 || count_tables(player, SIZE / 2) == 0; key++) {
        assert_true(patches < 30);
        load(player, patches++);
        player_press(player, key);
        player_lift(player, key);
        settle(player);
    }
    assert_near(player_get(player, "status/voices"), patches, 0);
    assert_below(table_memory_bytes(), shared_tables.cache_bytes + SHORTEST_BYTES);
    Sound chord = player_run(player, 2);
    for (int held = 40; held < key; held++)
        assert_near(tone_db(chord, key_hz(held)), tone_db(chord, key_hz(40)), 1);

    player_press(player, key - 1);
    player_control(player, SUSTAIN, 0);
    player_run(player, 0.1);
    size_t start = player->frames;
    settle(player);
    assert_int_equal(count_tables(player, SIZE / 2), 0);
    Sound crossing = {player->channels[LEFT] + start, player->frames - start, RATE};
    assert_above(level_db(crossing), -30);
    assert_below(roughness(crossing, key_hz(key - 1)), 1e-3);
    player_free(player);
}

TEST(an_edit_under_a_chord_is_heard_at_full_length_and_leaves_the_keyboard_whole)
{
    Player *player = new_player();
    load(player, 0);
    int whole = count_tables(player, SIZE);
    for (int key = 40; key < 80; key += 6)
        player_press(player, key);
    settle(player);
    player_set(player, "pad/bandwidth=0.2");
    live_settle(player);
    player_run_frames(player, TICK_FRAMES);
    padloom_poll(player->synth);
    assert_below(table_memory_bytes(), shared_tables.cache_bytes + 1);
    assert_int_equal(count_tables(player, SIZE / 2), 0);
    settle(player);
    assert_int_equal(count_tables(player, SIZE), whole);
    assert_near(player_get(player, "status/voices"), 7, 0);
    player_free(player);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_keyboard_makes_way_for_ringing_tables_and_returns_when_they_end),
        cmocka_unit_test(when_notes_hold_it_all_a_new_one_plays_a_shorter_table_until_there_is_room),
        cmocka_unit_test(an_edit_under_a_chord_is_heard_at_full_length_and_leaves_the_keyboard_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
