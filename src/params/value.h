/* Parameter values <-> text, the same in every locale. Any thread but the audio thread. */
#pragma once

#include "base/fault.h"
#include "params/spec.h"
#include "params/wavetable.h"

/* The member that the parameter's type calls for is set. A value owns its list and its text. One that
 * holds a wavetable shares that, and has its name as the text. */
typedef struct {
    float number;
    NumberList *list;
    char *text;
    Wavetable *wavetable;
} Value;

/* Reads text as people write it: any letter case, a decimal comma, a fraction, a unit after the number.
 * The fault names the range, the choices or the ambiguity. */
bool value_parse(const ParamSpec *spec, const char *text, Value *value, Fault *fault);

/* Takes a number for a numeric parameter, rounding it where only some values exist. */
bool value_from_number(const ParamSpec *spec, double number, Value *value, Fault *fault);

/* Takes numbers for a list. */
bool value_from_numbers(const ParamSpec *spec, const float *numbers, int count, Value *value, Fault *fault);

/* The rest return false, or NULL, only when memory runs out. */
bool value_default(const ParamSpec *spec, Value *value);
bool value_copy(const Value *from, Value *to);
bool value_from_wavetable(Wavetable *table, Value *value); /* takes a reference of its own */
NumberList *list_new(const float *numbers, int count);

/* Text that value_parse() reads back exactly. The caller frees it. */
char *value_format(const ParamSpec *spec, const Value *value);

/* The same, but only the name of a wavetable. */
char *value_format_briefly(const ParamSpec *spec, const Value *value);

bool value_is_same(const Value *a, const Value *b);
void value_free(Value *value);

/* What the parameter accepts, as in "10 to 40000 Hz" or "off, on". */
typedef struct {
    char text[512];
} RangeText;
RangeText value_range_text(const ParamSpec *spec);

/* Frees each list of an array, which may hold NULLs. */
void lists_free(NumberList *const *lists, int count);
