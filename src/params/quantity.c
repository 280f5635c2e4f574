#include "params/quantity.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "base/spelling.h"

enum { WORD_BYTES = 80, MOST_LIKELY_RATIO = 8 };

static const char digits[] = "0123456789";
static const char spaces[] = " \t\n";

static const struct {
    const char *unit, *suffix;
    double scale;
} suffixes[] = {
    {"s", "ms", 1e-3},     {"s", "sec", 1},          {"s", "seconds", 1},      {"Hz", "kHz", 1e3},
    {"Hz", "k", 1e3},      {"cents", "cent", 1},     {"cents", "ct", 1},       {"cents", "semitones", 100},
    {"octaves", "oct", 1}, {"octaves", "octave", 1}, {"semitones", "st", 1},   {"semitones", "semitone", 1},
    {"beats", "beat", 1},  {"degrees", "deg", 1},    {"degrees", "\u00b0", 1}, {"", "%", 0.01},
};

/* Copies a word, with the minus signs of word processors made plain. */
static bool copy_word(const char *text, size_t length, char word[WORD_BYTES])
{
    static const char *const dashes[] = {"\u2212", "\u2013"};
    size_t used = 0;
    for (size_t i = 0; i < COUNT_OF(dashes) && used == 0; i++) {
        if (strncmp(text, dashes[i], strlen(dashes[i])) == 0) {
            word[used++] = '-';
            text += strlen(dashes[i]);
            length -= strlen(dashes[i]);
        }
    }
    if (used + length >= WORD_BYTES)
        return false;
    memcpy(word + used, text, length);
    word[used + length] = '\0';
    return true;
}

/* A number or a fraction. Returns where it ends, or NULL. */
static const char *read_fraction(const char *text, double *number)
{
    const char *end = number_read(text, number);
    double divisor = 1;
    if (end && *end == '/')
        end = number_read(end + 1, &divisor);
    if (!end || divisor == 0)
        return NULL;
    *number /= divisor;
    return end;
}

static bool read_with_unit(const char *text, const char *unit, double *number)
{
    const char *end = read_fraction(text, number);
    if (!end)
        return false;
    end += strspn(end, spaces);
    if (!*end || spelling_is_same(end, unit))
        return true;
    for (size_t i = 0; i < COUNT_OF(suffixes); i++) {
        if (strcmp(unit, suffixes[i].unit) == 0 && spelling_is_same(end, suffixes[i].suffix)) {
            *number *= suffixes[i].scale;
            return true;
        }
    }
    return false;
}

/* As in C4 (middle C, 60), F#3 or Bb-1. */
static bool read_note_name(const char *word, double *key)
{
    static const char letters[] = "c d ef g a b";
    const char *letter = *word != ' ' ? strchr(letters, ascii_lower(*word)) : NULL;
    if (!letter || !*letter)
        return false;
    int accidental = (word[1] == '#') - (ascii_lower(word[1]) == 'b');
    double octave = 0;
    const char *end = number_read(word + 1 + (accidental != 0), &octave);
    *key = 12 * (octave + 1) + (double)(letter - letters) + accidental;
    return end && !*end && octave == floor(octave);
}

/* Copies a number whose thousands are marked, as in `-1,200.5` or `1.200,5`, into its plain form. */
static bool ungroup(const char *word, char mark, char plain[WORD_BYTES])
{
    size_t sign = *word == '-' || *word == '+';
    size_t used = sign + strspn(word + sign, digits);
    if (used == sign || used > sign + 3 || word[sign] == '0' || word[used] != mark)
        return false;
    memcpy(plain, word, used);
    for (word += used; *word == mark; word += 4, used += 3) {
        if (strspn(word + 1, digits) != 3)
            return false;
        memcpy(plain + used, word + 1, 3);
    }
    memcpy(plain + used, word, strlen(word) + 1);
    if (plain[used] == ',')
        plain[used] = '.';
    return true;
}

static bool refuse_number(const char *text, const char *word, const char *unit, Fault *fault)
{
    double number = 0;
    const char *end = read_fraction(word, &number);
    end = end ? end + strspn(end, spaces) : "";
    if (ascii_lower(*end) < 'a' || ascii_lower(*end) > 'z' || strpbrk(end, digits))
        return refuse(fault, "'%.60s' is not a number", text);
    return refuse(fault, "'%.60s' is not a number %s%s", text, *unit ? "in " : "without a unit", unit);
}

