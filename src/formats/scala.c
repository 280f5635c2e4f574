#include "formats/scala.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "base/spelling.h"
#include "base/utf8.h"
#include "formats/text.h"

#define FARTHEST_CENTS 1e5

enum { FARTHEST_DEGREE = 16383 };

static const char digits[] = "0123456789";

typedef struct {
    const char *name;
    const Reporter *reporter;
    char *rest;
    int line;
    char *reference; /* what follows the last REFERENCE_PITCH */
    int reference_line, range_line;
} Lines;

static char *skip_blanks(char *text)
{
    while (*text == ' ' || *text == '\t' || strncmp(text, "\u00A0", 2) == 0)
        text += *text == ' ' || *text == '\t' ? 1 : 2;
    return text;
}

/* What follows `start`, which is in lower case; NULL if the text begins otherwise. */
static char *after(char *text, const char *start)
{
    for (text = skip_blanks(text); *start; text++, start++)
        if (ascii_lower(*text) != *start)
            return NULL;
    return text;
}

/* Ableton's directives are comments that begin with @ABL. A second ! switches one off. */
static void note_directive(Lines *lines, char *comment)
{
    char *directive = after(comment, "@abl");
    char *reference = directive ? after(directive, "reference_pitch") : NULL;
    if (reference) {
        lines->reference = reference;
        lines->reference_line = lines->line;
    } else if (directive && after(directive, "note_range_by_")) {
        lines->range_line = lines->line;
    }
}

/* The next line that is not a comment, trimmed; NULL at the end. */
static char *next_line(Lines *lines, bool may_be_blank)
{
    for (char *line = NULL; (line = text_next_line(&lines->rest));) {
        lines->line++;
        line = text_trim(line);
        if (*line == '!')
            note_directive(lines, line + 1);
        else if (*line || may_be_blank)
            return line;
    }
    return NULL;
}

/* A comma between digits, as in 701,955, is a decimal comma. */
static const char *read_decimal(char *text, double *value)
{
    char *mark = text + (*text == '-' || *text == '+');
    mark += strspn(mark, digits);
    if (*mark == ',' && mark[1] >= '0' && mark[1] <= '9')
        *mark = '.';
    return number_read(text, value);
}

/* Any text may follow a value, as long as it cannot be taken for more of the number, as in 3:2, 7\12 and
 * 2^(7/12), or after a typographic slash or a full-width sign. */
static bool ends_a_value(const char *end)
{
    static const char *const joints[] = {".",  ",",      "/",      ":",      "\\",     "*",     "^",
                                         "^(", "\u2044", "\u2215", "\uFF0C", "\uFF0E", "\uFF0F"};
    for (size_t i = 0; end && i < COUNT_OF(joints); i++) {
        size_t length = strlen(joints[i]);
        if (strncmp(end, joints[i], length) == 0 && end[length] >= '0' && end[length] <= '9')
            return false;
    }
    return end;
}

static bool read_in_range(Lines *lines, char *line, const char *what, double low, double high, bool is_whole,
                          double *value)
{
    if (!line) {
        report(lines->reporter, lines->name, lines->line, "the file ends before %s", what);
        return false;
    }
    if (ends_a_value(read_decimal(line, value)) && *value >= low && *value <= high &&
        (!is_whole || *value == floor(*value)))
        return true;
    report(lines->reporter, lines->name, lines->line, "%s must be a %snumber from %.0f to %.0f, not '%.40s'",
           what, is_whole ? "whole " : "", low, high, line);
    return false;
}

static bool read_whole(Lines *lines, const char *what, int low, int high, int *value)
{
    double number = 0;
    bool ok = read_in_range(lines, next_line(lines, false), what, low, high, true, &number);
    *value = ok ? (int)number : 0;
    return ok;
}

/* Cents have a point; anything else is a ratio or a whole number. NaN when it is neither. */
static double read_pitch(char *line)
{
    double value = NAN;
    const char *end = read_decimal(line, &value);
    if (!end || memchr(line, '.', end - line))
        return ends_a_value(end) ? value : NAN;
    double divisor = 1;
    const char *slash = end + strspn(end, " \t");
    if (*slash == '/')
        end = number_read(slash + 1 + strspn(slash + 1, " \t"), &divisor);
    return ends_a_value(end) && value > 0 && divisor > 0 ? 1200 * log2(value / divisor) : NAN;
}

static bool read_scale(Lines *lines, Scale *scale)
{
    const char *description = next_line(lines, true);
    size_t length = description ? strnlen(description, sizeof scale->description - 1) : 0;
    while (!utf8_is_valid(description, length))
        length--;
    snprintf(scale->description, sizeof scale->description, "%.*s", (int)length, length ? description : "");
    double count = 0;
    if (!read_in_range(lines, next_line(lines, false), "the number of notes", 1, MAX_SCALE_DEGREES, true,
                       &count))
        return false;
    for (scale->count = 0; scale->count < (int)count; scale->count++) {
        char *line = next_line(lines, false);
        double cents = line ? read_pitch(line) : NAN;
        if (fabs(cents) <= FARTHEST_CENTS) {
            scale->cents[scale->count] = (float)cents;
            continue;
        }
        if (line)
            report(lines->reporter, lines->name, lines->line,
                   "'%.40s' is not a pitch: write cents with a point (701.955), or a ratio above zero (3/2)",
                   line);
        else
            report(lines->reporter, lines->name, lines->line, "the file ends after %d of its %d notes",
                   scale->count, (int)count);
        return false;
    }
    const char *extra = next_line(lines, false);
    if (extra && strchr(digits, *extra))
        report_warning(lines->reporter, lines->name, lines->line,
                       "more notes follow than the %d declared; they are left out", scale->count);
    return true;
}

