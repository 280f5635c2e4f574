#include "base/file_path.h"

#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    struct passwd entry;
    char strings[4 * PATH_MAX];
} Account;

/* The folder that the `~` or `~user` at the start of a path stands for, or NULL. */
static const char *home_of(const char *path, Account *account)
{
    char user[NAME_MAX + 1];
    snprintf(user, sizeof user, "%.*s", (int)strcspn(path + 1, "/"), path + 1);
    const char *home = getenv("HOME");
    if (!*user && home && *home)
        return home;
    struct passwd *found = NULL;
    if (*user)
        getpwnam_r(user, &account->entry, account->strings, sizeof account->strings, &found);
    else
        getpwuid_r(getuid(), &account->entry, account->strings, sizeof account->strings, &found);
    return found ? found->pw_dir : NULL;
}

bool file_path_is_from_home(const char *path)
{
    Account account;
    return *path == '~' && (!path[1] || path[1] == '/' || home_of(path, &account));
}

const char *file_path_resolve(const char *path, const char *beside, char whole[PATH_MAX])
{
    Account account;
    const char *slash = beside && *path != '/' ? strrchr(beside, '/') : NULL;
    const char *start = slash ? beside : "";
    size_t length = slash ? (size_t)(slash + 1 - beside) : 0;
    *whole = '\0';
    if (file_path_is_from_home(path)) {
        start = home_of(path, &account);
        if (!start)
            return "cannot expand ~ without a home folder; set HOME";
        length = strlen(start);
        path += strcspn(path, "/");
    }
    return snprintf(whole, PATH_MAX, "%.*s%s", (int)length, start, path) < PATH_MAX ? NULL
                                                                                    : "the path is too long";
}

bool file_path_is_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && !S_ISDIR(status.st_mode);
}

bool file_path_is_same_file(const char *a, const char *b)
{
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && S_ISREG(first.st_mode) &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

bool file_path_join(const char *folder, const char *file_name, char path[PATH_MAX])
{
    return snprintf(path, PATH_MAX, "%s/%s", folder, file_name) < PATH_MAX;
}

const char *file_path_last_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}
