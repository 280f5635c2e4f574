#include "cli/options.h"

#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/file_path.h"
#include "base/memory.h"
#include "base/report.h"
#include "padloom/tools.h"

enum { CAUSE_BYTES = 512 };

static const char default_patch[] = "default";

Arguments arguments_begin(int argc, char **argv)
{
    return (Arguments){.words = argv, .count = argc, .next = 1};
}

bool arguments_remain(Arguments *arguments)
{
    if (!arguments->options_ended && arguments->next < arguments->count &&
        strcmp(arguments->words[arguments->next], "--") == 0) {
        arguments->options_ended = true;
        arguments->next++;
    }
    return !arguments->failed && arguments->next < arguments->count;
}

void arguments_fail(Arguments *arguments, const char *format, ...)
{
    if (arguments->failed)
        return;
    arguments->failed = true;
    char cause[CAUSE_BYTES];
    va_list values;
    va_start(values, format);
    vsnprintf(cause, sizeof cause, format, values);
    va_end(values);
    report(NULL, arguments->file ? arguments->file : "padloom", arguments->line,
           "%s (see 'padloom %s --help')", cause, arguments->words[0]);
}

static bool next_is_option(const Arguments *arguments)
{
    const char *word = arguments->words[arguments->next];
    return !arguments->options_ended && word[0] == '-' && word[1] != '\0';
}

/* If the next word is the option, takes it and returns what follows the name: "" or "=VALUE". */
static const char *take_name(Arguments *arguments, const char *name)
{
    const char *word = arguments->words[arguments->next];
    size_t length = strlen(name);
    if (!next_is_option(arguments) || strncmp(word, name, length) != 0)
        return NULL;
    if (word[length] != '\0' && word[length] != '=')
        return NULL;
    arguments->next++;
    return word + length;
}

bool arguments_take_flag(Arguments *arguments, const char *name, bool *value)
{
    const char *rest = take_name(arguments, name);
    if (!rest)
        return false;
    if (*rest)
        arguments_fail(arguments, "%s takes no value", name);
    *value = true;
    return true;
}

static bool take_as_typed(Arguments *arguments, const char *name, const char **value)
{
    const char *rest = take_name(arguments, name);
    if (!rest)
        return false;
    if (*rest)
        *value = rest + 1;
    else
        *value = arguments->next < arguments->count ? arguments->words[arguments->next++] : "";
    if (**value == '\0')
        arguments_fail(arguments, "%s needs a value", name);
    return true;
}

/* The result lasts as long as the program, as its other arguments do. */
static const char *expand_home(Arguments *arguments, const char *name, const char *path)
{
    static WordList expanded;
    char whole[PATH_MAX];
    const char *cause = file_path_resolve(path, NULL, whole);
    bool has_room = memory_reserve(&expanded.words, &expanded.capacity, expanded.count + 1, sizeof path);
    const char *copy = has_room && !cause ? strdup(whole) : NULL;
    if (copy)
        return expanded.words[expanded.count++] = copy;
    arguments_fail(arguments, "%s: %s", name, cause ? cause : "out of memory");
    return path;
}

bool arguments_take_text(Arguments *arguments, const char *name, const char **value)
{
    if (!take_as_typed(arguments, name, value))
        return false;
    arguments->as_typed = *value;
    if (file_path_is_from_home(*value))
        *value = expand_home(arguments, name, *value);
    return true;
}

static bool has_only(const char *text, const char *characters)
{
    return text[strspn(text, characters)] == '\0';
}

bool arguments_take_integer(Arguments *arguments, const char *name, uint64_t low, uint64_t high,
                            uint64_t *value)
{
    const char *text = NULL;
    if (!arguments_take_text(arguments, name, &text))
        return false;
    errno = 0;
    uint64_t number = strtoull(text, NULL, 10);
    if (has_only(text, "0123456789") && errno == 0 && number >= low && number <= high)
        *value = number;
    else
        arguments_fail(arguments, "%s takes a whole number from %" PRIu64 " to %" PRIu64 ", not '%s'", name,
                       low, high, text);
    return true;
}

bool arguments_take_number(Arguments *arguments, const char *name, double low, double high, double *value)
{
    const char *text = NULL;
    if (!arguments_take_text(arguments, name, &text))
        return false;
    char *end = NULL;
    double number = strtod(text, &end); /* The program never leaves the C locale. */
    if (has_only(text, "0123456789+-.eE") && *end == '\0' && number >= low && number <= high)
        *value = number;
    else
        arguments_fail(arguments, "%s takes a number from %g to %g, not '%s'", name, low, high, text);
    return true;
}

