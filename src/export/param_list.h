/* The parameter table, written out for people and for programs. Any thread but the audio thread. */
#pragma once

#include <stdbool.h>
#include <stdio.h>

/* Writes the rows whose path holds `word`. */
void param_list_write(FILE *out, const char *word, bool is_json, bool has_advanced);
