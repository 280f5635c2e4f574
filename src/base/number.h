/* Numbers as text, the same in every locale and floating-point mode. Any thread but the audio thread. */
#pragma once

typedef struct {
    char text[32];
} NumberText;

/* The shortest text that reads back as exactly this float, with no exponent for everyday sizes. */
NumberText number_text(float value);

/* `value` with a fixed count of decimals. */
NumberText number_fixed(double value, int decimals);

/* Reads a plain decimal number, with a point, from the start of `text`. Returns where it ends, or NULL
 * when there is none. Hexadecimal, infinity and NaN are not numbers. */
const char *number_read(const char *text, double *value);
