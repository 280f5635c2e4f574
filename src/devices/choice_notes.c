#include "devices/choice_notes.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The first three hold two lines: the flag's value at the time, and the choice. */
static const char output_note[] = "output", rate_note[] = "rate", block_note[] = "block",
                  keyboards_note[] = "keyboardsoff";

static Text text_of(uint32_t number)
{
    Text text = {0};
    text_append(&text, "%u", number);
    return text;
}

static void write_note(PadloomState *state, const char *name, const char *value)
{
    const char *before = padloom_state_note(state, name);
    if (strcmp(before ? before : "", value) != 0)
        padloom_state_set_note(state, name, value);
}

static void write_choice(PadloomState *state, const char *name, Text given, Text chosen)
{
    char lines[2 * TEXT_BYTES + 1] = "";
    if (strcmp(given.chars, chosen.chars) != 0)
        snprintf(lines, sizeof lines, "%s\n%s", given.chars, chosen.chars);
    write_note(state, name, lines);
}

void choice_notes_write(PadloomState *state, const DeviceOptions *given, const DeviceOptions *chosen)
{
    write_choice(state, output_note, options_output_name(given), options_output_name(chosen));
    write_choice(state, rate_note, text_of(given->rate_hz), text_of(chosen->rate_hz));
    write_choice(state, block_note, text_of(given->block_frames), text_of(chosen->block_frames));
    write_note(state, keyboards_note, chosen->keyboards_off.lines);
}

/* NULL if there is none, or the flag has changed. */
static const char *read_choice(const PadloomState *state, const char *name, Text given)
{
    const char *lines = padloom_state_note(state, name);
    size_t length = strlen(given.chars);
    return lines && strncmp(lines, given.chars, length) == 0 && lines[length] == '\n' ? lines + length + 1
                                                                                      : NULL;
}

static void restore_number(const PadloomState *state, const char *name, long low, long high, uint32_t *number)
{
    const char *text = read_choice(state, name, text_of(*number));
    long chosen = text ? strtol(text, NULL, 10) : -1;
    if (chosen == 0 || (chosen >= low && chosen <= high))
        *number = (uint32_t)chosen;
}

static void add_name(void *list, const char *name)
{
    name_list_add(list, name);
}

void choice_notes_restore(PadloomState *state, DeviceOptions *options)
{
    const DeviceOptions given = *options;
    const char *output = read_choice(state, output_note, options_output_name(options));
    if (output && !options->part_outputs)
        options_set_output(options, output);
    restore_number(state, rate_note, PADLOOM_MIN_RATE_HZ, PADLOOM_MAX_RATE_HZ, &options->rate_hz);
    restore_number(state, block_note, 1, PADLOOM_MAX_BLOCK_FRAMES, &options->block_frames);
    const char *off = padloom_state_note(state, keyboards_note);
    NameList noted;
    snprintf(noted.lines, sizeof noted.lines, "%s", off ? off : "");
    name_list_visit(&noted, add_name, &options->keyboards_off);
    choice_notes_write(state, &given, options);
}
