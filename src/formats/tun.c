/* A file may give its tuning three times over. By the format, [Functional Tuning] wins over [Exact Tuning],
 * and that over [Tuning]; [Mapping] belongs to the first alone. But most synthesizers read only the tables,
 * and some editors write formulas that disagree with them, so a complete exact table wins unless there is a
 * mapping. */
#include "formats/tun.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "base/spelling.h"
#include "base/utf8.h"
#include "formats/text.h"

#define KEY_0_HZ 8.1757989156437073
#define SAME_CENTS 0.1
#define FARTHEST_CENTS 24000.0 /* from key 0's usual pitch */

typedef enum { OTHER, TUNING, EXACT, FUNCTIONAL, MAPPING, INFO, BEGIN, END, ASSIGNMENT } Section;

static const char *const headers[] = {[TUNING] = "[tuning]",
                                      [EXACT] = "[exacttuning]",
                                      [FUNCTIONAL] = "[functionaltuning]",
                                      [MAPPING] = "[mapping]",
                                      [INFO] = "[info]",
                                      [BEGIN] = "[scalebegin]",
                                      [END] = "[scaleend]",
                                      [ASSIGNMENT] = "[assignment]"};

typedef struct {
    const char *name;
    const Reporter *reporter;
    WholeTuning *tuning;
    int line;
    Section section;
    int first_lines[MAPPING + 1]; /* of each section's first value */
    double cents[EXACT + 1][TUN_KEYS], base_hz;
    bool is_given[EXACT + 1][TUN_KEYS];
    int last_exact;
    double hz[TUN_KEYS];
    int notes[TUN_KEYS], loop_size;
    int formula_line; /* of the first that is faulty */
    Fault formula_fault;
} Reading;

static Section section_at(const char *line)
{
    for (size_t section = TUNING; section < COUNT_OF(headers); section++) {
        const char *header = headers[section];
        for (const char *at = line; *header && (*at == ' ' || *at == '\t' || ascii_lower(*at) == *header);
             at++)
            header += ascii_lower(*at) == *header;
        if (!*header)
            return (Section)section;
    }
    return OTHER;
}

bool tun_is_likely(const char *text)
{
    for (const char *line = text; line; line = strchr(line, '\n')) {
        line += *line == '\n';
        Section section = section_at(line);
        if (section >= TUNING && section <= FUNCTIONAL)
            return true;
    }
    return false;
}

/* Leaves lower case with no blanks, quotes or comment. */
static char *squeeze(char *text)
{
    char *out = text;
    for (const char *in = text; *in && *in != ';'; in++)
        if (!strchr(" \t\"", *in))
            *out++ = ascii_lower(*in);
    *out = '\0';
    return text;
}

static char *with_decimal_points(char *text)
{
    for (char *comma = text; (comma = strchr(comma, ','));)
        *comma = '.';
    return text;
}

static bool read_number(char *text, const char *what, double low, double high, double *value, Fault *fault)
{
    const char *end = number_read(with_decimal_points(text), value);
    return (end && !*end && *value >= low && *value <= high) ||
           refuse(fault, "%s must be a number from %.0f to %.0f, not '%.40s'", what, low, high, text);
}

static bool read_whole(char *text, const char *what, int low, int high, int *value, Fault *fault)
{
    double number = 0;
    if (!read_number(text, what, low, high, &number, fault))
        return false;
    *value = (int)number;
    return *value == number || refuse(fault, "%s must be a whole number, not '%.40s'", what, text);
}

/* The N of a key such as `note N`; -1 for any other key. The format has those off the keyboard passed over.
 */
static int index_in(const char *key, const char *word)
{
    double index = -1;
    const char *end = strncmp(key, word, strlen(word)) == 0 ? number_read(key + strlen(word), &index) : NULL;
    return end && !*end && index >= 0 && index < TUN_KEYS && index == floor(index) ? (int)index : -1;
}

static void tune_equally(double hz[TUN_KEYS], int note, double note_hz)
{
    for (int each = 0; each < TUN_KEYS; each++)
        hz[each] = note_hz * exp2((each - note) / 12.0);
}

