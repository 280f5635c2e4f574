/* One OSC message, with its arguments sorted into the few kinds that matter. Control thread. */
#pragma once

#include <lo/lo_lowlevel.h>

#include "service/osc/packet.h"

typedef enum {
    ARGUMENT_NUMBER, /* int, int64, float, double, true or false: always within a float's range */
    ARGUMENT_TEXT,   /* string or symbol */
    ARGUMENT_BLOB,
    ARGUMENT_MIDI,  /* a status byte and two more, without the port */
    ARGUMENT_PULSE, /* nil or impulse, which have no value */
} OscArgumentKind;

typedef struct {
    OscArgumentKind kind;
    double number;
    const char *text;
    const uint8_t *bytes;
    size_t size;
} OscArgument;

typedef struct {
    const char *path_as_sent;
    char path[OSC_MAX_PATH_BYTES]; /* in lower case */
    int count;
    OscArgument *arguments;
    lo_message storage;
} OscMessage;

/* Takes bytes from osc_packet_walk(). Release the message whether or not this succeeds. */
bool osc_message_read(OscBytes bytes, OscMessage *message, Fault *fault);
void osc_message_release(OscMessage *message);

/* Rounds a number. `what` names it in a refusal. */
bool osc_argument_read_whole(const OscArgument *argument, const char *what, int low, int high, int *whole,
                             Fault *fault);

/* Whether there are `fewest` to `most` arguments, all of them numbers. */
bool osc_message_has_numbers(const OscMessage *message, int fewest, int most);

static inline bool osc_message_has_one(const OscMessage *message, OscArgumentKind kind)
{
    return message->count == 1 && message->arguments[0].kind == kind;
}
