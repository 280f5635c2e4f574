/* The recorder is fed a ramp, so a file is right if each sample is one more than the last. */
#include "support/test.h"

#include <ftw.h>
#include <limits.h>
#include <sndfile.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/memory.h"
#include "base/worker.h"
#include "devices/record/recorder.h"
#include "devices/record/recording.h"

enum { RATE_HZ = 22050, BLOCK_FRAMES = 100, RAMP_FRAMES = 1 << 20, PATIENCE_MS = 60000, OPEN_FOLDERS = 8 };

static char folder[PATH_MAX / 2];
static Messages messages;
static const Reporter reporter = {keep_report, &messages};
static Recorder *recorder;
static Fault fault;
static float ramp[RAMP_FRAMES + 1];

static int set_up(void **state)
{
    (void)state;
    const char *scratch = getenv("TMPDIR");
    snprintf(folder, sizeof folder, "%s/padloom-recorder-XXXXXX", scratch ? scratch : "/tmp");
    messages = (Messages){0};
    recorder = mkdtemp(folder) ? recorder_new(folder, RATE_HZ, &reporter) : NULL;
    return recorder ? 0 : -1;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void)status, (void)type, (void)place;
    return remove(path);
}

static int tear_down(void **state)
{
    (void)state;
    recorder_free(recorder);
    return nftw(folder, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}

static void capture(uint32_t first, uint32_t frames, uint32_t rate_hz)
{
    recorder_capture(recorder, ramp + first, ramp + first + 1, frames, rate_hz);
}

static void wait_for_messages(int count)
{
    for (int waited_ms = 0; messages.count < count && waited_ms < PATIENCE_MS; waited_ms++) {
        recorder_poll(recorder);
        clock_sleep_until(clock_now_ns() + NS_PER_MS);
    }
    assert_int_equal(messages.count, count);
}

/* Checks that the file holds an unbroken stretch of the ramp, and returns its length. */
static sf_count_t ramp_frames_in(const char *name, int rate_hz)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    SF_INFO info = {0};
    SNDFILE *file = sf_open(path, SFM_READ, &info);
    assert_non_null(file);
    assert_int_equal(info.samplerate, rate_hz);
    float frame[2], last_right = 0;
    for (sf_count_t i = 0; i < info.frames; i++) {
        assert_int_equal(sf_readf_float(file, frame, 1), 1);
        assert_true(frame[1] == frame[0] + 1 && (i == 0 || frame[0] == last_right));
        last_right = frame[1];
    }
    sf_close(file);
    return info.frames;
}

TEST(a_recording_holds_every_frame_between_its_start_and_its_stop)
{
    capture(0, 50, RATE_HZ);
    assert_true(recorder_start(recorder, "one", &fault));
    capture(50, 1, RATE_HZ);
    capture(51, 1000, RATE_HZ);
    recorder_stop(recorder);
    assert_null(recorder_path(recorder));
    assert_true(recorder_start(recorder, "two.wav", &fault));
    capture(1051, 7, RATE_HZ);
    recorder_stop(recorder);
    capture(1058, 300, RATE_HZ);
    wait_for_messages(2);
    assert_int_equal(ramp_frames_in("one.wav", RATE_HZ), 1001);
    assert_int_equal(ramp_frames_in("two.wav", RATE_HZ), 7);
}

TEST(a_path_a_taken_name_and_a_second_start_are_refused)
{
    static const char *const paths[] = {"../up", "/absolute", "a/b", ".."};
    for (size_t i = 0; i < COUNT_OF(paths); i++)
        assert_false(recorder_start(recorder, paths[i], &fault));
    assert_true(recorder_start(recorder, "take", &fault));
    assert_false(recorder_start(recorder, "other", &fault));
    assert_says(fault.text, "already recording");
    capture(0, 500, RATE_HZ);
    recorder_stop(recorder);
    assert_false(recorder_start(recorder, "take.wav", &fault));
    assert_says(fault.text, "exists already");
    wait_for_messages(1);
    assert_int_equal(ramp_frames_in("take.wav", RATE_HZ), 500);
}

