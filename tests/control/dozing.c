/* The service may sleep only while the next thing that the engine leaves for it will wake it. The test takes
 * the service's place, so nothing here depends on time. Link with the trap. */
#include <pthread.h>

#include "base/memory.h"
#include "control/synth.h"
#include "support/live.h"
#include "support/trap.h"

static int open_player(void **state)
{
    Player *player = *state = player_new_as(PADLOOM_LIVE, RATE, 1, STEADY "; pad/table_size=4096");
    live_add_bank(player);
    live_settle(player);
    return bell_open(&player->synth->dozing.bell) ? 0 : -1;
}

static int close_player(void **state)
{
    Player *player = *state;
    bell_close(&player->synth->dozing.bell);
    player_free(player);
    return 0;
}

static bool take_ring(Dozing *dozing, int wait_ms)
{
    struct pollfd bell;
    bell_wait(&dozing->bell, &bell, 1, wait_ms);
    return bell.revents != 0;
}

/* Returns the wakes that it made. */
static int play_block(PadloomSynth *synth, const uint8_t *bytes, uint32_t size)
{
    float left[1024], right[1024];
    trap_watch_this_thread(true);
    padloom_process(synth, &(PadloomMidiEvent){0, size, bytes}, size > 0, left, right, 1024);
    trap_allow_wakes(true);
    padloom_wake_if_needed(synth);
    trap_watch_this_thread(false);
    assert_null(trap_take_caught());
    return trap_allow_wakes(false);
}

static void fall_asleep(PadloomSynth *synth)
{
    play_block(synth, (uint8_t[]){0xB0, 120, 0}, 3);
    int blocks = 0;
    do {
        assert_true(blocks++ < 1000);
        padloom_wait_for_tables(synth);
        assert_int_equal(play_block(synth, NULL, 0), 0);
    } while (dozing_take_stir(&synth->dozing));
    assert_true(dozing_begin(&synth->dozing));
}

TEST(a_host_that_never_wakes_it_is_polled_as_ever)
{
    Dozing *dozing = &((Player *)*state)->synth->dozing;
    dozing_take_stir(dozing);
    assert_false(dozing_begin(dozing));
}

TEST(silence_and_midi_clock_leave_it_asleep)
{
    PadloomSynth *synth = ((Player *)*state)->synth;
    fall_asleep(synth);
    for (int block = 0; block < 50; block++)
        assert_int_equal(play_block(synth, (uint8_t[]){block % 2 ? 0xF8 : 0xFE}, 1), 0);
    assert_false(take_ring(&synth->dozing, 0));
}

TEST(a_program_a_key_or_a_controller_wakes_it_once)
{
    static const uint8_t messages[][3] = {{0xC0, 1}, {0x90, 127, 100}, {0xB0, 75, 3}};
    PadloomSynth *synth = ((Player *)*state)->synth;
    for (size_t i = 0; i < COUNT_OF(messages); i++) {
        fall_asleep(synth);
        assert_int_equal(play_block(synth, messages[i], i == 0 ? 2 : 3), 1);
        assert_int_equal(play_block(synth, messages[i], i == 0 ? 2 : 3), 0);
        assert_true(take_ring(&synth->dozing, 0));
        assert_false(dozing_begin(&synth->dozing));
        padloom_poll(synth);
    }
}

TEST(a_hosts_offset_that_asks_for_tables_wakes_it)
{
    PadloomSynth *synth = ((Player *)*state)->synth;
    PadloomParameterId spread;
    assert_true(padloom_find_parameter(synth, "offset/spread", &spread));
    fall_asleep(synth);
    padloom_set_host_offset(synth, spread, 1);
    int wakes = 0;
    for (int block = 0; block < 4; block++)
        wakes += play_block(synth, NULL, 0);
    assert_int_equal(wakes, 1);
}

enum { HANDOVERS = 500, PATIENCE_MS = 60000 };
static atomic_int posted, served;

static void *post_work(void *synth)
{
    for (int i = 1; i <= HANDOVERS; i++) {
        posted = i;
        padloom_wake(synth);
        for (int spins = 0; served < i; spins++)
            if (spins > i % 200)
                nanosleep(&(struct timespec){.tv_nsec = 1}, NULL);
    }
    return NULL;
}

TEST(no_wake_is_lost_however_it_falls_against_the_start_of_a_doze)
{
    PadloomSynth *synth = ((Player *)*state)->synth;
    Dozing *dozing = &synth->dozing;
    padloom_wake_if_needed(synth);
    pthread_t poster;
    assert_int_equal(pthread_create(&poster, NULL, post_work, synth), 0);
    for (; served < HANDOVERS; served = posted) {
        if (!dozing_take_stir(dozing) && dozing_begin(dozing))
            assert_true(take_ring(dozing, PATIENCE_MS));
        dozing_end(dozing);
    }
    pthread_join(poster, NULL);
}

int main(void)
{
#define CASE(name) cmocka_unit_test_setup_teardown(name, open_player, close_player)
    const struct CMUnitTest tests[] = {
        CASE(a_host_that_never_wakes_it_is_polled_as_ever),
        CASE(silence_and_midi_clock_leave_it_asleep),
        CASE(a_program_a_key_or_a_controller_wakes_it_once),
        CASE(a_hosts_offset_that_asks_for_tables_wakes_it),
        CASE(no_wake_is_lost_however_it_falls_against_the_start_of_a_doze),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
