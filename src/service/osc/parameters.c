/* Messages that set or query parameters. */
#include <stdlib.h>

#include "base/memory.h"
#include "base/spelling.h"
#include "control/remote/remote.h"
#include "params/path.h"
#include "params/travel.h"
#include "service/osc/pattern.h"
#include "service/osc/reply.h"
#include "service/osc/request.h"

static const char position_prefix[] = "/norm/";

static bool read_position(const OscMessage *message, const ParamSpec *spec, Value *value, Fault *fault)
{
    double position = osc_message_has_one(message, ARGUMENT_NUMBER) ? message->arguments[0].number : -1;
    if (position < 0 || position > 1)
        return refuse(fault, "takes one number from 0 to 1");
    *value = (Value){.number = param_from_position(spec, (float)position)};
    return true;
}

static bool read_list(const OscMessage *message, const ParamSpec *spec, Value *value, Fault *fault)
{
    if (!osc_message_has_numbers(message, 1, INT32_MAX))
        return refuse(fault, "takes numbers, or one string");
    float *numbers = malloc(message->count * sizeof *numbers);
    if (!numbers)
        return refuse(fault, "out of memory");
    for (int i = 0; i < message->count; i++)
        numbers[i] = (float)message->arguments[i].number;
    bool is_read = value_from_numbers(spec, numbers, message->count, value, fault);
    free(numbers);
    return is_read;
}

static bool read_value(const OscMessage *message, const ParamSpec *spec, Value *value, Fault *fault)
{
    if (osc_message_has_one(message, ARGUMENT_TEXT))
        return value_parse(spec, message->arguments[0].text, value, fault);
    if (spec->type == TYPE_LIST)
        return read_list(message, spec, value, fault);
    if (osc_message_has_one(message, ARGUMENT_NUMBER))
        return value_from_number(spec, message->arguments[0].number, value, fault);
    return refuse(fault, "takes one value (%s)", value_range_text(spec).text);
}

static bool names_table(const OscMessage *message, const ParamSpec *spec)
{
    return (spec->flags & IS_WAVETABLE) && osc_message_has_one(message, ARGUMENT_TEXT) &&
           strstr(message->arguments[0].text, ", id ");
}

static bool read_named_table(const Request *request, Value *value, Fault *fault)
{
    Wavetable *table =
        named_tables_find(&request->dispatcher->synth->named_tables, request->message.arguments[0].text);
    if (!table)
        return refuse(fault, "that wavetable is no longer available; load its file again");
    return value_from_wavetable(table, value) || refuse(fault, "out of memory");
}

static bool set(const Request *request, ParamAddress address, bool as_position, Fault *fault)
{
    Value value = {0};
    const ParamSpec *spec = param_spec(address);
    bool is_read = names_table(&request->message, spec)
                       ? read_named_table(request, &value, fault)
                       : (as_position ? read_position : read_value)(&request->message, spec, &value, fault);
    return is_read && remote_set(request->dispatcher->synth, address, value, request->time_s, fault);
}

/* What other programs call their MIDI messages. */
static bool names_midi(const char *path)
{
    static const char *const names[] = {
        "/aftertouch", "/bend",       "/cc",       "/control", "/control_change", "/note",   "/note_off",
        "/note_on",    "/pitch_bend", "/pressure", "/program", "/program_change", "/sustain"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (spelling_is_same(path, names[i]))
            return true;
    return false;
}

static bool reach_one(const Request *request, const char *path, bool as_position, Fault *fault)
{
    ParamAddress address;
    if (!path_parse(path, &address, fault))
        return names_midi(path) &&
               refuse(
                   fault,
                   "is not a command; there are /note_on, /note_off, and /midi for any other MIDI message");
    if (as_position && !param_suits_fader(param_spec(address)))
        return refuse(fault, "has no fader position");
    if (request->message.count > 0)
        return set(request, address, as_position, fault);
    reply_value(&(Replier){request->dispatcher->transport, request->client, 0}, request->dispatcher->synth,
                address, as_position, request->message.path_as_sent);
    return true;
}

/* A pattern passes over the parameters to which the message cannot apply. */
static bool next_match(const Request *request, Selection *selection, bool as_position, ParamAddress *address)
{
    while (selection_next(selection, request->dispatcher->synth, address)) {
        const ParamSpec *spec = param_spec(*address);
        bool is_allowed = request->message.count == 0 || !(spec->flags & READ_ONLY);
        if (is_allowed && (!as_position || param_suits_fader(spec)))
            return true;
    }
    return false;
}

static bool reach_many(const Request *request, const char *pattern, bool as_position, Fault *fault)
{
    Selection selection = selection_of_pattern(pattern);
    ParamAddress address;
    if (!next_match(request, &selection, as_position, &address))
        return refuse(fault, "matches no parameter in use");
    if (request->message.count == 0)
        return listings_add_parameters(&request->dispatcher->listings, request->client,
                                       as_position ? LISTING_POSITIONS : LISTING_VALUES,
                                       selection_of_pattern(pattern), fault);
    bool are_all_set = true;
    do {
        Fault cause;
        if (!set(request, address, as_position, &cause) && are_all_set)
            are_all_set = refuse(fault, "%s: %s", path_of(address, PATH_FULL).text, cause.text);
    } while (next_match(request, &selection, as_position, &address));
    return are_all_set;
}

bool request_reach_parameters(const Request *request, Fault *fault)
{
    const size_t prefix_length = sizeof position_prefix - 1;
    const char *path = request->message.path;
    bool as_position = strncmp(path, position_prefix, prefix_length) == 0;
    path += as_position ? prefix_length - 1 : 0;
    return (osc_is_pattern(path) ? reach_many : reach_one)(request, path, as_position, fault);
}