static bool read_init_equal(Reading *reading, char *value, Fault *fault)
{
    char *comma = strchr(value, ','), *close = strchr(value, ')');
    if (*value != '(' || !comma || !close || close < comma || close[1])
        return refuse(fault, "InitEqual takes a note and its pitch, as in (69, 440)");
    *comma = *close = '\0';
    int note = 0;
    double hz = 0;
    if (!read_whole(value + 1, "the note", -TUN_KEYS, 2 * TUN_KEYS, &note, fault) ||
        !read_number(comma + 1, "the pitch", 0, HIGHEST_REFERENCE_HZ, &hz, fault))
        return false;
    tune_equally(reading->hz, note, hz);
    return true;
}

/* Its fault counts only if there is no table to fall back on. */
static void read_formula(Reading *reading, int note, char *value)
{
    if (!reading->formula_line && !(note < 0 ? read_init_equal(reading, value, &reading->formula_fault)
                                             : tun_formula_apply(with_decimal_points(value), note,
                                                                 reading->hz, &reading->formula_fault)))
        reading->formula_line = reading->line;
}

static bool read_value(Reading *reading, const char *key, char *value, Fault *fault)
{
    Section section = reading->section;
    int note = index_in(key, section == MAPPING ? "keyboard" : "note");
    const char *others[MAPPING + 1] = {
        [EXACT] = "basefreq", [FUNCTIONAL] = "initequal", [MAPPING] = "loopsize"};
    if (note < 0 && !(others[section] && strcmp(key, others[section]) == 0))
        return true;
    if (!reading->first_lines[section])
        reading->first_lines[section] = reading->line;
    if (section == FUNCTIONAL) {
        read_formula(reading, note, value);
        return true;
    }
    if (section == MAPPING)
        return note < 0
                   ? read_whole(value, "LoopSize", -TUN_KEYS, TUN_KEYS, &reading->loop_size, fault)
                   : read_whole(value, "the note", -TUN_KEYS, 2 * TUN_KEYS, &reading->notes[note], fault);
    if (note < 0)
        return read_number(value, "BaseFreq", 0, HIGHEST_REFERENCE_HZ, &reading->base_hz, fault);
    reading->is_given[section][note] = true;
    if (section == EXACT && note > reading->last_exact)
        reading->last_exact = note;
    return read_number(value, "a note's cents", -FARTHEST_CENTS, FARTHEST_CENTS,
                       &reading->cents[section][note], fault);
}

static void read_name(char *value, Scale *scale)
{
    value = text_trim(value);
    bool is_quoted = *value == '"';
    char *end = is_quoted ? strrchr(++value, '"') : NULL;
    if (end)
        *end = '\0';
    snprintf(scale->description, sizeof scale->description, "%s", value);
    utf8_trim(scale->description);
}

static bool read_line(Reading *reading, char *line, Fault *fault)
{
    if (*line == '[')
        reading->section = section_at(line);
    if (!*line || strchr("[;", *line))
        return true;
    bool has_values = reading->section >= TUNING && reading->section <= MAPPING;
    char *value = strchr(line, '=');
    if (!value)
        return !has_values || refuse(fault, "'%.40s' is not a line such as 'note 60 = 6000'", line);
    *value++ = '\0';
    const char *key = squeeze(line);
    if (reading->section == INFO && strcmp(key, "name") == 0)
        read_name(value, &reading->tuning->scale);
    if (reading->section == ASSIGNMENT && strcmp(key, "midichannel") == 0 && *squeeze(value))
        report_warning(reading->reporter, reading->name, reading->line,
                       "the scale tunes every MIDI channel, not only these");
    return !has_values || read_value(reading, key, squeeze(value), fault);
}

/* Text may surround [Scale Begin] and [Scale End], as in a web page. */
static bool read_lines(Reading *reading, char *text)
{
    for (char *line = NULL; (line = text_next_line(&text));) {
        reading->line++;
        Fault fault;
        if (reading->section == END && section_at(line) == BEGIN) {
            report_warning(reading->reporter, reading->name, reading->line,
                           "only the file's first scale is used");
            break;
        }
        if (reading->section != END && !read_line(reading, text_trim(line), &fault)) {
            report(reading->reporter, reading->name, reading->line, "%s", fault.text);
            return false;
        }
    }
    return true;
}

static int count_missing(const Reading *reading, Section section)
{
    int missing = 0;
    for (int key = 0; key < TUN_KEYS; key++)
        missing += !reading->is_given[section][key];
    return missing;
}

