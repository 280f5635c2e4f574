/* file_save_begin() does not serve here: a state is private, has a backup, and uses one fixed temporary name
 * under a lock, so that no number of kills leaves more than one behind. */
#include "service/state/store.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "formats/ini.h"

enum { PRIVATE_MODE = 0600, LONGEST_PATH = PATH_MAX - 32 };

static void name_beside(const StateStore *store, char name[PATH_MAX], const char *ending)
{
    snprintf(name, PATH_MAX, "%.*s%.24s", LONGEST_PATH, store->path, ending);
}

static bool name_files(StateStore *store, const char *path, const Reporter *reporter)
{
    struct stat status;
    bool is_link = lstat(path, &status) == 0 && S_ISLNK(status.st_mode);
    if (!is_link || !realpath(path, store->path))
        snprintf(store->path, sizeof store->path, "%s", path);
    size_t length = strlen(store->path);
    if (length == 0 || length > LONGEST_PATH || store->path[length - 1] == '/' ||
        (lstat(store->path, &status) == 0 && !S_ISREG(status.st_mode))) {
        report(reporter, path, 0,
               "cannot be used as the state: it must be an ordinary file, or a link to one");
        return false;
    }
    name_beside(store, store->backup, ".bak");
    name_beside(store, store->temporary, ".tmp");
    name_beside(store, store->lock, ".lock");
    char copy[PATH_MAX];
    snprintf(store->folder, sizeof store->folder, "%s", dirname(memcpy(copy, store->path, sizeof copy)));
    return true;
}

/* Returns 0, EWOULDBLOCK if another process has the state, or another errno. */
static int take_lock(StateStore *store)
{
    file_make_folder(store->folder, &silent_reporter);
    if (store->lock_fd < 0)
        store->lock_fd = open(store->lock, O_RDWR | O_CREAT | O_CLOEXEC, PRIVATE_MODE);
    return store->lock_fd >= 0 && flock(store->lock_fd, LOCK_EX | LOCK_NB) == 0 ? 0 : errno;
}

/* A temporary that is whole, with no file beside it, was one step from becoming that file. */
static void finish_killed_write(const StateStore *store, const BankFolders *banks)
{
    if (access(store->path, F_OK) != 0) {
        StateReading reading = state_text_read(store->temporary, banks);
        if (reading.verdict == STATE_INTACT)
            rename(store->temporary, store->path);
        state_reading_clear(&reading);
    }
    unlink(store->temporary);
}

static void choose_set_aside_name(StateStore *store)
{
    int number = 0;
    do {
        char ending[24];
        snprintf(ending, sizeof ending, ".damaged-%d", ++number);
        name_beside(store, store->set_aside, ending);
    } while (access(store->set_aside, F_OK) == 0);
}

static void fall_back(StateStore *store, const BankFolders *banks, StateReading *reading,
                      const Reporter *reporter)
{
    StateVerdict verdict = reading->verdict;
    report(reporter, NULL, 0, "%s", reading->cause.text);
    *reading = state_text_read(store->backup, banks);
    store->source = state_is_usable(reading) ? store->backup : NULL;
    if (*reading->cause.text && !store->source)
        report(reporter, NULL, 0, "%s", reading->cause.text);
    const char *instead = store->source ? "the last good copy is used" : "there is no good copy to use";
    if (verdict == STATE_LATER_FORMAT || reading->verdict == STATE_LATER_FORMAT) {
        store->is_frozen = true;
        report_warning(reporter, store->path, 0,
                       "this state is left alone, and changes will not be saved; %s", instead);
        return;
    }
    choose_set_aside_name(store);
    report_warning(reporter, store->path, 0, "this state is damaged, and %s set aside as %s; %s",
                   store->is_frozen ? "will be" : "is", store->set_aside, instead);
}

bool state_store_open(StateStore *store, const char *path, bool is_read_only, const BankFolders *banks,
                      StateReading *reading, const Reporter *reporter)
{
    *store = (StateStore){.is_frozen = is_read_only, .lock_fd = -1};
    *reading = (StateReading){0};
    if (!name_files(store, path, reporter))
        return false;
    int lock_error = is_read_only ? EROFS : take_lock(store);
    if (lock_error == EWOULDBLOCK) {
        report(reporter, path, 0, "another padloom is using this state; give each its own");
        return false;
    }
    if (lock_error == 0)
        finish_killed_write(store, banks);
    *reading = state_text_read(store->path, banks);
    if (state_is_usable(reading))
        store->source = store->path;
    else if (reading->verdict != STATE_MISSING)
        fall_back(store, banks, reading, reporter);
    if (reading->verdict == STATE_EDITED)
        report_notice(reporter, store->source, 0, "was changed outside Padloom, and is loaded as it is");
    return true;
}

void state_store_close(StateStore *store)
{
    if (store->lock_fd >= 0)
        close(store->lock_fd);
    store->lock_fd = -1;
}

static int write_temporary(const StateStore *store, const FileContents *text)
{
    unlink(store->temporary);
    int file = open(store->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, PRIVATE_MODE);
    if (file < 0)
        return errno;
    size_t done = 0;
    for (ssize_t count = 0; done < text->size; done += (size_t)count) {
        count = write(file, text->bytes + done, text->size - done);
        if (count < 0)
            break;
    }
    int error = done == text->size && fsync(file) == 0 ? 0 : errno;
    close(file);
    return error;
}

/* A second name costs no copy, and leaves the file in place. FAT has none, so there it is moved. */
static bool keep_old_file(const StateStore *store, const char *name)
{
    if (access(store->path, F_OK) != 0)
        return true;
    if (link(store->path, name) == 0)
        return true;
    if (errno == EEXIST && unlink(name) == 0 && link(store->path, name) == 0)
        return true;
    return rename(store->path, name) == 0;
}

static void sync_folder(const StateStore *store)
{
    int folder = open(store->folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder >= 0) {
        fsync(folder);
        close(folder);
    }
}

int state_store_write(StateStore *store, const FileContents *text)
{
    int error = text->size > INI_MAX_BYTES ? EFBIG : take_lock(store);
    if (error != 0)
        return error;
    error = write_temporary(store, text);
    if (error == 0 && (!keep_old_file(store, *store->set_aside ? store->set_aside : store->backup) ||
                       rename(store->temporary, store->path) != 0))
        error = errno;
    if (error != 0) {
        /* With the file already moved, the temporary is what the next start finds. */
        if (access(store->path, F_OK) == 0)
            unlink(store->temporary);
        return error;
    }
    *store->set_aside = '\0';
    sync_folder(store);
    return 0;
}
