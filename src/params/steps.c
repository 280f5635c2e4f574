#include "params/steps.h"

#include <stdio.h>
#include <string.h>

#include "params/params.h"
#include "params/quantity.h"

enum { WORD_BYTES = 16, HIGHEST_KEY = 127 };

static bool read_step(const char *word, double *step)
{
    Fault ignored;
    bool is_rest = strcmp(word, ".") == 0;
    *step = is_rest ? STEP_REST : STEP_TIE;
    if (is_rest || strcmp(word, "-") == 0)
        return true;
    /* A name such as B-2 must not pass for a rest's number. */
    return quantity_parse(word, "key", STEP_TIE, HIGHEST_KEY, step, &ignored) && (*step >= 0 || *word == '-');
}

bool steps_parse(const char *text, float *steps, int capacity, int *count, Fault *fault)
{
    static const char partings[] = " \t\n,|";
    *count = 0;
    for (text += strspn(text, partings); *text && *count < capacity; text += strspn(text, partings)) {
        size_t length = strcspn(text, partings);
        char word[WORD_BYTES];
        snprintf(word, sizeof word, "%.*s", (int)length, text);
        double step = 0;
        if (length >= sizeof word || !read_step(word, &step))
            return refuse(fault, "step %d, '%s', is not a key (C4 or 60), a rest (.) or a tie (-)",
                          *count + 1, word);
        steps[(*count)++] = (float)step;
        text += length;
    }
    return true;
}

NumberText step_text(float step)
{
    static const char *const names[] = {"C", "Db", "D", "Eb", "E", "F", "Gb", "G", "Ab", "A", "Bb", "B"};
    NumberText text;
    int key = (int)step;
    if (key < 0)
        snprintf(text.text, sizeof text.text, "%s", key == STEP_REST ? "." : "-");
    else
        snprintf(text.text, sizeof text.text, "%s%d", names[key % 12], key / 12 - 1);
    return text;
}
