/* Several synths in one process. */
#include <padloom/padloom.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

#include "guest/process.h"

enum { RATE = 48000, FRAMES = 2048, INSTANCES = 16 };

typedef struct {
    float left[FRAMES], right[FRAMES];
} Sound;

static PadloomSynth *new_synth(PadloomMode mode, uint32_t rate_hz, uint64_t seed, const char *table_size)
{
    PadloomSynth *synth = padloom_new(mode, rate_hz, seed);
    if (!synth || !padloom_set(synth, "pad/table_size", table_size))
        abort();
    return synth;
}

static Sound play(PadloomSynth *synth)
{
    Sound sound;
    padloom_process(synth, &(PadloomMidiEvent){0, 3, (uint8_t[]){0x90, 60, 100}}, 1, sound.left, sound.right,
                    FRAMES);
    return sound;
}

static Sound play_and_free(PadloomSynth *synth)
{
    Sound sound = play(synth);
    padloom_free(synth);
    return sound;
}

static bool is_same_sound(const Sound *a, const Sound *b)
{
    bool is_same = true, is_heard = false;
    for (int i = 0; i < FRAMES; i++) {
        is_same &= a->left[i] == b->left[i] && a->right[i] == b->right[i];
        is_heard |= a->left[i] != 0;
    }
    return is_same && is_heard;
}

static double resident_mib(void)
{
    char line[256];
    FILE *file = fopen("/proc/self/statm", "r");
    assert_true(file && fgets(line, sizeof line, file));
    fclose(file);
    return strtod(strchr(line, ' '), NULL) * (double)sysconf(_SC_PAGESIZE) / (1 << 20);
}

/* What the process gains when every synth goes from the shortest tables to long ones. */
static double table_mib(int count)
{
    PadloomSynth *synths[INSTANCES];
    for (int i = 0; i < count; i++) {
        synths[i] = new_synth(i % 4 == 3 ? PADLOOM_OFFLINE : PADLOOM_LIVE, RATE, 1, "4096");
        assert_true(padloom_set(synths[i], "pad/zones", "6"));
        padloom_wait_for_tables(synths[i]);
    }
    double before = resident_mib();
    for (int i = 0; i < count; i++)
        assert_true(padloom_set(synths[i], "pad/table_size", "262144"));
    for (int i = 0; i < count; i++)
        padloom_wait_for_tables(synths[i]);
    double gain = resident_mib() - before;
    for (int i = 0; i < count; i++)
        padloom_free(synths[i]);
    return gain;
}

TEST(sixteen_instances_take_under_twice_the_table_memory_of_one)
{
    double one = table_mib(1), sixteen = table_mib(INSTANCES);
    print_message("# one: %.0f MiB, sixteen: %.0f MiB\n", one, sixteen);
    assert_above(one, 40);
    assert_below(sixteen, 2 * one);
}

TEST(live_synths_share_their_threads_and_offline_ones_start_none)
{
    int before = count_threads();
    PadloomSynth *offline = new_synth(PADLOOM_OFFLINE, RATE, 1, "4096");
    padloom_wait_for_tables(offline);
    assert_threads_fall_to(before);
    PadloomSynth *first = new_synth(PADLOOM_LIVE, RATE, 1, "4096");
    int with_one = count_threads();
    PadloomSynth *second = new_synth(PADLOOM_LIVE, RATE, 2, "4096");
    assert_threads_fall_to(with_one);
    padloom_free(first);
    padloom_wait_for_tables(second);
    padloom_free(second);
    assert_threads_fall_to(with_one - 1);
    padloom_free(offline);
}

TEST(another_seed_or_rate_has_its_own_tables)
{
    Sound alone = play_and_free(new_synth(PADLOOM_OFFLINE, RATE, 1, "8192"));
    for (int i = 0; i < 2; i++) {
        PadloomSynth *other = new_synth(PADLOOM_LIVE, i ? RATE : 44100, 1 + i, "8192");
        padloom_wait_for_tables(other);
        Sound beside = play_and_free(new_synth(PADLOOM_OFFLINE, RATE, 1, "8192"));
        assert_true(is_same_sound(&alone, &beside));
        padloom_free(other);
    }
}

/* One such keyboard fits the budget, and two do not. */
static PadloomSynth *new_budgeted(PadloomMode mode, uint64_t seed, Messages *said)
{
    PadloomSynth *synth = new_synth(mode, RATE, seed, "65536");
    padloom_set_message_handler(synth, keep_message, said);
    assert_true(padloom_set(synth, "master/table_memory", "16"));
    padloom_wait_for_tables(synth);
    padloom_poll(synth);
    return synth;
}

TEST(one_budget_counts_shared_tables_once_and_shortens_only_live_synths)
{
    Messages live = {0}, offline = {0};
    Sound alone = play_and_free(new_budgeted(PADLOOM_OFFLINE, 2, &offline));
    PadloomSynth *first = new_budgeted(PADLOOM_LIVE, 1, &live), *twin = new_budgeted(PADLOOM_LIVE, 1, &live);
    assert_int_equal(live.count, 0);
    PadloomSynth *other = new_budgeted(PADLOOM_OFFLINE, 2, &offline);
    padloom_poll(first);
    assert_says(live.text, "all instances would exceed their budget of 16 MiB");
    Sound beside = play_and_free(other);
    assert_true(is_same_sound(&alone, &beside));
    assert_int_equal(offline.count, 0);
    padloom_free(first);
    padloom_free(twin);
}

static atomic_bool must_stop;
static atomic_int wrong_sounds;

static void *come_and_go(void *expected)
{
    for (int i = 0; i < 4 || !must_stop; i++) {
        PadloomSynth *live = new_synth(PADLOOM_LIVE, RATE, 1 + i % 2, "8192");
        play(live);
        padloom_poll(live);
        Sound sound = play_and_free(new_synth(PADLOOM_OFFLINE, RATE, 1, "8192"));
        wrong_sounds += !is_same_sound(&sound, expected);
        padloom_free(live);
    }
    return NULL;
}

TEST(sixteen_play_while_others_come_and_go)
{
    Sound expected = play_and_free(new_synth(PADLOOM_OFFLINE, RATE, 1, "8192"));
    pthread_t threads[2];
    for (int i = 0; i < 2; i++)
        assert_int_equal(pthread_create(&threads[i], NULL, come_and_go, &expected), 0);
    PadloomSynth *synths[INSTANCES];
    for (int i = 0; i < INSTANCES; i++)
        synths[i] = new_synth(PADLOOM_LIVE, RATE, 1, "8192");
    for (int i = 0; i < INSTANCES; i++) {
        padloom_set_freewheeling(synths[i], true);
        padloom_poll(synths[i]);
        Sound sound = play(synths[i]);
        wrong_sounds += !is_same_sound(&sound, &sound); /* silent */
        padloom_set_number(synths[i], "pad/bandwidth", 30 + i % 3);
        padloom_poll(synths[i]);
    }
    for (int i = 0; i < INSTANCES; i++)
        padloom_free(synths[i]);
    must_stop = true;
    for (int i = 0; i < 2; i++)
        pthread_join(threads[i], NULL);
    assert_int_equal(wrong_sounds, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sixteen_instances_take_under_twice_the_table_memory_of_one),
        cmocka_unit_test(live_synths_share_their_threads_and_offline_ones_start_none),
        cmocka_unit_test(another_seed_or_rate_has_its_own_tables),
        cmocka_unit_test(one_budget_counts_shared_tables_once_and_shortens_only_live_synths),
        cmocka_unit_test(sixteen_play_while_others_come_and_go),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
