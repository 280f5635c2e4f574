/* What padloom/tools.h offers a host beyond what the commands use. */
#include <stdlib.h>
#include <unistd.h>

#include "padloom/tools.h"
#include "support/test.h"

static char folder[] = "/tmp/padloom-tools-XXXXXX";
static Messages messages;

static void write_file(const char *path, const char *bytes, size_t size)
{
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    assert_int_equal(fwrite(bytes, 1, size, file), size);
    assert_int_equal(fclose(file), 0);
}

static PadloomSynth *new_synth(PadloomMode mode)
{
    PadloomSynth *synth = padloom_new(mode, 48000, 1);
    padloom_set_report_handler(synth, keep_report, &messages);
    assert_true(padloom_set(synth, "pad/table_size", "4096"));
    return synth;
}

/* Renders half a second of silence. Returns whether a file came of it. */
static bool render(PadloomMode mode, const PadloomRenderOptions *options)
{
    static const char bytes[] = "MThd\0\0\0\6\0\0\0\1\0\x60MTrk\0\0\0\4\x60\xFF\x2F\0";
    write_file("song.mid", bytes, sizeof bytes - 1);
    PadloomSong *song = padloom_song_load("song.mid", keep_report, &messages);
    unlink("song.mid");
    assert_non_null(song);
    PadloomSynth *synth = new_synth(mode);
    bool ok = padloom_render_song(synth, song, "out.wav", options);
    padloom_free(synth);
    padloom_song_free(song);
    assert_int_equal(unlink("out.wav") == 0, ok);
    return ok;
}

static bool stop_halfway(void *last, double share)
{
    *(double *)last = share;
    return share < 0.5;
}

TEST(a_cancelled_render_writes_nothing)
{
    double share = 0;
    PadloomRenderOptions options = {.size = sizeof options, .progress = stop_halfway, .user = &share};
    assert_false(render(PADLOOM_OFFLINE, &options));
    assert_between(share, 0.5, 0.55);
    assert_says(messages.text, "out.wav: interrupted");
}

TEST(options_past_the_callers_size_are_defaults)
{
    double share = 0;
    PadloomRenderOptions options = {
        .size = offsetof(PadloomRenderOptions, progress), .progress = stop_halfway, .user = &share};
    assert_true(render(PADLOOM_OFFLINE, &options));
    assert_true(render(PADLOOM_OFFLINE, NULL));
}

TEST(a_render_that_cannot_be_done_is_refused)
{
    assert_false(render(PADLOOM_LIVE, NULL));
    assert_says(messages.text, "offline");
    PadloomRenderOptions options = {.size = sizeof options, .block_frames = PADLOOM_MAX_BLOCK_FRAMES + 1};
    assert_false(render(PADLOOM_OFFLINE, &options));
    assert_says(messages.text, "block");
    options = (PadloomRenderOptions){.size = sizeof options, .has_fixed_tail = true, .tail_s = -1};
    assert_false(render(PADLOOM_OFFLINE, &options));
    assert_says(messages.text, "tail");
}

TEST(faults_in_any_kind_of_file_reach_the_handler)
{
    static const char *const names[] = {"bad.ini", "bad.mid", "bad.scl", "bad.kbm", "bad.xiz"};
    PadloomCheckOptions checking = {.size = sizeof checking, .handler = keep_report, .user = &messages};
    PadloomImportOptions importing = {.size = sizeof importing, .handler = keep_report, .user = &messages};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        write_file(names[i], "?\n?\n", 4);
        assert_false(padloom_check_file(names[i], &checking, NULL, 0));
        assert_says(messages.text, names[i]);
        messages = (Messages){0};
        assert_false(padloom_import(names[i], "out.ini", &importing));
        assert_says(messages.text, names[i]);
        unlink(names[i]);
    }
}

TEST(exports_refuse_what_is_not_there)
{
    PadloomSynth *synth = new_synth(PADLOOM_OFFLINE);
    assert_null(padloom_plot(synth, 17, 1, 60));
    assert_says(messages.text, "no part 17");
    assert_null(padloom_plot(synth, 1, 0, 60));
    assert_says(messages.text, "no layer 0");
    assert_null(padloom_plot(synth, 1, 1, 128));
    assert_says(messages.text, "no key 128");
    assert_true(padloom_set(synth, "layer/1/source", "sub"));
    assert_null(padloom_export_tables(synth, 1, "out", NULL));
    assert_says(messages.text, "no pad layer");
    padloom_free(synth);
}

static bool take_one(void *voices, const PadloomMeasurement *measurement)
{
    assert_string_equal(measurement->key, "voices");
    *(double *)voices = measurement->value;
    return false;
}

TEST(a_benchmark_can_be_cancelled)
{
    PadloomSynth *synth = new_synth(PADLOOM_LIVE);
    double voices = 0;
    PadloomBenchOptions options = {.size = sizeof options, .keys = 2, .block_frames = 1};
    assert_false(padloom_bench(synth, &options, take_one, &voices));
    assert_near(voices, 2, 0);
    padloom_free(synth);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_cancelled_render_writes_nothing),
        cmocka_unit_test(options_past_the_callers_size_are_defaults),
        cmocka_unit_test(a_render_that_cannot_be_done_is_refused),
        cmocka_unit_test(faults_in_any_kind_of_file_reach_the_handler),
        cmocka_unit_test(exports_refuse_what_is_not_there),
        cmocka_unit_test(a_benchmark_can_be_cancelled),
    };
    if (!mkdtemp(folder) || chdir(folder) != 0)
        return EXIT_FAILURE;
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    return rmdir(folder) == 0 ? failures : EXIT_FAILURE;
}
