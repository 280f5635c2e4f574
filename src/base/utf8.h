/* Checks on UTF-8 text. Any thread. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* The length of the well-formed character that starts `text`, of which `size` bytes may be read; else 0. */
size_t utf8_character_length(const char *text, size_t size);

bool utf8_is_valid(const char *text, size_t size);

/* Replaces control characters and ill-formed bytes with '?', so that the text cannot drive a terminal. */
void utf8_make_printable(char *text);

/* Shortens a text until it is well formed, as after it was cut inside a character. */
void utf8_trim(char *text);
