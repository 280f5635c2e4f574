/* Why a path or a value was refused, in words for the user. Any thread but the audio thread. */
#pragma once

#include <stdbool.h>

typedef struct {
    char text[768];
} Fault;

/* Returns false, so that a parser can `return refuse(...)`. */
bool refuse(Fault *fault, const char *format, ...) __attribute__((format(printf, 2, 3)));
