/* A live synth, with a real audio thread that is watched for anything it must not do. */
#include <math.h>
#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <unistd.h>

#include "control/synth.h"
#include "engine/monitor.h"
#include "support/busy.h"
#include "support/player.h"
#include "support/trap.h"

enum { BLOCK = 96 };

typedef struct {
    PadloomSynth *synth;
    PadloomParameterId automated[2];
    pthread_t thread;
    atomic_bool must_stop, changes_programs, steps_songs;
    atomic_int blocks, loud_blocks, most_voices;
    int readings; /* of the monitor, by the control thread */
} AudioThread;

static void *run_audio(void *argument)
{
    AudioThread *audio = argument;
    Random random = 1;
    float left[BLOCK], right[BLOCK];
    while (!audio->must_stop) {
        uint8_t bytes[3];
        busy_message(&random, bytes);
        if (audio->changes_programs && audio->blocks % 16 == 0)
            memcpy(bytes, (uint8_t[]){0xC0 | (audio->blocks >> 4 & 1), 62 + random % 8, 0}, sizeof bytes);
        if (audio->steps_songs && audio->blocks % 24 < 2)
            memcpy(bytes, (uint8_t[]){0xBF, 110 + audio->blocks / 48 % 2, audio->blocks % 2 ? 0 : 127},
                   sizeof bytes);
        trap_watch_this_thread(true);
        padloom_process_events(
            audio->synth, &(PadloomMidiEvent){random % BLOCK, 3, bytes}, 1,
            &(PadloomParameterEvent){BLOCK / 2, audio->automated[random % 2], 1 + audio->blocks / 50 % 2}, 1,
            left, right, NULL, 0, BLOCK);
        trap_watch_this_thread(false);
        audio->loud_blocks += peak_of((Sound){left, BLOCK, RATE}) > 1e-4;
        if (audio->synth->sync->engine->pool.counted > audio->most_voices)
            audio->most_voices = audio->synth->sync->engine->pool.counted;
        audio->blocks++;
        usleep(300);
    }
    return NULL;
}

static void let_blocks_pass(AudioThread *audio, int count)
{
    static float samples[MONITOR_WINDOW_FRAMES];
    Monitor *monitor = &audio->synth->sync->engine->monitor;
    monitor_watch(monitor, (1U << MONITOR_SUBJECTS) - 1);
    audio->readings += monitor_read_part(monitor, 0, &(ModulationReading){0}) &&
                       monitor_read_output(monitor, 0, samples) &&
                       monitor_read_input(monitor, &(InputReading){0});
    for (int end = audio->blocks + count; audio->blocks < end; usleep(100))
        padloom_poll(audio->synth);
}

/* Returns how many of the steps the audio thread made by itself. */
static int step_through_songs(Player *player, AudioThread *audio)
{
    player_set(player, "bind/15/target=setlist/next; bind/15/number=110; bind/16/target=setlist/previous; "
                       "bind/16/number=111");
    assert_true(padloom_save_setup(player->synth, scratch_file("busy.ini", NULL)));
    assert_true(padloom_load_setlist(
        player->synth,
        scratch_file("gig.ini", "[song/1]\nsetup = busy.ini\n[song/2]\nsetup = busy.ini\ntranspose = 1\n"
                                "[song/3]\npatch = default\npad/table_size = 4096\n")));
    audio->steps_songs = true;
    /* On a busy machine a song is not always cued in time, so the steps go on until enough have been. */
    const uint32_t *cues_played = &player->synth->sync->outbox.cues_played;
    for (int edit = 0; edit < 60 || (*cues_played <= 10 && edit < 1000); edit++) {
        let_blocks_pass(audio, 11);
        player_set(player, "filter/q=%d; insert/1/mix=0.%d", 1 + edit % 3, edit);
    }
    return (int)*cues_played;
}

TEST(the_trap_catches_what_it_should)
{
    Player *player = player_new_as(PADLOOM_LIVE, RATE, 1, "");
    trap_watch_this_thread(true);
    padloom_poll(player->synth);
    trap_watch_this_thread(false);
    assert_non_null(trap_take_caught());
    player_free(player);
}

TEST(a_general_midi_songs_opening_is_clean)
{
    static const PadloomMidiEvent opening[] = {
        {0, 11, (const uint8_t *)"\xF0\x41\x10\x42\x12\x40\x00\x7F\x00\x41\xF7"},
        {1, 11, (const uint8_t *)"\xF0\x41\x10\x42\x12\x40\x11\x15\x02\x18\xF7"},
        {2, 3, (const uint8_t *)"\x90\x26\x64"}};
    Player *player = player_new_as(PADLOOM_LIVE, RATE, 1,
                                   "pad/table_size=4096; master/general_midi=on;"
                                   "program_map/1/patch=factory/drum-kit");
    float left[BLOCK], right[BLOCK];
    for (int block = 0; block < 8; block++) {
        trap_watch_this_thread(true);
        padloom_process(player->synth, opening, block == 0 ? 3 : 0, left, right, BLOCK);
        trap_watch_this_thread(false);
        padloom_wait_for_tables(player->synth);
    }
    assert_null(trap_take_caught());
    assert_true(peak_of((Sound){left, BLOCK, RATE}) > 0.01);
    player_free(player);
}

