/* What a running JACK server offers. Main thread. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/text.h"
#include "devices/name_list.h"

typedef struct {
    void (*server)(uint32_t rate_hz, uint32_t block_frames);
    void (*port)(const char *kind, const char *name); /* `playback` or `keyboard` */
} JackVisitor;

/* Tells of the server, then of each hardware port. False if there is no server to be had. */
bool jack_listing_visit(JackVisitor visitor, Text *why);

typedef struct {
    bool is_running, has_speakers;
    bool has_bridge; /* Some of the keyboards are ALSA's, passed on. */
    NameList keyboards;
} JackSummary;

/* The same in short. Start it zeroed. */
void jack_listing_summarize(JackSummary *summary);

/* Whether these two would connect to PipeWire, which systemd may start for them. */
bool jack_listing_is_pipewire(void);