bool arguments_take_operand(Arguments *arguments, const char **value)
{
    if (next_is_option(arguments))
        return false;
    *value = arguments->words[arguments->next++];
    return true;
}

void arguments_reject(Arguments *arguments)
{
    arguments_fail(arguments, "%s '%s'", next_is_option(arguments) ? "unknown option" : "unexpected argument",
                   arguments->words[arguments->next]);
}

static bool take_repeatable(Arguments *arguments, const char *name, WordList *list)
{
    const char *word = NULL;
    if (!arguments_take_text(arguments, name, &word))
        return false;
    if (strcmp(name, "--set") == 0 && (word[0] == '=' || !strchr(word, '=')))
        arguments_fail(arguments, "--set takes PATH=VALUE, not '%s'", word);
    else if (memory_reserve(&list->words, &list->capacity, list->count + 1, sizeof word))
        list->words[list->count++] = word;
    else
        arguments_fail(arguments, "out of memory");
    return true;
}

static bool take_uint32(Arguments *arguments, const char *name, uint32_t low, uint32_t high, uint32_t *value)
{
    uint64_t wide = *value;
    bool taken = arguments_take_integer(arguments, name, low, high, &wide);
    *value = (uint32_t)wide;
    return taken;
}

bool synth_options_take(SynthOptions *options, Arguments *arguments)
{
    /* These three may be names, and are expanded when they are looked for. */
    return take_as_typed(arguments, "--patch", &options->patch) ||
           take_as_typed(arguments, "--setup", &options->setup) ||
           take_as_typed(arguments, "--setlist", &options->setlist) ||
           take_repeatable(arguments, "--set", &options->sets) ||
           take_repeatable(arguments, "--bank", &options->banks) ||
           arguments_take_text(arguments, "--scl", &options->scale) ||
           arguments_take_text(arguments, "--kbm", &options->key_map) ||
           take_uint32(arguments, "--rate", PADLOOM_MIN_RATE_HZ, PADLOOM_MAX_RATE_HZ, &options->rate_hz) ||
           take_uint32(arguments, "--block", 1, PADLOOM_MAX_BLOCK_FRAMES, &options->block_frames);
}

static bool apply_set(PadloomSynth *synth, const char *set)
{
    size_t path_length = strcspn(set, "=");
    char *path = strndup(set, path_length);
    if (!path) {
        report(NULL, "padloom", 0, "out of memory");
        return false;
    }
    bool applied = padloom_set(synth, path, set + path_length + 1);
    free(path);
    return applied;
}

bool synth_options_apply(const SynthOptions *options, PadloomSynth *synth)
{
    for (size_t i = 0; i < options->banks.count; i++)
        if (!padloom_add_bank(synth, options->banks.words[i]))
            return false;
    if (options->setup && !padloom_load_setup(synth, options->setup))
        return false;
    if (options->setup && !options->is_setup_a_state)
        padloom_check_loaded(synth, 0, options->setup);
    const char *patch = options->patch || options->setup ? options->patch : default_patch;
    if (patch && !padloom_load_patch(synth, 1, patch))
        return false;
    if (patch)
        padloom_check_loaded(synth, 1, patch);
    if ((options->scale && !padloom_load_scale(synth, options->scale)) ||
        (options->key_map && !padloom_load_key_map(synth, options->key_map)) ||
        (options->setlist && !padloom_load_setlist(synth, options->setlist)))
        return false;
    for (size_t i = 0; i < options->sets.count; i++)
        if (!apply_set(synth, options->sets.words[i]))
            return false;
    return true;
}

PadloomSynth *synth_options_new_empty(const SynthOptions *options, PadloomMode mode, uint64_t seed)
{
    PadloomSynth *synth = padloom_new(mode, options->rate_hz ? options->rate_hz : DEFAULT_RATE_HZ, seed);
    if (synth)
        padloom_set_report_handler(synth, options->reporter.handler, options->reporter.user);
    else
        report(NULL, "padloom", 0, "out of memory");
    return synth;
}

PadloomSynth *synth_options_new_synth(const SynthOptions *options, PadloomMode mode, uint64_t seed)
{
    PadloomSynth *synth = synth_options_new_empty(options, mode, seed);
    if (synth && !synth_options_apply(options, synth)) {
        padloom_free(synth);
        return NULL;
    }
    return synth;
}

void synth_options_destroy(SynthOptions *options)
{
    free(options->sets.words);
    free(options->banks.words);
    *options = (SynthOptions){0};
}
