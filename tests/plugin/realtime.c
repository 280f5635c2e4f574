/* Several instances in one process, and what they may do on the audio thread. Link with the trap. */
#include <lv2/time/time.h>
#include <pthread.h>
#include <stdlib.h>

#include "base/clock.h"
#include "guest/process.h"
#include "plugin/host.h"
#include "plugin/lv2/names.h"
#include "support/busy.h"
#include "support/trap.h"
#include "tables/table.h"

static atomic_int table_count;

Table *__real_table_new(uint32_t half_frames, uint32_t cycles, bool morphs);
Table *__wrap_table_new(uint32_t half_frames, uint32_t cycles, bool morphs);
Table *__wrap_table_new(uint32_t half_frames, uint32_t cycles, bool morphs)
{
    table_count++;
    return __real_table_new(half_frames, cycles, morphs);
}

static void nap(void)
{
    clock_sleep_until(clock_now_ns() + NS_PER_MS);
}

static void finish_tables(Host *host)
{
    host_run(host, 0.2);
    padloom_service_lock(host->plugin->instance.service);
    padloom_wait_for_tables(host->plugin->instance.synth);
    padloom_service_unlock(host->plugin->instance.service);
}

TEST(only_a_value_that_changes_builds_tables)
{
    Host *host = host_new(RATE, SINE_STATE);
    host->controls[CONTROL_spread] = host->controls[CONTROL_macro1] = 0.5F;
    HOST_SEND(host, 0, 0x90, 60, 100);
    finish_tables(host);
    int before = table_count;
    host->freewheel = 0;
    for (int block = 0; block < 200; block++) {
        host_run_block(host, HOST_BLOCK_FRAMES);
        nap();
    }
    host->freewheel = 1;
    finish_tables(host);
    assert_int_equal(table_count, before);
    host->controls[CONTROL_spread] = 2;
    finish_tables(host);
    assert_true(table_count > before);
    host_free(host);
}

static void *save_and_restore(void *host)
{
    for (int i = 0; i < 3; i++) {
        char *text = host_save(host);
        text[strlen(text) - strlen(INSTANCE_END_MARK)] = '\0';
        host_restore_text(host, SETUP_URI, text);
        host_edit(host, "master/volume", "-3");
        free(text);
    }
    return NULL;
}

TEST(running_never_allocates_locks_or_waits_whatever_the_host_does)
{
    Player *player = player_new(busy_settings);
    static char text[1 << 16];
    padloom_save_text(player->synth, text, sizeof text);
    player_free(player);
    Host *host = host_new(RATE, text);
    host->watch = trap_watch_this_thread;
    HOST_SEND(host, 0, 0x90, 60, 100);
    host_run(host, 0.1);
    assert_non_null(trap_take_caught()); /* Freewheeling waits, so the trap is armed. */

    host->freewheel = 0;
    trap_allow_wakes(true);
    pthread_t saver;
    assert_int_equal(pthread_create(&saver, NULL, save_and_restore, host), 0);
    Random random = 3;
    for (int block = 0; block < 1500; block++) {
        uint8_t bytes[3];
        busy_message(&random, bytes);
        host_send(host, 0, bytes, sizeof bytes);
        host_send_position(host, 7, LV2_TIME__speed, 1.0, LV2_TIME__beatsPerMinute, 90.0 + block % 50, NULL);
        if (block % 400 == 399)
            HOST_SEND(host, 9, 0xC1, 33);
        host->controls[block % CONTROL_COUNT] = (float)(random_next(&random) >> 20 & 255) / 128 - 1;
        assert_true(is_finite(host_run_block(host, 32 + block % 100)));
        nap();
    }
    pthread_join(saver, NULL);
    host_run_block(host, 1);
    const char *caught = trap_take_caught();
    assert_string_equal(caught ? caught : "nothing", "nothing");
    assert_above(level_db((Sound){host->channels[LEFT], host->frames, RATE}), -50);
    assert_true(host->change_count > 0);
    host_free(host);
}

static void *make_and_destroy(void *is_done)
{
    for (int i = 0; i < 8; i++) {
        Host *host = host_new(RATE, i % 2 ? SINE_STATE : NULL);
        host->freewheel = (float)(i % 2);
        HOST_SEND(host, 0, 0x90, 60 + i, 100);
        host_run(host, 0.02);
        host_free(host);
    }
    atomic_store((atomic_bool *)is_done, true);
    return NULL;
}

TEST(eight_instances_play_on_while_others_are_destroyed_and_all_leave_no_thread)
{
    enum { COUNT = 8 };
    int threads = count_threads();
    Host *hosts[COUNT];
    for (int i = 0; i < COUNT; i++) {
        hosts[i] = host_new(RATE, SINE_STATE "[master]\nmax_load = 0\n");
        HOST_SEND(hosts[i], 0, 0x90, 60 + i, 100);
        host_await_sound(hosts[i]);
        host_run(hosts[i], 0.1);
    }
    atomic_bool is_done = false;
    pthread_t other;
    assert_int_equal(pthread_create(&other, NULL, make_and_destroy, &is_done), 0);
    do {
        for (int i = 0; i < COUNT; i++) {
            hosts[i]->frames = 0;
            Sound sound = host_run(hosts[i], 0.02);
            assert_above(level_db(sound), -30);
            assert_below(roughness(sound, key_hz(60 + i)), 1e-3);
        }
        nap();
    } while (!atomic_load(&is_done));
    pthread_join(other, NULL);
    for (int i = 0; i < COUNT; i++) {
        assert_pitch(pitch_hz(host_run(hosts[i], 0.5)), key_hz(60 + i));
        host_free(hosts[i]);
    }
    assert_threads_fall_to(threads);
}

/* It is quick because it makes nothing. The time is only printed, as a busy machine would decide it. */
TEST(sixteen_instances_restart_a_hundred_times_with_no_new_table_or_thread)
{
    enum { COUNT = 16, ROUNDS = 100 };
    Host *hosts[COUNT];
    for (int i = 0; i < COUNT; i++) {
        hosts[i] = host_new(RATE, SINE_STATE);
        finish_tables(hosts[i]);
        hosts[i]->freewheel = 0;
    }
    int tables = table_count, threads = count_threads();
    double restarting_s = 0;
    for (int round = 0; round < ROUNDS; round++) {
        for (int i = 0; i < COUNT; i++) {
            HOST_SEND(hosts[i], 10, 0x90, 60, 100);
            assert_between(first_sound(host_run_block(hosts[i], 64)), 10, 11);
            double start_s = clock_now_s();
            host_reactivate(hosts[i]);
            restarting_s += clock_now_s() - start_s;
        }
    }
    print_message("# a round of sixteen took %.2f ms\n", 1000 * restarting_s / ROUNDS);
    assert_int_equal(table_count, tables);
    assert_true(count_threads() <= threads);
    for (int i = 0; i < COUNT; i++)
        host_free(hosts[i]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_a_value_that_changes_builds_tables),
        cmocka_unit_test(running_never_allocates_locks_or_waits_whatever_the_host_does),
        cmocka_unit_test(eight_instances_play_on_while_others_are_destroyed_and_all_leave_no_thread),
        cmocka_unit_test(sixteen_instances_restart_a_hundred_times_with_no_new_table_or_thread),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
