/* When the state is saved, on a clock that the test turns, and what is kept beside the setup. */
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/file.h"
#include "base/memory.h"
#include "service/state/state.h"
#include "support/test.h"

enum { PATIENCE_MS = 30000, QUIET_MS = 50 };

typedef struct {
    char folder[32], path[64];
    PadloomSynth *synth;
    PadloomState *state;
} Module;

static void open_state(Module *module)
{
    module->state = padloom_state_open(module->path, NULL);
    assert_non_null(module->state);
    padloom_state_follow(module->state, module->synth, false);
}

/* Polls at one instant until the file holds the words. */
static bool comes_to_hold(Module *module, const char *words, double now_s, int patience_ms)
{
    bool holds = false;
    for (int waited_ms = 0; !holds && waited_ms < patience_ms; waited_ms++) {
        state_poll(module->state, now_s);
        clock_sleep_until(clock_now_ns() + NS_PER_MS);
        FileContents file = {0};
        holds = access(module->path, F_OK) == 0 && file_read(module->path, 1 << 20, &file, NULL) &&
                strstr(file.bytes, words);
        free(file.bytes);
    }
    return holds;
}

static int set_up(void **user)
{
    Module *module = *user = calloc(1, sizeof *module);
    snprintf(module->folder, sizeof module->folder, "/tmp/padloom-state-XXXXXX");
    assert_non_null(mkdtemp(module->folder));
    snprintf(module->path, sizeof module->path, "%s/state.ini", module->folder);
    module->synth = padloom_new(PADLOOM_OFFLINE, 48000, 1);
    open_state(module);
    assert_true(comes_to_hold(module, "format", 0, PATIENCE_MS));
    return 0;
}

static int tear_down(void **user)
{
    Module *module = *user;
    padloom_state_close(module->state);
    padloom_free(module->synth);
    const char *endings[] = {"", ".bak", ".lock"};
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        char path[80];
        snprintf(path, sizeof path, "%s%s", module->path, endings[i]);
        unlink(path);
    }
    int result = rmdir(module->folder);
    free(module);
    return result;
}

static void change(Module *module, const char *name, double now_s)
{
    assert_true(padloom_set(module->synth, "patch/name", name));
    state_poll(module->state, now_s);
}

static void a_save_waits_for_changes_to_settle(void **user)
{
    change(*user, "Early", 100);
    change(*user, "Late", 101);
    assert_false(comes_to_hold(*user, "Late", 100.9 + STATE_SETTLE_S, QUIET_MS));
    assert_true(comes_to_hold(*user, "Late", 101 + STATE_SETTLE_S, PATIENCE_MS));
}

static void endless_change_is_saved_within_the_longest_wait(void **user)
{
    for (int second = 0; second < STATE_LONGEST_WAIT_S; second++)
        change(*user, second % 2 ? "Sweep up" : "Sweep down", 100 + second);
    assert_false(comes_to_hold(*user, "Sweep", 99.9 + STATE_LONGEST_WAIT_S, QUIET_MS));
    assert_true(comes_to_hold(*user, "Sweep", 100 + STATE_LONGEST_WAIT_S, PATIENCE_MS));
}

static void a_change_that_is_undone_writes_nothing(void **user)
{
    Module *module = *user;
    change(module, "Kept", 100);
    assert_true(comes_to_hold(module, "Kept", 200, PATIENCE_MS));
    struct stat before, after;
    assert_int_equal(stat(module->path, &before), 0);
    change(module, "Tried", 300);
    change(module, "Kept", 301);
    assert_false(comes_to_hold(module, "Tried", 400, QUIET_MS));
    padloom_state_close(module->state);
    module->state = NULL;
    assert_int_equal(stat(module->path, &after), 0);
    assert_true(before.st_ino == after.st_ino && before.st_mtim.tv_nsec == after.st_mtim.tv_nsec);
}

static void a_failed_save_is_tried_again_with_no_further_change(void **user)
{
    Module *module = *user;
    char obstacle[80];
    snprintf(obstacle, sizeof obstacle, "%s.tmp", module->path);
    assert_int_equal(mkdir(obstacle, 0700), 0);
    change(module, "Patient", 100);
    assert_false(comes_to_hold(module, "Patient", 110, 10 * QUIET_MS));
    assert_int_equal(rmdir(obstacle), 0);
    assert_false(comes_to_hold(module, "Patient", 111, QUIET_MS));
    assert_true(comes_to_hold(module, "Patient", 111 + STATE_LONGEST_WAIT_S, PATIENCE_MS));
}

static void a_note_comes_back_exactly_from_a_private_file(void **user)
{
    Module *module = *user;
    const char *secret = " a;b #c \"d\"\n# End of state.\n";
    assert_null(padloom_state_note(module->state, "token"));
    assert_true(padloom_state_set_note(module->state, "token", "replaced"));
    assert_true(comes_to_hold(module, "replaced", 0, PATIENCE_MS));
    assert_true(padloom_state_set_note(module->state, "token", secret));
    padloom_state_close(module->state);
    open_state(module);
    assert_string_equal(padloom_state_note(module->state, "token"), secret);
    assert_string_equal(padloom_state_setup_file(module->state), module->path);
    struct stat status;
    assert_int_equal(stat(module->path, &status), 0);
    assert_int_equal(status.st_mode & 0777, 0600);
}

#define MODULE_TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        MODULE_TEST(a_save_waits_for_changes_to_settle),
        MODULE_TEST(endless_change_is_saved_within_the_longest_wait),
        MODULE_TEST(a_change_that_is_undone_writes_nothing),
        MODULE_TEST(a_failed_save_is_tried_again_with_no_further_change),
        MODULE_TEST(a_note_comes_back_exactly_from_a_private_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
