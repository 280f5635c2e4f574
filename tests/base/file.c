#include <glob.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "support/player.h"

static void assert_holds(const char *path, const char *text)
{
    FileContents contents;
    assert_true(file_read(path, 100, &contents, NULL));
    assert_string_equal(contents.bytes, text);
    free(contents.bytes);
    glob_t litter;
    assert_int_equal(glob(scratch_file(".padloom*", NULL), 0, NULL, &litter), GLOB_NOMATCH);
}

TEST(a_save_follows_a_link_and_keeps_the_mode)
{
    const char *path = scratch_file("real.ini", "old");
    const char *link = scratch_file("link.ini", NULL);
    assert_int_equal(chmod(path, 0640) | symlink(path, link), 0);
    FileSave save;
    assert_true(file_save_begin(&save, link, NULL));
    fputs("new", save.stream);
    assert_true(file_save_commit(&save));
    assert_holds(path, "new");
    struct stat status;
    assert_int_equal(stat(path, &status), 0);
    assert_int_equal(status.st_mode & 0777, 0640);
}

TEST(a_save_that_runs_out_of_room_leaves_the_old_file)
{
    const char *path = scratch_file("kept.ini", "old");
    struct rlimit before;
    getrlimit(RLIMIT_FSIZE, &before);
    signal(SIGXFSZ, SIG_IGN);
    Messages said = {0};
    FileSave save;
    assert_true(file_save_begin(&save, path, &(Reporter){keep_report, &said}));
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){4, before.rlim_max});
    fputs("too long to fit", save.stream);
    bool is_saved = file_save_commit(&save);
    setrlimit(RLIMIT_FSIZE, &before);
    assert_false(is_saved);
    assert_int_equal(said.count, 1);
    assert_holds(path, "old");
}

TEST(an_extension_may_differ_only_in_letter_case)
{
    assert_true(file_has_extension("a.b/pad.INi", ".ini"));
    const char *const others[] = {"pad.ini_", "pad.ini-", "pad.ini ",  "pad.i-n_i", "pad. ini",
                                  "pad.in",   "pad.init", "pad.ini/a", "ini",       ""};
    for (size_t i = 0; i < sizeof others / sizeof *others; i++)
        if (file_has_extension(others[i], ".ini"))
            fail_msg("'%s' was taken for an INI file", others[i]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_save_follows_a_link_and_keeps_the_mode),
        cmocka_unit_test(a_save_that_runs_out_of_room_leaves_the_old_file),
        cmocka_unit_test(an_extension_may_differ_only_in_letter_case),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
