#include "formats/gen_padsynth.h"

#include <math.h>
#include <string.h>

#include "base/number.h"

enum { DEFAULT_SIZE = 1 << 18, MIN_SIZE = 1 << 8 };

static const char partings[] = " \t\r\n,\\\"'()";

/* Moves past partings and comments. */
static const char *skip(const char *text)
{
    for (text += strspn(text, partings); *text == ';'; text += strspn(text, partings))
        text += strcspn(text, "\n");
    return text;
}

static size_t word_length(const char *text)
{
    size_t length = strcspn(text, partings);
    return strcspn(text, ";") < length ? strcspn(text, ";") : length;
}

/* A number, or two joined by ^, * or /, with an optional +1 as sizes have. Scores put them in brackets. */
static bool read_word(const char *word, size_t length, double *value)
{
    const char *end = word + length - (word[length - 1] == ']');
    const char *at = number_read(word + (*word == '['), value);
    while (at && at < end && strchr("^*/+", *at)) {
        char operation = *at;
        double other = 0;
        at = number_read(at + 1, &other);
        if (operation == '^' || operation == '+')
            *value = operation == '^' ? pow(*value, other) : *value + other;
        else
            *value = operation == '*' ? *value * other : *value / other;
    }
    return at == end && isfinite(*value);
}

static bool take(const char **text, const char *name, double low, double high, double *value, Fault *fault)
{
    *text = skip(*text);
    size_t length = word_length(*text);
    if (length == 0)
        return refuse(fault, "the list ends before the %s", name);
    if (!read_word(*text, length, value))
        return refuse(fault, "the %s, '%.*s', is not a number; write out the values of variables", name,
                      length < 40 ? (int)length : 40, *text);
    *text += length;
    if (*value < low || *value > high)
        return refuse(fault, "the %s, %s, is out of range (%s to %s)", name, number_text((float)*value).text,
                      number_text((float)low).text, number_text((float)high).text);
    return true;
}

/* The size is the word before "padsynth"; without that name, it is the first word. */
static bool take_size(const char **text, uint32_t *size, Fault *fault)
{
    const char *before = NULL;
    const char *word = skip(*text);
    for (; *word && (word_length(word) != 8 || strncasecmp(word, "padsynth", 8) != 0);
         word = skip(word + word_length(word)))
        before = word;
    double value = DEFAULT_SIZE;
    const char **place = *word ? &before : text;
    if (*place && !take(place, "table size", MIN_SIZE, GEN_MAX_SIZE + 1, &value, fault))
        return false;
    if (*word)
        *text = word + word_length(word);
    *size = (uint32_t)value & ~1U; /* One more than a power of two asks for a guard point. */
    return (value == floor(value) && (*size & (*size - 1)) == 0) ||
           refuse(fault, "the table size, %s, is not a power of two", number_text((float)value).text);
}

bool gen_padsynth_parse(const char *text, GenPadsynth *gen, Fault *fault)
{
    double profile = 0;
    if (!take_size(&text, &gen->size, fault) ||
        !take(&text, "fundamental", 1, 96000, &gen->fundamental_hz, fault) ||
        !take(&text, "bandwidth", 0.001, 4800, &gen->bandwidth_cents, fault) ||
        !take(&text, "partial scale", -4, 4, &gen->bandwidth_scale, fault) ||
        !take(&text, "harmonic stretch", 0.01, 100, &gen->stretch, fault) ||
        !take(&text, "profile shape", 1, 3, &profile, fault) ||
        !take(&text, "profile parameter", 0.001, 1e6, &gen->profile_shape, fault))
        return false;
    if (profile != floor(profile))
        return refuse(fault, "the profile shape is 1 (Gaussian), 2 (square) or 3 (exponential)");
    gen->profile = (int[]){PROFILE_GAUSS, PROFILE_SQUARE, PROFILE_EXPONENTIAL}[(int)profile - 1];
    for (gen->partial_count = 0; gen->partial_count == 0 || *skip(text); gen->partial_count++) {
        double amplitude = 0;
        if (gen->partial_count == MAX_HARMONICS)
            return refuse(fault, "there are more than %d partials", MAX_HARMONICS);
        if (!take(&text, "partial's amplitude", -1e6, 1e6, &amplitude, fault))
            return false;
        gen->amplitudes[gen->partial_count] = (float)fabs(amplitude);
    }
    return true;
}
