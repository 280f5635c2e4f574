#include "cli/config.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/fault.h"
#include "base/file_path.h"
#include "base/memory.h"
#include "base/report.h"
#include "base/spelling.h"
#include "base/trim.h"

enum { WORD_BYTES = 64, MAX_FAULTS = 20 };

static const char flag_start[] = "\n  --";

/* A line of the usage text: `  --name PLACEHOLDER  help`. A switch has no placeholder. */
typedef struct {
    char name[WORD_BYTES], placeholder[WORD_BYTES];
    bool is_repeatable;
} Flag;

typedef struct {
    Config *config;
    const char *path;
    const Command *command;
    OptionTaker *take;
    void *options;
    const PadloomIniEntry *entries;
} Reading;

static Flag flag_on(const char *line)
{
    Flag flag = {0};
    size_t length = strcspn(line, " \n");
    const char *rest = line + length + (line[length] == ' ');
    const char *repeat = strstr(line, "may be repeated");
    snprintf(flag.name, sizeof flag.name, "%.*s", (int)length, line);
    snprintf(flag.placeholder, sizeof flag.placeholder, "%.*s", (int)strcspn(rest, " \n"), rest);
    flag.is_repeatable = repeat && repeat < line + strcspn(line, "\n");
    return flag;
}

static bool find_flag(const char *usage, const char *key, Flag *flag, Fault *fault)
{
    Flag nearest = {0};
    for (const char *line = usage; (line = strstr(line, flag_start));) {
        line += strlen(flag_start);
        *flag = flag_on(line);
        if (spelling_is_same(key, flag->name))
            return strcmp(flag->name, "config") != 0 ||
                   refuse(fault, "a configuration file cannot include another");
        if (!*nearest.name || spelling_distance(key, flag->name) < spelling_distance(key, nearest.name))
            nearest = *flag;
    }
    if (strchr(key, '/'))
        return refuse(fault, "unknown key '%s'; a parameter is given as 'set = %s=VALUE'", key, key);
    return refuse(fault, "unknown key '%s'; the nearest is '%s'", key, nearest.name);
}

static bool check_repeat(const Reading *reading, const PadloomIniEntry *entry, Fault *fault)
{
    for (const PadloomIniEntry *earlier = reading->entries; earlier < entry; earlier++)
        if (earlier->key && spelling_is_same(earlier->key, entry->key))
            return strcmp(earlier->value, entry->value) == 0 ||
                   refuse(fault, "%s was given another value on line %d; keep one", entry->key,
                          earlier->line);
    return true;
}

static bool read_switch(const PadloomIniEntry *entry, bool *is_on, Fault *fault)
{
    static const char *const words[] = {"no", "yes", "off", "on", "false", "true", "0", "1"};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        *is_on = i % 2;
        if (spelling_is_same(entry->value, words[i]))
            return true;
    }
    return refuse(fault, "%s takes yes or no, not '%s'", entry->key, entry->value);
}

static void keep_cause(void *fault, const PadloomReport *message)
{
    refuse(fault, "%s", message->cause);
}

/* Checks PATH=VALUE, which the synth would do later but without naming the line, and closes up any spaces
 * around its sign. */
static bool tidy_assignment(char *assignment, Fault *fault)
{
    char *sign = strchr(assignment, '=');
    if (!sign)
        return true; /* The flag's own reader refuses it. */
    *sign = '\0';
    const char *path = text_trim(assignment), *text = text_trim(sign + 1);
    if (!padloom_check_value(path, text, keep_cause, fault))
        return false;
    size_t length = strlen(path);
    memmove(assignment, path, length + 1);
    assignment[length] = '=';
    memmove(assignment + length + 1, text, strlen(text) + 1);
    return true;
}

/* A relative path starts from the file's folder. A patch or a setup is a path only if that finds a file. */
static char *make_word(const char *file, const Flag *flag, const char *value)
{
    const char *slash = strrchr(file, '/');
    bool may_be_name = strcmp(flag->name, "patch") == 0 || strcmp(flag->name, "setup") == 0;
    bool is_path =
        may_be_name || strcmp(flag->placeholder, "FILE") == 0 || strcmp(flag->placeholder, "DIR") == 0;
    bool is_relative = *value && *value != '/' && !file_path_is_from_home(value);
    int folder_length = is_path && slash && is_relative ? (int)(slash + 1 - file) : 0;
    char *word = NULL;
    if (asprintf(&word, "--%s%s%.*s%s", flag->name, *flag->placeholder ? "=" : "", folder_length, file,
                 *flag->placeholder ? value : "") < 0)
        return NULL;
    char *path = word + strlen("--=") + strlen(flag->name);
    if (may_be_name && !file_path_is_file(path))
        memmove(path, path + folder_length, strlen(value) + 1);
    return word;
}

/* A failure with no fault has been reported. */
static bool take_entry(Reading *reading, const PadloomIniEntry *entry, Fault *fault)
{
    const char *command = reading->command->name;
    if (!entry->key)
        return strcmp(entry->section, command) == 0 ||
               refuse(fault, "unknown section [%s]; the only one is [%s]", entry->section, command);
    Flag flag = {0};
    bool is_on = true;
    if (!find_flag(reading->command->usage, entry->key, &flag, fault) ||
        (!flag.is_repeatable && !check_repeat(reading, entry, fault)) ||
        (!*flag.placeholder && !read_switch(entry, &is_on, fault)))
        return false;
    if (!is_on)
        return true;

    Config *config = reading->config;
    bool has_room = memory_reserve(&config->words, &config->capacity, config->count + 1, sizeof(char *));
    char *words[] = {(char *)command, has_room ? make_word(reading->path, &flag, entry->value) : NULL};
    if (!words[1])
        return refuse(fault, "out of memory");
    config->words[config->count++] = words[1];
    if (strcmp(flag.placeholder, "PATH=VALUE") == 0 && !tidy_assignment(strchr(words[1], '=') + 1, fault))
        return false;
    Arguments arguments = arguments_begin(COUNT_OF(words), words);
    arguments.file = reading->path;
    arguments.line = entry->line;
    reading->take(reading->options, &arguments);
    return !arguments.failed;
}

bool config_is_likely(const PadloomIniEntry *entries, size_t count, const Command *command)
{
    /* A patch has a section of the name too, but no flag is among its keys. */
    size_t first = count > 0 && strcmp(entries[0].section, command->name) == 0;
    Flag flag;
    Fault fault;
    return first < count && entries[first].key &&
           find_flag(command->usage, entries[first].key, &flag, &fault);
}

static bool take_entries(void *user, const PadloomIniEntry *entries, size_t count)
{
    Reading *reading = user;
    reading->entries = entries;
    int faults = 0;
    for (size_t i = 0; i < count && faults < MAX_FAULTS; i++) {
        Fault fault = {""};
        if (take_entry(reading, &entries[i], &fault))
            continue;
        faults++;
        if (*fault.text)
            report(NULL, reading->path, entries[i].line, "%s", fault.text);
    }
    return faults == 0;
}

bool config_read(Config *config, const char *path, const Command *command, OptionTaker *take, void *options)
{
    return padloom_read_ini(path, take_entries, NULL, &(Reading){config, path, command, take, options, NULL});
}

void config_destroy(Config *config)
{
    for (size_t i = 0; i < config->count; i++)
        free(config->words[i]);
    free(config->words);
    *config = (Config){0};
}
