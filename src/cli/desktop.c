/* What the desktop's menu starts. There is no terminal to press Ctrl-C in, and a browser does not tell when
 * it closes, so a later start reaches the running one by a signal. A lock tells which process that is. */
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/folders.h"
#include "base/memory.h"
#include "cli/commands.h"
#include "cli/options.h"
#include "cli/window.h"

/* Where a launcher has closed a standard stream, the next file opened would take its place. */
static void fill_standard_streams(void)
{
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
        if (fcntl(stream, F_GETFD) < 0 && open("/dev/null", O_RDWR) < 0)
            return;
}

static int open_lock(void)
{
    const char *runtime = getenv("XDG_RUNTIME_DIR");
    char *folder = runtime && *runtime == '/' ? strdup(runtime) : user_folder("");
    char path[PATH_MAX];
    bool has_path = folder && file_make_folder(folder, &silent_reporter) &&
                    snprintf(path, sizeof path, "%s/padloom-desktop.lock", folder) < PATH_MAX;
    free(folder);
    return has_path ? open(path, O_RDWR | O_CREAT | O_CLOEXEC, S_IRUSR | S_IWUSR) : -1;
}

/* False if no process that we can reach holds the lock. */
static bool signal_holder(int lock, int signal_number)
{
    struct flock holder = {.l_type = F_WRLCK};
    return fcntl(lock, F_GETLK, &holder) == 0 && holder.l_type != F_UNLCK && holder.l_pid > 0 &&
           kill(holder.l_pid, signal_number) == 0;
}

static void request_window(int signal_number)
{
    (void)signal_number;
    program_window_request();
}

/* The user's own options come last, so they win. */
static int play(int argc, char **argv)
{
    char *state = user_folder("state.ini");
    const char *first[] = {"play", "--window", "--state", state};
    size_t first_count = state ? COUNT_OF(first) : COUNT_OF(first) - 2;
    char **words = calloc(first_count + (size_t)argc, sizeof *words);
    int status = EXIT_FAILURE;
    if (!state)
        report_warning(NULL, "padloom", 0, "edits will not be kept: neither XDG_DATA_HOME nor HOME is set");
    if (words) {
        memcpy(words, first, first_count * sizeof *words);
        memcpy(words + first_count, argv + 1, (size_t)(argc - 1) * sizeof *words);
        status = play_command.run((int)first_count + argc - 1, words);
    } else {
        report(NULL, "padloom", 0, "out of memory");
    }
    free(words);
    free(state);
    return status;
}

static int quit(int argc, char **argv)
{
    bool is_asked = false;
    Arguments arguments = arguments_begin(argc, argv);
    while (arguments_remain(&arguments))
        if (!arguments_take_flag(&arguments, "--quit", &is_asked))
            arguments_reject(&arguments);
    if (arguments.failed)
        return EXIT_USAGE;
    if (!signal_holder(open_lock(), SIGTERM))
        report_notice(NULL, NULL, 0, "Padloom is not running from the desktop.");
    return EXIT_SUCCESS;
}

/* The lock lasts as long as the process. Where there can be none, Padloom still plays. */
static int run(int argc, char **argv)
{
    fill_standard_streams();
    if (argc > 1 && strcmp(argv[1], "--quit") == 0)
        return quit(argc, argv);
    sigaction(SIGUSR1, &(struct sigaction){.sa_handler = request_window, .sa_flags = SA_RESTART}, NULL);
    int lock = open_lock();
    if (fcntl(lock, F_SETLK, &(struct flock){.l_type = F_WRLCK}) == 0 || !signal_holder(lock, SIGUSR1))
        return play(argc, argv);
    report_notice(NULL, NULL, 0, "Padloom is already running, and will show its panel.%s",
                  argc > 1 ? " The options were not applied." : "");
    return EXIT_SUCCESS;
}

const Command desktop_command = {
    .name = "desktop",
    .summary = "Play in a window and keep your edits, as the menu entry does",
    .usage = "Usage: padloom desktop [OPTION]...\n\n"
             "Plays with the front panel in a window, or else in your browser, and keeps the whole\n"
             "setup in $XDG_DATA_HOME/padloom/state.ini. Starting it again shows the panel of the one\n"
             "that is running. It also takes the options of 'padloom play'.\n\n"
             "  --quit             end the one that is running\n",
    .run = run,
};