/* Cuts the next word off the text. An argument may stand in double quotes. */
static char *take_word(char **text)
{
    char *word = skip_blanks(*text), *end = word;
    while (*end && skip_blanks(end) == end)
        end++;
    *text = skip_blanks(end);
    *end = '\0';
    return word + (*word == '"');
}

/* REFERENCE_PITCH gives an octave, a degree and that note's frequency. */
static bool read_directives(Lines *lines, Scale *scale)
{
    while (next_line(lines, false))
        continue;
    double octave = 0, degree = 0, hz = 0;
    char *rest = lines->reference;
    lines->line = lines->reference_line;
    bool ok = !rest ||
              (read_in_range(lines, take_word(&rest), "REFERENCE_PITCH's octave", -99, 99, true, &octave) &&
               read_in_range(lines, take_word(&rest), "REFERENCE_PITCH's note", 0, scale->count - 1, true,
                             &degree) &&
               read_in_range(lines, take_word(&rest), "REFERENCE_PITCH's frequency", LOWEST_REFERENCE_HZ,
                             HIGHEST_REFERENCE_HZ, false, &hz));
    if (ok && lines->range_line > 0)
        report_warning(lines->reporter, lines->name, lines->range_line,
                       "the note range is left out, so notes may lie on other keys than in Live");
    scale->reference_degree = ok ? (int)degree : 0;
    scale->reference_hz = ok ? (float)hz : 0;
    return ok;
}

/* Keys left out at the end are unmapped. The degrees are stored less the lowest, if that is negative. */
static bool read_degrees(Lines *lines, KeyMap *map)
{
    int highest = 0;
    map->offset = 0;
    for (int i = 0; i < map->count; i++) {
        char *line = next_line(lines, false);
        double degree = NAN;
        if (line && *line != 'x' && *line != 'X' &&
            !read_in_range(lines, line, "a degree, unless x,", highest - FARTHEST_DEGREE,
                           map->offset + FARTHEST_DEGREE, true, &degree))
            return false;
        map->degrees[i] = (float)degree;
        map->offset = (int)fmin(map->offset, degree);
        highest = (int)fmax(highest, degree);
    }
    for (int i = 0; i < map->count; i++)
        map->degrees[i] = isnan(map->degrees[i]) ? UNMAPPED : map->degrees[i] - (float)map->offset;
    return true;
}

static bool check_reference(const Lines *lines, const KeyMap *map, int reference_line)
{
    if (map->count == 0 ||
        map->degrees[((map->reference_key - map->middle_key) % map->count + map->count) % map->count] !=
            UNMAPPED)
        return true;
    report(lines->reporter, lines->name, reference_line, "the reference key, %d, is not mapped",
           map->reference_key);
    return false;
}

static bool read_key_map(Lines *lines, KeyMap *map)
{
    enum { TOP_KEY = 127 };
    if (!read_whole(lines, "the size of the map", 0, MAX_SCALE_DEGREES, &map->count) ||
        !read_whole(lines, "the first key", 0, TOP_KEY, &map->first_key) ||
        !read_whole(lines, "the last key", 0, TOP_KEY, &map->last_key) ||
        !read_whole(lines, "the middle key", 0, TOP_KEY, &map->middle_key) ||
        !read_whole(lines, "the reference key", 0, TOP_KEY, &map->reference_key))
        return false;
    int reference_line = lines->line;
    double hz = 0;
    bool ok = read_in_range(lines, next_line(lines, false), "the reference frequency", LOWEST_REFERENCE_HZ,
                            HIGHEST_REFERENCE_HZ, false, &hz);
    map->reference_hz = (float)hz;
    return ok &&
           read_whole(lines, "the degree of the period", -FARTHEST_DEGREE, FARTHEST_DEGREE,
                      &map->period_degree) &&
           read_degrees(lines, map) && check_reference(lines, map, reference_line);
}

bool scale_parse(const char *name, const void *bytes, size_t size, Scale *scale, const Reporter *reporter)
{
    char *text = text_decode(name, bytes, size, reporter);
    Lines lines = {name, reporter, .rest = text};
    bool ok = text && read_scale(&lines, scale) && read_directives(&lines, scale);
    free(text);
    return ok;
}

bool key_map_parse(const char *name, const void *bytes, size_t size, KeyMap *map, const Reporter *reporter)
{
    char *text = text_decode(name, bytes, size, reporter);
    bool ok = text && read_key_map(&(Lines){name, reporter, .rest = text}, map);
    free(text);
    return ok;
}
