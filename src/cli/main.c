#include <errno.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/report.h"
#include "base/spelling.h"
#include "cli/commands.h"
#include "padloom/padloom.h"

static const Command *const commands[] = {
    &play_command,    &desktop_command, &render_command, &check_command,  &params_command,
    &patches_command, &table_command,   &plot_command,   &import_command, &capture_command,
    &presets_command, &devices_command, &doctor_command, &bench_command,  NULL,
};

static char default_command[] = "play";

enum { MOST_TYPING_SLIPS = 2 };

static const Command *find_command(const char *name)
{
    for (const Command *const *command = commands; *command; command++)
        if (strcmp((*command)->name, name) == 0)
            return *command;
    return NULL;
}

static const char *nearest_command(const char *typed)
{
    const char *nearest = NULL;
    int fewest_slips = MOST_TYPING_SLIPS + 1;
    for (const Command *const *command = commands; *command; command++) {
        int slips = spelling_distance(typed, (*command)->name);
        if (slips < fewest_slips) {
            fewest_slips = slips;
            nearest = (*command)->name;
        }
    }
    return nearest;
}

static int refuse_command(const char *typed)
{
    const char *nearest = nearest_command(typed);
    if (nearest)
        report(NULL, "padloom", 0, "unknown command '%s'; did you mean '%s'?", typed, nearest);
    else
        report(NULL, "padloom", 0, "unknown command '%s'; 'padloom --help' lists them", typed);
    return EXIT_USAGE;
}

static void print_overview(void)
{
    printf("Usage: padloom [COMMAND] [OPTION]...\n\n"
           "A polyphonic PADsynth instrument. The default command is '%s'.\n\n"
           "Commands:\n",
           default_command);
    for (const Command *const *command = commands; *command; command++)
        printf("  %-9s %s\n", (*command)->name, (*command)->summary);
    printf("\n'padloom COMMAND --help' lists a command's options; 'padloom --version' gives the version.\n"
           "Exit status: 0 done, 1 bad input or failure, 2 bad usage.\n");
}

static bool is_help(const char *word)
{
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

static int run_command(int argc, char **argv)
{
    const Command *command = find_command(argv[0]);
    if (!command)
        return refuse_command(argv[0]);
    for (int i = 1; i < argc && strcmp(argv[i], "--") != 0; i++) {
        if (is_help(argv[i])) {
            printf("%s", command->usage);
            return EXIT_SUCCESS;
        }
    }
    return command->run(argc, argv);
}

static int dispatch(int argc, char **argv)
{
    if (argc > 1 && is_help(argv[1])) {
        print_overview();
        return EXIT_SUCCESS;
    }
    if (argc > 1 && strcmp(argv[1], "--version") == 0) {
        printf("padloom %s\n", padloom_version());
        return EXIT_SUCCESS;
    }
    if (argc > 1 && argv[1][0] != '-')
        return run_command(argc - 1, argv + 1);
    argv[0] = default_command;
    return run_command(argc, argv);
}

int main(int argc, char **argv)
{
    int status = dispatch(argc, argv);
    errno = 0;
    if (fflush(stdout) != 0 || ferror(stdout)) {
        report(NULL, "padloom", 0, "cannot write to standard output: %s", strerror(errno ? errno : EIO));
        return EXIT_FAILURE;
    }
    return status;
}
