#include "service/osc/message.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/spelling.h"

/* liblo aligns arguments to four bytes only, so they are copied out rather than read through lo_arg. */
static double read_number(char type, const uint8_t *data)
{
    lo_arg number = {0};
    if (type == 'T' || type == 'F')
        return type == 'T';
    memcpy(&number, data, type == 'h' || type == 'd' ? sizeof number.h : sizeof number.i);
    switch (type) {
    case 'i':
        return number.i;
    case 'h':
        return (double)number.h;
    case 'f':
        return number.f;
    default:
        return number.d;
    }
}

static bool read_argument(char type, const uint8_t *data, OscArgument *argument, Fault *fault)
{
    if (strchr("ihfdTF", type)) {
        *argument = (OscArgument){ARGUMENT_NUMBER, .number = read_number(type, data)};
        return fabs(argument->number) <= FLT_MAX || refuse(fault, "a number must be finite");
    }
    if (strchr("sS", type)) {
        *argument = (OscArgument){ARGUMENT_TEXT, .text = (const char *)data};
    } else if (strchr("NI", type)) {
        *argument = (OscArgument){.kind = ARGUMENT_PULSE};
    } else if (type == 'm') {
        *argument = (OscArgument){ARGUMENT_MIDI, .bytes = data + 1, .size = 3};
    } else if (type == 'b') {
        uint32_t size = 0;
        memcpy(&size, data, sizeof size);
        *argument = (OscArgument){ARGUMENT_BLOB, .bytes = data + sizeof size, .size = size};
    } else {
        return refuse(fault, "takes no argument of type '%c'", type);
    }
    return true;
}

bool osc_message_read(OscBytes bytes, OscMessage *message, Fault *fault)
{
    *message = (OscMessage){.path_as_sent = (const char *)bytes.bytes};
    size_t length = 0;
    for (; bytes.bytes[length]; length++)
        message->path[length] = ascii_lower((char)bytes.bytes[length]);
    size_t types_at = (length + 4) / 4 * 4;
    if (types_at == bytes.size || bytes.bytes[types_at + 1] == 0)
        return true;

    /* liblo only reads these bytes, though it does not say so. */
    message->storage = lo_message_deserialise((void *)bytes.bytes, bytes.size, NULL);
    if (!message->storage)
        return refuse(fault, "malformed packet");
    int count = lo_message_get_argc(message->storage);
    const char *types = lo_message_get_types(message->storage);
    lo_arg **data = lo_message_get_argv(message->storage);
    message->arguments = calloc(count, sizeof *message->arguments);
    if (!data || !message->arguments)
        return refuse(fault, "out of memory");
    for (int i = 0; i < count; i++)
        if (!read_argument(types[i], (const uint8_t *)data[i], &message->arguments[i], fault))
            return false;
    message->count = count;
    return true;
}

void osc_message_release(OscMessage *message)
{
    if (message->storage)
        lo_message_free(message->storage);
    free(message->arguments);
}

bool osc_message_has_numbers(const OscMessage *message, int fewest, int most)
{
    for (int i = 0; i < message->count; i++)
        if (message->arguments[i].kind != ARGUMENT_NUMBER)
            return false;
    return message->count >= fewest && message->count <= most;
}

bool osc_argument_read_whole(const OscArgument *argument, const char *what, int low, int high, int *whole,
                             Fault *fault)
{
    double rounded = round(argument->number);
    if (rounded < low || rounded > high)
        return refuse(fault, "the %s must be from %d to %d", what, low, high);
    *whole = (int)rounded;
    return true;
}
