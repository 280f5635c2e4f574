#include "plugin/window/launcher.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/memory.h"

enum { LONGEST_EXIT_MS = 1000 };

/* Hosts such as Ardour point these at their own libraries, which would break another program. */
static bool is_hosts_own(const char *variable)
{
    static const char *const prefixes[] = {"LD_LIBRARY_PATH=", "LD_PRELOAD=", "GTK_PATH=", "GTK_MODULES="};
    for (size_t i = 0; i < COUNT_OF(prefixes); i++)
        if (strncmp(variable, prefixes[i], strlen(prefixes[i])) == 0)
            return true;
    return false;
}

static char **new_environment(void)
{
    size_t count = 0, kept = 0;
    while (environ && environ[count])
        count++;
    char **variables = calloc(count + 1, sizeof *variables);
    for (size_t i = 0; variables && i < count; i++)
        if (!is_hosts_own(environ[i]))
            variables[kept++] = environ[i];
    return variables;
}

/* The child inherits none of our devices, blocked signals or real-time priority. Returns an errno value. */
static int spawn(pid_t *process, const char *const *words, int input)
{
    char **variables = new_environment();
    if (!variables)
        return ENOMEM;
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    if (input >= 0)
        posix_spawn_file_actions_adddup2(&files, input, STDIN_FILENO);
#if defined(__GLIBC__) && __GLIBC_MINOR__ >= 34
    posix_spawn_file_actions_addclosefrom_np(&files, STDERR_FILENO + 1);
#endif
    posix_spawnattr_t attributes;
    sigset_t none;
    sigemptyset(&none);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setschedpolicy(&attributes, SCHED_OTHER);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSCHEDULER);
    int cause = posix_spawn(process, words[0], &files, &attributes, (char *const *)words, variables);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
    free(variables);
    return cause;
}

/* Returns the status, or 0 if the host has reaped the child itself. */
static int reap(pid_t process)
{
    int status = 0;
    while (waitpid(process, &status, 0) < 0 && errno == EINTR)
        continue;
    return status;
}

static void find_helper(const char *folder, char path[PATH_MAX])
{
    const char *named = getenv("PADLOOM_WINDOW");
    if (named) {
        snprintf(path, PATH_MAX, "%s", named);
        return;
    }
    if (folder)
        snprintf(path, PATH_MAX, "%s/padloom-window", folder);
    if (!folder || access(path, X_OK) != 0)
        snprintf(path, PATH_MAX, PADLOOM_WINDOW_FOLDER "/padloom-window");
}

bool window_open(PanelWindow *window, const PanelWindowOptions *options, Fault *fault)
{
    char helper[PATH_MAX], parent[32], size[32];
    find_helper(options->folder, helper);
    snprintf(parent, sizeof parent, "%" PRIuPTR, options->parent);
    snprintf(size, sizeof size, "%dx%d", WINDOW_WIDTH, WINDOW_HEIGHT);
    const char *words[] = {helper, parent, size, options->title ? options->title : "Padloom", NULL};
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return refuse(fault, "cannot open a window: %s", strerror(errno));
    send(ends[0], options->url, strlen(options->url), MSG_NOSIGNAL);
    send(ends[0], "\n", 1, MSG_NOSIGNAL);
    *window = (PanelWindow){.line = ends[0]};
    int cause = spawn(&window->process, words, ends[1]);
    close(ends[1]);
    if (cause == 0)
        return true;
    close(ends[0]);
    *window = (PanelWindow){0};
    return refuse(fault, "cannot open a window: %s: %s%s", helper, strerror(cause),
                  cause == ENOENT ? "; install padloom-window" : "");
}

static bool has_ended(const PanelWindow *window, int wait_ms)
{
    return poll(&(struct pollfd){.fd = window->line, .events = POLLIN}, 1, wait_ms) > 0;
}

bool window_is_open(const PanelWindow *window)
{
    return window->process > 0 && !has_ended(window, 0);
}

void window_raise(const PanelWindow *window)
{
    send(window->line, "\n", 1, MSG_NOSIGNAL | MSG_DONTWAIT);
}

bool window_close(PanelWindow *window)
{
    if (window->process <= 0)
        return true;
    shutdown(window->line, SHUT_WR);
    if (!has_ended(window, LONGEST_EXIT_MS))
        kill(window->process, SIGKILL);
    int status = reap(window->process);
    close(window->line);
    *window = (PanelWindow){0};
    return status == 0;
}

static bool write_page(BrowserPage *page, const char *url)
{
    static const char extension[] = ".html";
    const char *folder = getenv("XDG_RUNTIME_DIR");
    if (asprintf(&page->path, "%s/padloom-XXXXXX%s", folder && *folder == '/' ? folder : "/tmp", extension) <
        0) {
        page->path = NULL;
        return false;
    }
    int file = mkostemps(page->path, sizeof extension - 1, O_CLOEXEC);
    bool ok = file >= 0 && dprintf(file,
                                   "<!doctype html><meta http-equiv=\"refresh\" content=\"0; url=%s\">"
                                   "<title>Padloom</title><a href=\"%s\">Open the panel</a>\n",
                                   url, url) > 0;
    return file >= 0 && close(file) == 0 && ok;
}

/* xdg-open may last as long as the browser does, so a shell leaves it in the background. */
bool browser_open(BrowserPage *page, const char *url, Fault *fault)
{
    if (!page->path && !write_page(page, url)) {
        refuse(fault, "cannot write a page for the browser: %s", strerror(errno));
        browser_remove_page(page);
        return false;
    }
    const char *words[] = {"/bin/sh", "-c", "command -v xdg-open >/dev/null && { xdg-open \"$0\" & }",
                           page->path, NULL};
    pid_t shell = 0;
    return (spawn(&shell, words, -1) == 0 && reap(shell) == 0) ||
           refuse(fault, "cannot open a browser without xdg-open; open %s in one", page->path);
}

void browser_remove_page(BrowserPage *page)
{
    if (page->path)
        unlink(page->path);
    free(page->path);
    page->path = NULL;
}
