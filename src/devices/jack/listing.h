/* What a running JACK server offers. Main thread. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/text.h"

typedef struct {
    void (*server)(uint32_t rate_hz, uint32_t block_frames);
    void (*port)(const char *kind, const char *name); /* `playback` or `keyboard` */
} JackVisitor;

/* Tells of the server, then of each hardware port. False if there is no server to be had. */
bool jack_listing_visit(JackVisitor visitor, Text *why);
