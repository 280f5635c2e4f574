/* Stores that change their mode, and stores that compete for the builders. */
#include "tables/store.h"

#include "support/test.h"
#include "tables/jobs.h"

static const PitchRange two_octaves = {-1, 1};

static TableSet *add_set(TableStore *store, float variant)
{
    LayerValues values = {0};
    values.numbers[P_PAD_BANDWIDTH] = 0; /* a table of cycles, which is quick */
    values.numbers[P_PAD_BANDWIDTH_SCALE] = variant;
    values.numbers[P_PAD_TABLE_SIZE] = MIN_TABLE_SIZE;
    values.numbers[P_PAD_ZONES] = 12;
    TableSet *set = store_add_set(store, &values, two_octaves);
    assert_non_null(set);
    return set;
}

static Table *table_at(TableSet *set, int zone)
{
    table_set_collect(set);
    return set->slots[zone].current;
}

TEST(an_awaited_store_gets_tables_only_by_waiting_whatever_its_neighbour_has)
{
    TableStore *live = store_new(BUILD_IN_BACKGROUND, 48000, 1),
               *store = store_new(BUILD_IN_BACKGROUND, 48000, 1);
    assert_true(store_set_mode(store, BUILD_WHEN_AWAITED));
    TableSet *set = add_set(store, 1), *same = add_set(live, 1);
    store_wait(live, TABLES_ALL);
    assert_int_equal(store_tables_pending(store), 25);
    table_set_enter(set, REFERENCE_ZONE);
    store_wait(store, TABLES_PLAYED);
    assert_int_equal(store_tables_pending(store), 24);
    assert_non_null(table_at(set, REFERENCE_ZONE));
    assert_ptr_equal(table_at(set, REFERENCE_ZONE), table_at(same, REFERENCE_ZONE));

    assert_true(store_set_mode(store, BUILD_IN_BACKGROUND));
    store_free(live);
    add_set(store, 2);
    store_wait(store, TABLES_ALL);
    assert_int_equal(store_tables_pending(store), 0);
    store_free(store);
}

/* The test is the only builder, so that it sees the order. */
TEST(a_played_note_waits_one_turn_however_many_another_store_plays)
{
    TableStore *quiet = store_new(BUILD_WHEN_AWAITED, 48000, 1),
               *busy = store_new(BUILD_WHEN_AWAITED, 48000, 2);
    TableSet *note = add_set(quiet, 1), *cluster = add_set(busy, 1);
    quiet->mode = busy->mode = BUILD_IN_BACKGROUND;
    for (int zone = 0; zone < 12; zone++)
        table_set_enter(cluster, REFERENCE_ZONE + zone);
    table_set_enter(note, REFERENCE_ZONE);
    Workspace workspace = {.plans = quiet->plans};
    shared_lock();
    for (int i = 0; i < 2; i++)
        assert_true(jobs_do_background(&workspace));
    assert_non_null(table_at(note, REFERENCE_ZONE));
    for (int i = 0; i < 11; i++)
        assert_true(jobs_do_background(&workspace));
    shared_unlock();
    assert_int_equal(store_tables_pending(quiet), 24); /* Its keyboard waited for the other's notes. */
    workspace_clear(&workspace);
    store_free(quiet);
    store_free(busy);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_awaited_store_gets_tables_only_by_waiting_whatever_its_neighbour_has),
        cmocka_unit_test(a_played_note_waits_one_turn_however_many_another_store_plays),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