TEST(the_audio_thread_stays_clean_through_chords_stealing_and_500_rebuilds)
{
    Player *player = player_new_as(PADLOOM_LIVE, RATE, 1, busy_settings);
    player_set(player,
               "master/polyphony=12; pad/table_size=4096; pad/wave=sine; pad/zones=1; layer/2/pad/zones=1;"
               "layer/2/pad/table_size=4096; part/2/pad/zones=1; part/2/pad/shaper=off");
    AudioThread audio = {.synth = player->synth};
    assert_true(padloom_find_parameter(player->synth, "filter/gain", &audio.automated[0]) &&
                padloom_find_parameter(player->synth, "part/2/filter/type", &audio.automated[1]));
    assert_int_equal(pthread_create(&audio.thread, NULL, run_audio, &audio), 0);
    size_t early_bytes = 0, late_bytes = SIZE_MAX;
    for (int edit = 0; edit < 500; edit++) {
        player_set(player,
                   "pad/bandwidth=%g; pad/harmonics=1 %d 3; filter/cutoff=%d; filter_env/points=0 0 %d 1",
                   5 + 0.1 * edit, edit, 300 + 9 * edit, edit % 5);
        padloom_poll(player->synth);
        store_wait(player->synth->sync->store, TABLES_PLAYED);
        let_blocks_pass(&audio, 2);
        size_t bytes = trap_bytes_held();
        if (edit < 100 && bytes > early_bytes)
            early_bytes = bytes;
        if (edit >= 400 && bytes < late_bytes)
            late_bytes = bytes;
    }
    for (int preset = 1; preset < EFFECT_PRESETS_COUNT; preset++) {
        assert_true(
            padloom_set_number(player->synth, preset % 2 ? "fx/1/preset" : "insert/1/preset", preset));
        player_set(player, "insert/1/part=%d", 1 + preset / 8 % 2);
        let_blocks_pass(&audio, 8);
    }
    for (int load = 0; load < 10; load++) {
        assert_true(padloom_load_patch(player->synth, 1 + load % 2, load % 3 ? "default" : "glass bell"));
        let_blocks_pass(&audio, 20);
    }
    audio.changes_programs = true;
    for (int change = 0; change < 25; change++) {
        let_blocks_pass(&audio, 16);
        player_set(player, "filter/q=2");
    }
    audio.changes_programs = false;
    int cues_played = step_through_songs(player, &audio);
    audio.must_stop = true;
    pthread_join(audio.thread, NULL);

    const char *caught = trap_take_caught();
    if (caught)
        fail_msg("the audio thread called %s", caught);
    assert_above(player->synth->sync->engine->backlog.last_answer, 10);
    assert_above(audio.readings, 100);
    assert_above(cues_played, 10);
    /* A few tables may come late on a busy machine. One table lost for each edit would come to 10 MB. */
    assert_below(late_bytes, early_bytes + (1 << 20));
    assert_above(audio.loud_blocks, audio.blocks / 2.0);
    assert_int_equal(audio.most_voices, 12);
    player_free(player);
}

/* These keys lie beyond those that are built ahead, so no builder starts on them before the next poll. */
TEST(a_key_struck_before_its_table_sounds_later)
{
    Player *player =
        player_new_as(PADLOOM_LIVE, RATE, 1, "pad/bandwidth=0.1; amp_env/release=0.005; pitch/coarse=-48");
    padloom_wait_for_tables(player->synth);
    player_press(player, 117);
    player_press(player, 127);
    assert_true(peak_of(player_run(player, 0.05)) == 0);
    player_lift(player, 127);
    assert_true(peak_of(player_run(player, 0.05)) == 0);
    padloom_wait_for_tables(player->synth);
    Sound sound = player_run(player, 0.4);
    assert_below(peak_of(slice(sound, 0, 0.001)), 0.06); /* It has its attack. */
    assert_near(tone_db(sound, 440), -20, 0.1);
    assert_near(tone_db(slice(sound, 0.006, 0.042), key_hz(79)), -20,
                0.2); /* and the short note its length */
    assert_below(tone_db(slice(sound, 0.06, 0.3), key_hz(79)), -100);
    player_free(player);
}

TEST(the_played_pitch_is_built_first)
{
    Player *player =
        player_new_as(PADLOOM_LIVE, RATE, 1, "pad/bandwidth=0.1; pad/table_size=1048576; pad/zones=4");
    player_press(player, 21);
    padloom_poll(player->synth);
    store_wait(player->synth->sync->store, TABLES_PLAYED);
    assert_above(player_get(player, "status/building"), 10);
    assert_near(tone_db(player_hear(player, 0.05, 1), key_hz(21)), -20, 0.1);
    player_free(player);
}

TEST(the_last_value_arrives_though_the_ring_overflows)
{
    Player *player = player_new_as(PADLOOM_LIVE, RATE, 1, "pad/bandwidth=0.1");
    for (int i = 0; i <= 20000; i++)
        assert_true(padloom_set_number(player->synth, "amp/volume", -i / 2000.0));
    assert_below(player->synth->sync->outbox.count, 1);
    player_run(player, 0.01);
    padloom_wait_for_tables(player->synth);
    player_press(player, 69);
    assert_near(level_db(player_hear(player, 0.1, 0.1)), -30, 0.02);
    player_free(player);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_general_midi_songs_opening_is_clean),
        cmocka_unit_test(the_trap_catches_what_it_should),
        cmocka_unit_test(the_audio_thread_stays_clean_through_chords_stealing_and_500_rebuilds),
        cmocka_unit_test(a_key_struck_before_its_table_sounds_later),
        cmocka_unit_test(the_played_pitch_is_built_first),
        cmocka_unit_test(the_last_value_arrives_though_the_ring_overflows),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
