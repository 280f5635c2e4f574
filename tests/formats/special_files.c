/* Reading and saving through links, pipes and devices. */
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/file.h"
#include "support/player.h"

enum { LIMIT_BYTES = 100, LATE_US = 100000, SLOW_US = 2300000, HANG_S = 10 };

static Messages said;
static const Reporter reporter = {keep_report, &said};

static bool holds(const char *path, const char *text)
{
    FileContents contents;
    bool ok = file_read(path, LIMIT_BYTES, &contents, &reporter) && strcmp(contents.bytes, text) == 0;
    free(contents.bytes);
    return ok;
}

static bool save_text(const char *path, const char *text)
{
    FileSave save;
    if (!file_save_begin(&save, path, &reporter))
        return false;
    fputs(text, save.stream);
    return file_save_commit(&save);
}

static const char *new_fifo(const char *name)
{
    const char *path = scratch_file(name, NULL);
    assert_int_equal(mkfifo(path, 0600), 0);
    alarm(HANG_S);
    return path;
}

static void assert_child_succeeds(pid_t child)
{
    int status = -1;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
}

TEST(the_limit_is_exact)
{
    const char *path = scratch_file("five", "12345");
    FileContents contents;
    assert_true(file_read(path, 5, &contents, &reporter));
    assert_int_equal(contents.size, 5);
    free(contents.bytes);
    assert_false(file_read(path, 4, &contents, &reporter));
    assert_says(said.text, "limit of 4 bytes");
}

TEST(a_save_through_a_dangling_link_makes_its_target)
{
    const char *link = scratch_file("links/first", NULL);
    assert_int_equal(symlink("second", link) | symlink("../made", scratch_file("links/second", NULL)), 0);
    assert_true(save_text(link, "new"));
    assert_true(holds(scratch_file("made", NULL), "new"));
}

TEST(a_loop_of_links_is_refused)
{
    const char *link = scratch_file("loop", NULL);
    assert_int_equal(symlink("loop", link), 0);
    assert_false(save_text(link, "new"));
    assert_says(said.text, "symbolic links");
}

/* As /dev/stdout is after `>> log`. */
TEST(a_redirected_descriptor_is_added_to_and_not_replaced)
{
    const char *log = scratch_file("log", "old ");
    int file = open(log, O_WRONLY | O_APPEND);
    char path[32];
    snprintf(path, sizeof path, "/dev/fd/%d", file);
    assert_true(save_text(path, "new"));
    assert_int_equal(write(file, "!", 1), 1);
    close(file);
    assert_true(holds(log, "old new!"));
}

TEST(an_abort_leaves_the_old_file_and_nothing_else)
{
    const char *path = scratch_file("aborted/kept", "old");
    FileSave save;
    assert_true(file_save_begin(&save, path, &reporter));
    fputs("new", save.stream);
    file_save_abort(&save);
    assert_true(holds(path, "old"));
    assert_int_equal(unlink(path), 0);
    assert_int_equal(rmdir(scratch_file("aborted", NULL)), 0);
}

TEST(either_end_of_a_fifo_may_come_late)
{
    for (int is_writer_late = 0; is_writer_late < 2; is_writer_late++) {
        const char *path = new_fifo(is_writer_late ? "late writer" : "late reader");
        pid_t child = fork();
        usleep((child == 0) == is_writer_late ? LATE_US : 0);
        if (child == 0)
            _exit(!save_text(path, "hello"));
        assert_true(holds(path, "hello"));
        assert_child_succeeds(child);
    }
}

static bool reads_from_a_slow_writer(void)
{
    int ends[2];
    if (pipe(ends) != 0)
        return false;
    if (fork() == 0) {
        usleep(SLOW_US);
        _exit(write(ends[1], "slow", 4) != 4);
    }
    close(ends[1]);
    char path[32];
    snprintf(path, sizeof path, "/dev/fd/%d", ends[0]);
    return holds(path, "slow");
}

/* In three processes, so that the waits overlap. */
TEST(a_pipe_is_given_up_only_with_nobody_at_the_other_end)
{
    const char *unread = new_fifo("unread");
    const char *unwritten = new_fifo("unwritten");
    pid_t saver = fork();
    if (saver == 0) {
        alarm(HANG_S);
        _exit(save_text(unread, "hello") || !strstr(said.text, "cannot write: nothing opened the pipe"));
    }
    pid_t patient_reader = fork();
    if (patient_reader == 0) {
        alarm(HANG_S);
        _exit(!reads_from_a_slow_writer());
    }
    assert_false(holds(unwritten, ""));
    assert_says(said.text, "cannot read: nothing opened the pipe's other end within 2 s");
    assert_child_succeeds(saver);
    assert_child_succeeds(patient_reader);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_limit_is_exact),
        cmocka_unit_test(a_save_through_a_dangling_link_makes_its_target),
        cmocka_unit_test(a_loop_of_links_is_refused),
        cmocka_unit_test(a_redirected_descriptor_is_added_to_and_not_replaced),
        cmocka_unit_test(an_abort_leaves_the_old_file_and_nothing_else),
        cmocka_unit_test(either_end_of_a_fifo_may_come_late),
        cmocka_unit_test(a_pipe_is_given_up_only_with_nobody_at_the_other_end),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
