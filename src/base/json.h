/* Writing JSON. Any thread but the audio thread. */
#pragma once

#include <stdio.h>

/* Writes UTF-8 text as a quoted string. */
void json_write_string(FILE *out, const char *text);
