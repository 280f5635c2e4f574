/* The interface of an audio back end. The control thread calls it; the back end supplies the audio thread.
 * A back end's own struct starts with an AudioOutput. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/text.h"
#include "devices/renderer.h"

/* A back end comes as near to this as it can. */
typedef struct {
    const char *device;
    uint32_t rate_hz;
    uint32_t block_frames;
} AudioRequest;

typedef struct AudioOutput AudioOutput;

struct AudioOutput {
    /* Starts the audio thread. The renderer must outlive the output. */
    bool (*start)(AudioOutput *output, Renderer *renderer, Text *why);

    /* May be NULL. Every few milliseconds after the start. It may change the block and buffer sizes. */
    void (*tend)(AudioOutput *output);

    /* Whether the sound has stopped for good, as when the server or the card has gone. */
    bool (*has_failed)(AudioOutput *output, Text *why);

    /* Stops the audio thread and frees the output. */
    void (*close)(AudioOutput *output);

    Text description;
    uint32_t rate_hz;
    uint32_t block_frames;
    uint32_t buffered_frames; /* Rendered but not yet heard, at most. */
    bool lacks_priority;      /* After the start: real-time priority was wanted, and refused. */
};
