#include "control/library/installed.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/folders.h"

enum { MAX_ROOTS = 64 };

typedef struct {
    RootVisitor *visit;
    void *user;
    const char *program;
    struct {
        dev_t device;
        ino_t inode;
    } seen[MAX_ROOTS];
    size_t seen_count;
    bool has_stopped;
} Roots;

static void visit_root(Roots *roots, const char *path)
{
    struct stat status;
    if (roots->has_stopped || roots->seen_count == MAX_ROOTS || stat(path, &status) != 0)
        return;
    for (size_t i = 0; i < roots->seen_count; i++)
        if (roots->seen[i].device == status.st_dev && roots->seen[i].inode == status.st_ino)
            return;
    roots->seen[roots->seen_count].device = status.st_dev;
    roots->seen[roots->seen_count++].inode = status.st_ino;
    roots->has_stopped = !roots->visit(roots->user, roots->program, path);
}

/* The XDG rules have a relative path ignored. */
static void visit_under(Roots *roots, const char *base, size_t length, const char *between)
{
    char path[PATH_MAX];
    if (*base == '/' &&
        snprintf(path, sizeof path, "%.*s/%s%s/banks", (int)length, base, between, roots->program) < PATH_MAX)
        visit_root(roots, path);
}

static void visit_program(Roots *roots, const char *data_home)
{
    if (data_home) {
        visit_under(roots, data_home, strlen(data_home), "");
        /* Yoshimi copies the banks that it finds to here, and its users save into the copies. */
        visit_under(roots, data_home, strlen(data_home), "yoshimi/found/");
    }
    const char *list = getenv("XDG_DATA_DIRS");
    for (list = list && *list ? list : "/usr/local/share:/usr/share"; *list; list += *list == ':') {
        size_t length = strcspn(list, ":");
        visit_under(roots, list, length, "");
        list += length;
    }
}

void installed_visit_roots(RootVisitor *visit, void *user)
{
    Roots roots = {visit, user, .program = "zynaddsubfx"};
    const char *home = getenv("HOME");
    char path[PATH_MAX];
    if (home && *home && snprintf(path, sizeof path, "%s/banks", home) < PATH_MAX)
        visit_root(&roots, path);
    char *data_home = user_data_home();
    visit_program(&roots, data_home);
    roots.program = "yoshimi";
    visit_program(&roots, data_home);
    free(data_home);
}
