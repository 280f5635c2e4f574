/* A short line of text built in place: why a device failed, or a list of ports. Control thread. */
#pragma once

enum { TEXT_BYTES = 512 };

/* Start it zeroed. What does not fit is cut off. */
typedef struct {
    char chars[TEXT_BYTES];
} Text;

void text_append(Text *text, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Adds an item to a list, with a comma unless it is the first. */
void text_append_item(Text *text, const char *item);
