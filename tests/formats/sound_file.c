#include <fcntl.h>
#include <signal.h>
#include <sndfile.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/file.h"
#include "formats/sound_file.h"
#include "support/player.h"

enum { CHANNELS = 2, FRAMES = 4, MAX_BYTES = 4096 };

static const float samples[CHANNELS * FRAMES] = {0, 0.5f, -0.25f, 0x1p-23f, 1, -1, 1.5f, -7};

static Messages said;
static const Reporter reporter = {keep_report, &said};

static bool write_sound(const char *path, size_t frames)
{
    SoundWriter *writer = sound_writer_open(path, RATE, CHANNELS, &reporter);
    if (!writer)
        return false;
    sound_writer_write(writer, samples, frames); /* A failure here must fail the finish too. */
    return sound_writer_finish(writer);
}

static void assert_round_trip(const char *name, int format, const float *expected)
{
    const char *path = scratch_file(name, NULL);
    assert_true(write_sound(path, FRAMES));
    SF_INFO info = {0};
    SNDFILE *file = sf_open(path, SFM_READ, &info);
    assert_non_null(file);
    assert_int_equal(info.format, format);
    assert_int_equal(info.samplerate, RATE);
    assert_int_equal(info.channels, CHANNELS);
    assert_int_equal(info.frames, FRAMES);
    float found[CHANNELS * FRAMES];
    assert_int_equal(sf_readf_float(file, found, FRAMES), FRAMES);
    assert_memory_equal(found, expected, sizeof found);
    sf_close(file);
}

static FileContents contents_of(const char *path)
{
    FileContents contents;
    assert_true(file_read(path, MAX_BYTES, &contents, NULL));
    return contents;
}

static void assert_is_untouched(const char *path)
{
    FileContents contents = contents_of(path);
    assert_string_equal(contents.bytes, "old");
    free(contents.bytes);
}

TEST(wav_keeps_every_float_and_flac_clips)
{
    assert_round_trip("a.WaV", SF_FORMAT_WAV | SF_FORMAT_FLOAT, samples);
    assert_round_trip("v1.2/plain", SF_FORMAT_WAV | SF_FORMAT_FLOAT, samples);
    const float top = 1 - 0x1p-23f;
    assert_round_trip("a.FLAC", SF_FORMAT_FLAC | SF_FORMAT_PCM_24,
                      (float[]){0, 0.5f, -0.25f, 0x1p-23f, top, -1, top, -1});
}

TEST(another_extension_is_refused)
{
    const char *path = scratch_file("a.mp3", "old");
    assert_false(write_sound(path, FRAMES));
    assert_says(said.text, ".wav or .flac");
    assert_is_untouched(path);
}

TEST(a_sound_of_no_length_is_still_a_sound_file)
{
    for (int is_flac = 0; is_flac < 2; is_flac++) {
        const char *path = scratch_file(is_flac ? "empty.flac" : "empty.wav", NULL);
        assert_true(write_sound(path, 0));
        SF_INFO info = {0};
        SNDFILE *file = sf_open(path, SFM_READ, &info);
        assert_non_null(file);
        assert_int_equal(sf_readf_float(file, (float[CHANNELS]){0}, 1), 0);
        sf_close(file);
    }
}

TEST(a_pipe_gets_the_same_bytes_as_a_file_with_no_time_stamp)
{
    const char *path = scratch_file("same.wav", NULL);
    assert_true(write_sound(path, FRAMES));
    FileContents file = contents_of(path);
    assert_null(memmem(file.bytes, file.size, "PEAK", 4));

    int ends[2];
    assert_int_equal(pipe2(ends, O_NONBLOCK), 0);
    char name[32];
    snprintf(name, sizeof name, "/dev/fd/%d", ends[1]);
    assert_true(write_sound(name, FRAMES));
    char piped[MAX_BYTES];
    assert_int_equal(read(ends[0], piped, sizeof piped), file.size);
    assert_memory_equal(piped, file.bytes, file.size);
    close(ends[0]);
    close(ends[1]);
    free(file.bytes);
}

/* FLAC writes its last block only on closing. */
TEST(running_out_of_room_at_any_byte_leaves_the_old_file)
{
    struct rlimit before;
    getrlimit(RLIMIT_FSIZE, &before);
    signal(SIGXFSZ, SIG_IGN);
    for (int is_flac = 0; is_flac < 2; is_flac++) {
        const char *name = is_flac ? "full.flac" : "full.wav";
        assert_true(write_sound(scratch_file(name, NULL), FRAMES));
        FileContents whole = contents_of(scratch_file(name, NULL));
        free(whole.bytes);
        const char *path = scratch_file(name, "old");
        for (size_t room = whole.size; room-- > 0;) {
            said.count = 0;
            setrlimit(RLIMIT_FSIZE, &(struct rlimit){room, before.rlim_max});
            bool is_saved = write_sound(path, FRAMES);
            setrlimit(RLIMIT_FSIZE, &before);
            assert_false(is_saved);
            assert_int_equal(said.count, 1);
            assert_says(said.text, "File too large");
            assert_is_untouched(path);
        }
    }
}

TEST(a_wav_file_past_4_gib_is_refused)
{
    const char *path = scratch_file("long.wav", "old");
    assert_false(write_sound(path, (1ULL << 32) / (CHANNELS * sizeof(float))));
    assert_says(said.text, "4 GiB");
    assert_is_untouched(path);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(wav_keeps_every_float_and_flac_clips),
        cmocka_unit_test(another_extension_is_refused),
        cmocka_unit_test(a_sound_of_no_length_is_still_a_sound_file),
        cmocka_unit_test(a_pipe_gets_the_same_bytes_as_a_file_with_no_time_stamp),
        cmocka_unit_test(running_out_of_room_at_any_byte_leaves_the_old_file),
        cmocka_unit_test(a_wav_file_past_4_gib_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
