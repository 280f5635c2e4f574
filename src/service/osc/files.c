#include "service/osc/files.h"

#include "control/remote/loads.h"
#include "control/remote/parts.h"
#include "control/remote/saves.h"
#include "service/osc/reply.h"

bool call_load_patch(const Call *call, Fault *fault)
{
    return remote_load_patch(call->synth, call->part, call->name, fault);
}

bool call_load_listed_patch(const Call *call, Fault *fault)
{
    const OscMessage *message = &call->request->message;
    const OscArgument *given = message->arguments;
    int program = 0;
    if (message->count != 3 || given[0].kind != ARGUMENT_TEXT || given[1].kind != ARGUMENT_NUMBER ||
        given[2].kind != ARGUMENT_TEXT)
        return refuse(fault, "takes a bank's name, a program and a name, as /catalog gives them");
    return osc_argument_read_whole(&given[1], "program", 1, INT_MAX, &program, fault) &&
           remote_load_listed_patch(call->synth, call->part, given[0].text, program, given[2].text, fault);
}

bool call_load_setup(const Call *call, Fault *fault)
{
    return remote_load_setup(call->synth, call->name, fault);
}

static int subject_of(const Call *call)
{
    static const char prefix[] = "/setup/";
    return strncmp(call->request->message.path, prefix, sizeof prefix - 1) == 0 ? WHOLE_SETUP : call->part;
}

static bool save(const Call *call, bool renames, Fault *fault)
{
    const Request *request = call->request;
    return saving_begin(&request->dispatcher->saving, request->client, request->message.path,
                        subject_of(call), call->name, renames, fault);
}

bool call_save(const Call *call, Fault *fault)
{
    return save(call, false, fault);
}

bool call_save_as(const Call *call, Fault *fault)
{
    return save(call, true, fault);
}

bool call_check_save(const Call *call, Fault *fault)
{
    char suggestion[NAME_MAX + 1];
    if (!call->name)
        remote_suggest_name(call->synth, subject_of(call), suggestion);
    const char *name = call->name ? call->name : suggestion;
    SavePlace place = {0};
    Fault refusal = {""};
    if (remote_can_save(call->synth, subject_of(call), name, &refusal))
        remote_find_place(subject_of(call), name, &place, &refusal);
    lo_message message = lo_message_new();
    if (!message)
        return refuse(fault, "out of memory");
    lo_message_add_string(message, name);
    lo_message_add_string(message, place.replaced);
    lo_message_add_string(message, refusal.text);
    reply_send(&(Replier){call->request->dispatcher->transport, call->request->client, 0}, "/save/plan",
               message);
    return true;
}

bool call_revert(const Call *call, Fault *fault)
{
    return remote_revert(call->synth, subject_of(call), fault);
}

bool call_compare(const Call *call, Fault *fault)
{
    const OscMessage *message = &call->request->message;
    if (!osc_message_has_numbers(message, 0, 1))
        return refuse(fault, "takes 1 for the saved patch, 0 for the edited one, or no argument to toggle");
    bool is_on =
        message->count > 0 ? message->arguments[0].number != 0 : !call->synth->edits.is_comparing[call->part];
    return remote_compare(call->synth, call->part, is_on, fault);
}

static bool add_part(const Call *call, const char *name, int split_key, Fault *fault)
{
    int added = 0;
    if (!remote_add_part(call->synth, call->part, name, split_key, &added, fault))
        return false;
    reply_count(&(Replier){call->request->dispatcher->transport, call->request->client, 0}, "/added",
                added + 1);
    return true;
}

bool call_layer(const Call *call, Fault *fault)
{
    return add_part(call, call->name, NO_SPLIT, fault);
}

bool call_split(const Call *call, Fault *fault)
{
    const OscMessage *message = &call->request->message;
    const OscArgument *given = message->arguments;
    if (message->count != 2 || given[0].kind != ARGUMENT_TEXT ||
        (given[1].kind != ARGUMENT_NUMBER && given[1].kind != ARGUMENT_TEXT))
        return refuse(fault, "takes a patch's name, and the lowest key of the upper side");
    const ParamSpec *spec = param_spec((ParamAddress){SCOPE_PART, .item = P_PART_KEY_LOW});
    Value key;
    return (given[1].kind == ARGUMENT_TEXT ? value_parse(spec, given[1].text, &key, fault)
                                           : value_from_number(spec, given[1].number, &key, fault)) &&
           add_part(call, given[0].text, (int)key.number, fault);
}