bool quantity_parse(const char *text, const char *unit, double min, double max, double *number, Fault *fault)
{
    text += strspn(text, spaces);
    size_t length = strlen(text);
    while (length > 0 && strchr(spaces, text[length - 1]))
        length--;
    char word[WORD_BYTES];
    if (length == 0)
        return refuse(fault, "needs a number");
    if (!copy_word(text, length, word))
        return refuse(fault, "'%.40s...' is not a number", text);

    if (strcmp(unit, "key") == 0 && read_note_name(word, number))
        return true;

    double grouped = NAN;
    for (const char *mark = ",.' "; *mark; mark++) {
        char plain[WORD_BYTES];
        double reading = 0;
        if (ungroup(word, *mark, plain) && read_with_unit(plain, unit, &reading))
            grouped = reading;
    }
    char *comma = strchr(word, ',');
    if (comma)
        *comma = '.';
    if (!read_with_unit(word, unit, number)) {
        *number = grouped;
        return !isnan(grouped) || refuse_number(text, word, unit, fault);
    }
    if (!comma || !(grouped >= min && grouped <= max))
        return true;
    if (*number >= min && *number <= max)
        return refuse(fault, "'%.60s' is ambiguous: write %s or %s", text, number_text((float)*number).text,
                      number_text((float)grouped).text);
    *number = grouped;
    return true;
}

/* What a comma between two digits means, judged from the whole list. */
typedef enum { COMMAS_PART, COMMAS_ARE_DECIMAL, COMMAS_AMBIGUOUS } CommaUse;

static CommaUse judge_commas(const char *text, int columns)
{
    int words = 0;
    int with_one = 0;
    int with_more = 0;
    bool has_fraction = false; /* as in 0,05, which no list of whole numbers holds */
    for (const char *at = text + strspn(text, spaces); *at; at += strspn(at, spaces), words++) {
        int commas = 0;
        for (; *at && !strchr(spaces, *at); at++) {
            commas += *at == ',' && at[1] && !strchr(spaces, at[1]);
            has_fraction |= *at == ',' && at[1] == '0' && at[2] >= '0' && at[2] <= '9';
        }
        with_one += commas == 1;
        with_more += commas > 1;
    }
    if (with_one + with_more == 0)
        return COMMAS_PART;
    if (strchr(text, '.')) {
        bool spaces_part_numbers = words > 1 && columns == 1 && !strstr(text, ", ") && with_one > 0;
        return spaces_part_numbers || has_fraction ? COMMAS_AMBIGUOUS : COMMAS_PART;
    }
    if (with_more > 0)
        return has_fraction || (with_one > 0 && !strstr(text, ", ")) ? COMMAS_AMBIGUOUS : COMMAS_PART;
    bool may_be_pairs = with_one == words && (words == 1 || columns == 2);
    return may_be_pairs && !has_fraction ? COMMAS_AMBIGUOUS : COMMAS_ARE_DECIMAL;
}

static bool read_item(const char *text, size_t length, const ParamSpec *spec, float *item, Fault *fault)
{
    char word[WORD_BYTES] = "";
    bool fits = copy_word(text, length, word);
    char *comma = strchr(word, ',');
    if (fits && comma)
        *comma = '.';
    double number = 0;
    const char *end = fits ? read_fraction(word, &number) : NULL;
    if (!end || *end)
        return refuse(fault, end ? "is not a plain number; lists take no units" : "is not a number");
    bool is_ratio = (spec->flags & IS_SCALE) && strchr(word, '/');
    if (is_ratio && !(number > 0))
        return refuse(fault, "is not a ratio above 0");
    *item = (float)(is_ratio ? 1200 * log2(number) : number);
    return true;
}

bool quantity_parse_list(const char *text, const ParamSpec *spec, float *numbers, int capacity, int *count,
                         Fault *fault)
{
    static const char partings[] = " \t\n,";
    CommaUse commas = judge_commas(text, spec->list->columns);
    if (commas == COMMAS_AMBIGUOUS)
        return refuse(fault,
                      "the commas in '%.60s' are ambiguous: write decimals with a point, and separate "
                      "numbers with spaces",
                      text);
    bool has_ratios = (spec->flags & IS_SCALE) && strchr(text, '/');
    *count = 0;
    for (text += strspn(text, spaces); *text && *count < capacity;) {
        size_t length = strcspn(text, commas == COMMAS_PART ? partings : spaces);
        length -= length > 0 && text[length - 1] == ',';
        if (!read_item(text, length, spec, &numbers[*count], fault)) {
            Fault cause = *fault;
            return refuse(fault, "item %d of the list, '%.*s', %s", *count + 1,
                          length < 40 ? (int)length : 40, text, cause.text);
        }
        bool is_ratio = memchr(text, '/', length) != NULL;
        if (has_ratios && !is_ratio && numbers[*count] >= 1 && numbers[*count] <= MOST_LIKELY_RATIO)
            return refuse(
                fault,
                "item %d of the list is ambiguous among ratios: write it as a fraction, or all in cents",
                *count + 1);
        ++*count;
        text += length + strspn(text + length, spaces);
        text += *text == ',';
        text += strspn(text, spaces);
    }
    return true;
}