/* If [Exact Tuning] stops early, its last value is a period, by which the notes below it repeat. */
static void pitches_from_table(Reading *reading, Section section, double hz[TUN_KEYS])
{
    double *cents = reading->cents[section], period = cents[reading->last_exact];
    bool repeats = section == EXACT && reading->last_exact < TUN_KEYS - 1;
    for (int key = 0; key < TUN_KEYS; key++) {
        if (repeats && key >= reading->last_exact)
            cents[key] = (reading->last_exact > 0 ? cents[key - reading->last_exact] : 100.0 * key) + period;
        hz[key] = (section == EXACT ? reading->base_hz : KEY_0_HZ) * exp2(cents[key] / 1200);
    }
    if (section == TUNING && count_missing(reading, TUNING) > 0)
        report_warning(reading->reporter, reading->name, reading->first_lines[TUNING],
                       "%d of the 128 notes are not given, and stay in equal temperament",
                       count_missing(reading, TUNING));
}

static void compare_with_formulas(const Reading *reading, const double hz[TUN_KEYS])
{
    for (int key = 0; key < TUN_KEYS; key++) {
        if (!(fabs(1200 * log2(hz[key] / reading->hz[key])) < SAME_CENTS)) {
            report_warning(reading->reporter, reading->name, reading->first_lines[FUNCTIONAL],
                           "these formulas give note %d another pitch than [Exact Tuning], which is used",
                           key);
            return;
        }
    }
}

static void pitches_from_formulas(const Reading *reading, double hz[TUN_KEYS])
{
    for (int key = 0; key < TUN_KEYS; key++) {
        int place = reading->loop_size > 0 ? key % reading->loop_size : key;
        int note = reading->notes[place] + key - place;
        hz[key] = reading->hz[note < 0 ? 0 : note >= TUN_KEYS ? TUN_KEYS - 1 : note];
    }
}

static bool find_pitches(Reading *reading, double hz[TUN_KEYS])
{
    const int *lines = reading->first_lines;
    Section table = lines[EXACT] ? EXACT : lines[TUNING] ? TUNING : OTHER;
    bool has_formulas = lines[FUNCTIONAL] && !reading->formula_line;
    if (has_formulas && (lines[MAPPING] || count_missing(reading, EXACT) > 0)) {
        pitches_from_formulas(reading, hz);
        return true;
    }
    if (reading->formula_line)
        report_as(table ? PADLOOM_WARNING : PADLOOM_ERROR, reading->reporter, reading->name,
                  reading->formula_line, "%s%s", reading->formula_fault.text,
                  table ? "; the file's table of notes is used instead" : "");
    else if (!table)
        report(reading->reporter, reading->name, reading->line,
               "no note is tuned in a [Tuning], [Exact Tuning] or [Functional Tuning] section");
    if (!table)
        return false;
    if (lines[MAPPING])
        report_warning(reading->reporter, reading->name, lines[MAPPING],
                       "[Mapping] acts only on a [Functional Tuning], and is left out");
    pitches_from_table(reading, table, hz);
    if (has_formulas)
        compare_with_formulas(reading, hz);
    return true;
}

bool tun_parse(const char *name, char *text, WholeTuning *tuning, const Reporter *reporter)
{
    Reading reading = {name, reporter, tuning, .base_hz = KEY_0_HZ};
    whole_tuning_reset(tuning);
    tune_equally(reading.hz, 0, KEY_0_HZ);
    for (int key = 0; key < TUN_KEYS; key++) {
        reading.cents[TUNING][key] = reading.cents[EXACT][key] = 100.0 * key;
        reading.notes[key] = key;
    }
    double hz[TUN_KEYS];
    if (!read_lines(&reading, text) || !find_pitches(&reading, hz))
        return false;
    /* A wide scale runs far out of hearing at the ends of the keyboard. Such keys are silent. */
    for (int key = 0; key < TUN_KEYS; key++)
        if (!(fabs(1200 * log2(hz[key] / KEY_0_HZ)) <= FARTHEST_CENTS))
            hz[key] = 0;
    if (tun_lay_out(hz, tuning))
        return true;
    report(reporter, name, 0, "no note lies between %d and %d Hz", LOWEST_REFERENCE_HZ, HIGHEST_REFERENCE_HZ);
    return false;
}