TEST(unnamed_recordings_get_names_of_their_own_in_the_users_folder)
{
    recorder_free(recorder);
    setenv("XDG_DATA_HOME", folder, 1);
    recorder = recorder_new(NULL, RATE_HZ, &reporter);
    char names[3][PATH_MAX];
    for (int i = 0; i < 3; i++) {
        assert_true(recorder_start(recorder, i ? NULL : "", &fault));
        snprintf(names[i], sizeof names[i], "%s", recorder_path(recorder) + strlen(folder));
        assert_says(names[i], "/padloom/recordings/2");
        capture(0, i, RATE_HZ);
        recorder_stop(recorder);
    }
    wait_for_messages(3);
    for (int i = 0; i < 3; i++)
        assert_int_equal(ramp_frames_in(names[i], RATE_HZ), i);
}

TEST(a_new_rate_finishes_the_file_and_the_next_one_has_that_rate)
{
    assert_true(recorder_start(recorder, "old", &fault));
    capture(0, 700, RATE_HZ);
    capture(700, 700, 96000);
    wait_for_messages(1);
    assert_says(messages.text, "the sample rate changed");
    assert_true(recorder_start(recorder, "new", &fault));
    capture(1400, 300, 96000);
    recorder_stop(recorder);
    wait_for_messages(2);
    assert_int_equal(ramp_frames_in("old.wav", RATE_HZ), 700);
    assert_int_equal(ramp_frames_in("new.wav", 96000), 300);
}

TEST(an_overrun_is_reported_and_keeps_what_came_before)
{
    assert_true(recorder_start(recorder, "flood", &fault));
    capture(0, RAMP_FRAMES, RATE_HZ);
    capture(0, BLOCK_FRAMES, RATE_HZ);
    wait_for_messages(1);
    assert_says(messages.text, "could not keep up");
    assert_between(ramp_frames_in("flood.wav", RATE_HZ), RECORDING_BUFFER_S * RATE_HZ, RAMP_FRAMES);
}

TEST(a_freewheeling_recording_waits_for_the_disk)
{
    recorder_set_freewheeling(recorder, true);
    assert_true(recorder_start(recorder, "export", &fault));
    capture(0, RAMP_FRAMES, RATE_HZ);
    recorder_stop(recorder);
    wait_for_messages(1);
    assert_int_equal(ramp_frames_in("export.wav", RATE_HZ), RAMP_FRAMES);
}

static void play_ramp(void *worker)
{
    for (uint32_t first = 0; !worker_is_stopping(worker) && first + BLOCK_FRAMES < RAMP_FRAMES;
         first += BLOCK_FRAMES) {
        capture(first, BLOCK_FRAMES, RATE_HZ);
        clock_sleep_until(clock_now_ns() + NS_PER_MS);
    }
}

TEST(recordings_start_and_stop_between_the_blocks_of_a_running_thread)
{
    enum { TAKES = 6, TAKE_NS = 20 * NS_PER_MS };
    Worker audio = {0};
    assert_true(worker_start(&audio, "ramp", PRIORITY_NORMAL, play_ramp, &audio));
    char name[] = "0.wav";
    for (name[0] = '0'; name[0] < '0' + TAKES; name[0]++) {
        assert_true(recorder_start(recorder, name, &fault));
        clock_sleep_until(clock_now_ns() + TAKE_NS);
        recorder_stop(recorder);
        recorder_poll(recorder);
    }
    wait_for_messages(TAKES);
    worker_stop(&audio);
    for (name[0] = '0'; name[0] < '0' + TAKES; name[0]++)
        assert_int_equal(ramp_frames_in(name, RATE_HZ) % BLOCK_FRAMES, 0);
}

#define WITH_RECORDER(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void)
{
    for (size_t i = 0; i < COUNT_OF(ramp); i++)
        ramp[i] = (float)i;
    const struct CMUnitTest tests[] = {
        WITH_RECORDER(a_recording_holds_every_frame_between_its_start_and_its_stop),
        WITH_RECORDER(a_path_a_taken_name_and_a_second_start_are_refused),
        WITH_RECORDER(unnamed_recordings_get_names_of_their_own_in_the_users_folder),
        WITH_RECORDER(a_new_rate_finishes_the_file_and_the_next_one_has_that_rate),
        WITH_RECORDER(an_overrun_is_reported_and_keeps_what_came_before),
        WITH_RECORDER(a_freewheeling_recording_waits_for_the_disk),
        WITH_RECORDER(recordings_start_and_stop_between_the_blocks_of_a_running_thread),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
