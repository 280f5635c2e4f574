#include "service/osc/reply.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/utf8.h"
#include "control/values.h"
#include "params/path.h"
#include "params/travel.h"
#include "service/osc/packet.h"

bool reply_send(Replier *replier, const char *path, lo_message message)
{
    if (!message)
        return false;
    size_t size = 0;
    uint8_t *bytes = lo_message_serialise(message, path, NULL, &size);
    bool is_sent = bytes && replier->transport.send(replier->transport.user, replier->client, bytes, size);
    replier->cost_bytes += size + PACKET_OVERHEAD_BYTES;
    free(bytes);
    lo_message_free(message);
    return is_sent;
}

bool reply_error(Replier *replier, const char *text)
{
    Fault printable;
    refuse(&printable, "%s", text);
    utf8_make_printable(printable.text);
    lo_message message = lo_message_new();
    if (message)
        lo_message_add_string(message, printable.text);
    return reply_send(replier, "/error", message);
}

bool reply_news(Replier *replier, const News *news)
{
    lo_message message = lo_message_new();
    for (int i = 0; message && i < MOST_NEWS_TEXTS && news->texts[i]; i++)
        lo_message_add_string(message, news->texts[i]);
    return reply_send(replier, news->path, message);
}

bool reply_count(Replier *replier, const char *path, int count)
{
    lo_message message = lo_message_new();
    if (message)
        lo_message_add_int32(message, count);
    return reply_send(replier, path, message);
}

bool reply_unset(Replier *replier, ParamAddress address)
{
    lo_message message = lo_message_new();
    if (message)
        lo_message_add_string(message, path_of(address, PATH_FULL).text);
    return reply_send(replier, "/unset", message);
}

static void add_as_text(lo_message message, const ParamSpec *spec, const Value *value)
{
    char *text = value_format_briefly(spec, value);
    if (text)
        lo_message_add_string(message, text);
    free(text);
}

/* An empty list goes as "", because a message with no arguments would be a query. */
static void add_value(lo_message message, const ParamSpec *spec, const Value *value)
{
    if (spec->type == TYPE_REAL)
        lo_message_add_float(message, value->number);
    else if (spec->type == TYPE_INTEGER)
        lo_message_add_int32(message, (int32_t)value->number);
    else if (list_length(value->list) == 0)
        add_as_text(message, spec, value);
    for (int i = 0; i < list_length(value->list); i++)
        lo_message_add_float(message, value->list->values[i]);
}

bool reply_value(Replier *replier, PadloomSynth *synth, ParamAddress address, bool as_position,
                 const char *path)
{
    char full_path[OSC_MAX_PATH_BYTES];
    if (!path) {
        snprintf(full_path, sizeof full_path, "%s/%s", as_position ? "/norm" : "",
                 path_of(address, PATH_FULL).text);
        path = full_path;
    }
    Value value = {0};
    lo_message message = synth_get(synth, address, &value) ? lo_message_new() : NULL;
    if (message && as_position)
        lo_message_add_float(message, param_to_position(param_spec(address), value.number));
    else if (message)
        add_value(message, param_spec(address), &value);
    named_tables_keep(&synth->named_tables, value.wavetable);
    value_free(&value);
    if (!message || lo_message_length(message, path) <= OSC_MAX_PACKET_BYTES)
        return reply_send(replier, path, message);
    lo_message_free(message);
    Fault fault;
    refuse(&fault, "%s: the value is too long for a packet", path);
    return reply_error(replier, fault.text);
}

static void add_description(lo_message message, ParamAddress address)
{
    static const char *const type_names[] = {
        [TYPE_REAL] = "real", [TYPE_INTEGER] = "integer", [TYPE_CHOICE] = "choice",
        [TYPE_LIST] = "list", [TYPE_TEXT] = "text",       [TYPE_TARGET] = "target"};
    const ParamSpec *spec = param_spec(address);
    char path[PATH_BYTES + 1];
    snprintf(path, sizeof path, "/%s", path_of(address, PATH_FULL).text);
    lo_message_add_string(message, path);
    lo_message_add_string(message, type_names[spec->type]);
    lo_message_add_string(message, spec->flags & READ_ONLY ? "r" : "rw");
    lo_message_add_float(message,
                         spec->list ? (float)(spec->list->min_items * spec->list->columns) : spec->min);
    lo_message_add_float(message,
                         spec->list ? (float)(spec->list->max_items * spec->list->columns) : spec->max);
    lo_message_add_string(message, spec->unit);
    if (param_is_numeric(spec))
        add_value(message, spec, &(Value){.number = spec->initial});
    else
        lo_message_add_string(message, spec->initial_text);
    for (int i = 0; spec->type == TYPE_CHOICE && i <= (int)spec->max; i++)
        lo_message_add_string(message, spec->choices[i]);
}

bool reply_description(Replier *replier, ParamAddress address)
{
    lo_message message = lo_message_new();
    if (message)
        add_description(message, address);
    return reply_send(replier, "/list/item", message);
}

bool reply_patch(Replier *replier, int bank, const char *bank_name, int program, const char *name)
{
    lo_message message = lo_message_new();
    if (message) {
        lo_message_add_int32(message, bank);
        lo_message_add_string(message, bank_name);
        lo_message_add_int32(message, program);
        lo_message_add_string(message, name);
    }
    return reply_send(replier, "/patches/item", message);
}
