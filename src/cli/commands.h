/* The program's commands: one file each, and one row in main.c. Main thread. */
#pragma once

/* The third exit status, beside EXIT_SUCCESS and EXIT_FAILURE (bad input, or a failure). */
enum { EXIT_USAGE = 2 };

typedef struct {
    const char *name;
    const char *summary; /* One line for `padloom --help`. */
    const char *usage;   /* All of `padloom NAME --help`. */
    /* argv[0] is the command's name. Returns the exit status. */
    int (*run)(int argc, char **argv);
} Command;

extern const Command play_command;
extern const Command desktop_command;
extern const Command devices_command;
extern const Command doctor_command;
extern const Command render_command;
extern const Command check_command;
extern const Command params_command;
extern const Command bench_command;
extern const Command table_command;
extern const Command plot_command;
extern const Command patches_command;
extern const Command import_command;
extern const Command capture_command;
extern const Command presets_command;
