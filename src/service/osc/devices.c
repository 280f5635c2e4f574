/* Commands that list and choose the host's devices. */
#include <lo/lo.h>

#include "base/text.h"
#include "base/utf8.h"
#include "service/osc/survey.h"

#define PREFIX "/devices/"

static const PadloomDevices *devices_of(const Call *call)
{
    static const PadloomDevices none = {0};
    return call->request->dispatcher->devices ? call->request->dispatcher->devices : &none;
}

static void add_device(void *user, const PadloomDevice *device)
{
    Survey *survey = user;
    Text description = {0};
    text_append(&description, "%s", device->description);
    utf8_make_printable(description.chars);
    lo_message message = lo_message_new();
    if (message)
        lo_message_add(message, "sssi", device->kind, device->name, description.chars,
                       (int)device->is_chosen);
    survey->item_count += reply_send(&survey->replier, PREFIX "item", message);
}

/* A host that keeps its devices to itself has an empty list. */
bool call_list_devices(const Call *call, Fault *fault)
{
    const PadloomDevices *devices = devices_of(call);
    Survey *survey = survey_begin(call->request);
    if (!survey)
        return refuse(fault, "out of memory");
    if (devices->list)
        devices->list(devices->user, add_device, survey);
    survey_end(survey, PREFIX "end");
    return true;
}

bool call_choose_device(const Call *call, Fault *fault)
{
    const PadloomDevices *devices = devices_of(call);
    const OscMessage *message = &call->request->message;
    PadloomDevice choice = {message->path + strlen(PREFIX), "", "", true};
    bool is_switch = strcmp(choice.kind, "keyboard") == 0;
    if (message->count != 1 + is_switch || (is_switch && message->arguments[1].kind != ARGUMENT_NUMBER))
        return refuse(fault, is_switch ? "takes a name, and 1 or 0" : "takes one value");
    Text digits = {0};
    int number = 0;
    if (message->arguments[0].kind == ARGUMENT_TEXT)
        choice.name = message->arguments[0].text;
    else if (osc_argument_read_whole(&message->arguments[0], choice.kind, 0, PADLOOM_MAX_RATE_HZ, &number,
                                     fault))
        choice.name = digits.chars;
    else
        return false;
    text_append(&digits, "%d", number);
    choice.is_chosen = !is_switch || message->arguments[1].number != 0;
    refuse(fault, "this host chooses the devices itself");
    return devices->choose && devices->choose(devices->user, &choice, fault->text, sizeof fault->text);
}

bool call_play_test_tone(const Call *call, Fault *fault)
{
    const PadloomDevices *devices = devices_of(call);
    if (!devices->play_test_tone)
        return refuse(fault, "this host has no test tone");
    devices->play_test_tone(devices->user);
    return true;
}
