#include "service/state/text.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "control/library/setups.h"
#include "control/settings/read.h"
#include "control/settings/save.h"
#include "formats/ini_line.h"
#include "formats/text.h"

#define OPENING "# Padloom's state."
#define CLOSING "# End of state."
#define NOTE_MARK "#: "

static StateNote *find_note(const StateNotes *notes, const char *name)
{
    for (size_t i = 0; i < notes->count; i++)
        if (strcmp(notes->entries[i].name, name) == 0)
            return &notes->entries[i];
    return NULL;
}

const char *state_notes_find(const StateNotes *notes, const char *name)
{
    const StateNote *note = find_note(notes, name);
    return note ? note->value : NULL;
}

bool state_notes_put(StateNotes *notes, const char *name, const char *value)
{
    StateNote spare = {strdup(name), strdup(value)};
    bool ok = spare.name && spare.value &&
              memory_reserve(&notes->entries, &notes->capacity, notes->count + 1, sizeof spare);
    if (ok) {
        StateNote *note = find_note(notes, name);
        StateNote old = note ? *note : (StateNote){0};
        *(note ? note : &notes->entries[notes->count++]) = spare;
        spare = old;
    }
    free(spare.name);
    free(spare.value);
    return ok;
}

void state_notes_drop(StateNotes *notes, const char *name)
{
    StateNote *note = find_note(notes, name);
    if (!note)
        return;
    free(note->name);
    free(note->value);
    memmove(note, note + 1, (size_t)(notes->entries + --notes->count - note) * sizeof *note);
}

void state_notes_clear(StateNotes *notes)
{
    for (size_t i = 0; i < notes->count; i++) {
        free(notes->entries[i].name);
        free(notes->entries[i].value);
    }
    free(notes->entries);
    *notes = (StateNotes){0};
}

typedef struct {
    char text[sizeof CLOSING + 32];
} ClosingLine;

/* The sum is FNV-1a. */
static ClosingLine closing_line_for(const char *bytes, size_t size)
{
    uint32_t sum = 2166136261U;
    for (size_t i = 0; i < size; i++)
        sum = (sum ^ (unsigned char)bytes[i]) * 16777619U;
    ClosingLine line;
    snprintf(line.text, sizeof line.text, CLOSING " Checksum %08" PRIx32 "\n", sum);
    return line;
}

bool state_text_write(const Setup *setup, const StateNotes *notes, FileContents *text)
{
    *text = (FileContents){0};
    FILE *out = open_memstream(&text->bytes, &text->size);
    if (!out)
        return false;
    fputs(OPENING " Edit it only while Padloom is stopped, and keep the last line.\n", out);
    for (size_t i = 0; i < notes->count; i++) {
        fputs(NOTE_MARK, out);
        ini_write_entry(out, notes->entries[i].name, notes->entries[i].value);
    }
    fputc('\n', out);
    bool ok = setup_write(out, setup) && fputc('\n', out) != EOF && fflush(out) == 0 &&
              fputs(closing_line_for(text->bytes, text->size).text, out) != EOF && !ferror(out);
    if (fclose(out) == 0 && ok)
        return true;
    free(text->bytes);
    *text = (FileContents){0};
    return false;
}

static bool is_intact(const FileContents *text)
{
    size_t length = strlen(closing_line_for("", 0).text);
    return text->size >= length && strcmp(text->bytes + text->size - length,
                                          closing_line_for(text->bytes, text->size - length).text) == 0;
}

static bool begins_with(const char *line, const char *start)
{
    return strncmp(line, start, strlen(start)) == 0;
}

static bool take_note(const char *path, const char *line, StateNotes *notes, const Reporter *reporter)
{
    IniFile ini;
    if (!ini_parse(path, line, strlen(line), &ini, reporter))
        return false;
    bool ok =
        ini.count == 0 || !ini.entries->key || state_notes_put(notes, ini.entries->key, ini.entries->value);
    ini_free(&ini);
    return ok;
}

/* A file with neither comment is a setup that someone put here, and nothing tells whether it is whole. */
static bool read_comments(const char *path, StateReading *reading, const Reporter *reporter)
{
    char *text = text_decode(path, reading->text.bytes, reading->text.size, reporter);
    bool ok = text != NULL, is_open = false;
    for (char *rest = text, *line = NULL; ok && (line = text_next_line(&rest));) {
        is_open = begins_with(line, OPENING) || (is_open && !begins_with(line, CLOSING));
        if (begins_with(line, NOTE_MARK))
            ok = take_note(path, line + strlen(NOTE_MARK), &reading->notes, reporter);
    }
    free(text);
    if (ok && is_open)
        report(reporter, path, 0, "it stops before its closing line, '" CLOSING "'");
    return ok && !is_open;
}

static StateVerdict judge(const char *path, const BankFolders *banks, StateReading *reading,
                          const Reporter *reporter)
{
    if (access(path, F_OK) != 0 && (errno == ENOENT || errno == ENOTDIR))
        return STATE_MISSING;
    IniFile ini;
    if (!file_read(path, INI_MAX_BYTES, &reading->text, reporter) ||
        !ini_parse(path, reading->text.bytes, reading->text.size, &ini, reporter))
        return STATE_DAMAGED;
    bool is_empty = ini.count == 0, is_later = !ini_check_format(path, &ini, reporter);
    ini_free(&ini);
    if (is_later)
        return STATE_LATER_FORMAT;
    if (is_empty)
        report(reporter, path, 0, "it holds no settings");
    Setup setup;
    if (is_empty || !read_comments(path, reading, reporter) ||
        !setup_read_file(banks, path, &setup, reporter))
        return STATE_DAMAGED;
    setup_clear(&setup);
    return is_intact(&reading->text) ? STATE_INTACT : STATE_EDITED;
}

static void keep_first_error(void *user, const PadloomReport *message)
{
    Fault *cause = user;
    if (!*cause->text && message->severity == PADLOOM_ERROR)
        refuse(cause, "%s", message->text);
}

StateReading state_text_read(const char *path, const BankFolders *banks)
{
    StateReading reading = {0};
    reading.verdict = judge(path, banks, &reading, &(Reporter){keep_first_error, &reading.cause});
    if (!state_is_usable(&reading))
        state_reading_clear(&reading);
    return reading;
}

void state_reading_clear(StateReading *reading)
{
    free(reading->text.bytes);
    reading->text = (FileContents){0};
    state_notes_clear(&reading->notes);
}

bool state_file_is_likely(const char *path)
{
    char start[2 * sizeof OPENING] = "";
    FILE *file = fopen(path, "re");
    bool is_likely = file && fread(start, 1, sizeof start - 1, file) > 0 && strstr(start, OPENING);
    if (file)
        fclose(file);
    return is_likely;
}
