/* Messages that do something other than set or query a parameter. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "control/remote.h"
#include "engine/channel.h"
#include "io/osc/request.h"
#include "params/path.h"

enum { STATUS_NOTE_OFF = 0x80, STATUS_NOTE_ON = 0x90 };

typedef enum {
    OWN_ARGUMENTS,
    /* The rest may end in a button's state, and do nothing when that is 0. */
    NO_NAME,
    OPTIONAL_NAME,
    REQUIRED_NAME,
} Signature;

typedef struct {
    const Request *request;
    PadloomSynth *synth;
    const char *name;
    int part;
} Call;

typedef struct {
    const char *path;
    bool (*run)(const Call *call, Fault *fault);
    Signature signature;
    bool in_part; /* it may follow /part/N */
} Verb;

static bool read_whole(const OscArgument *argument, const char *what, int low, int high, int *whole,
                       Fault *fault)
{
    double rounded = round(argument->number);
    if (rounded < low || rounded > high)
        return refuse(fault, "the %s must be from %d to %d", what, low, high);
    *whole = (int)rounded;
    return true;
}

static bool play(const Call *call, const uint8_t *bytes, size_t size, Fault *fault)
{
    const Request *request = call->request;
    const OscGuests *guests = &request->service->guests;
    if (!remote_send_midi(call->synth, bytes, size, request->time_s, fault))
        return false;
    if (request->client.is_guest)
        guests->played(guests->transport.user, request->client, bytes, size, request->time_s);
    return true;
}

static bool send_note(const Call *call, int status, Fault *fault)
{
    const OscMessage *message = &call->request->message;
    int channel = 0, key = 0, velocity = MIDI_CENTRE;
    if (!read_whole(&message->arguments[0], "channel", 1, MIDI_CHANNELS, &channel, fault) ||
        !read_whole(&message->arguments[1], "key", 0, MIDI_MAX, &key, fault) ||
        (message->count > 2 &&
         !read_whole(&message->arguments[2], "velocity", 0, MIDI_MAX, &velocity, fault)))
        return false;
    if (velocity == 0 && message->arguments[2].number > 0) /* A faint note is not a note-off. */
        velocity = 1;
    const uint8_t bytes[] = {status + channel - 1, key, velocity};
    return play(call, bytes, sizeof bytes, fault);
}

static bool note_on(const Call *call, Fault *fault)
{
    return osc_message_has_numbers(&call->request->message, 3, 3)
               ? send_note(call, STATUS_NOTE_ON, fault)
               : refuse(fault, "takes a channel, a key and a velocity");
}

static bool note_off(const Call *call, Fault *fault)
{
    return osc_message_has_numbers(&call->request->message, 2, 3)
               ? send_note(call, STATUS_NOTE_OFF, fault)
               : refuse(fault, "takes a channel and a key");
}

/* 0 for a byte that starts no short message. */
static size_t midi_size(uint8_t status)
{
    static const uint8_t channel_sizes[] = {3, 3, 3, 3, 2, 2, 3};
    static const uint8_t common_sizes[] = {0, 2, 3, 2, 0, 0, 1, 0};
    if (status < 0x80)
        return 0;
    if (status < 0xF0)
        return channel_sizes[(status >> 4) - 8];
    return status < 0xF8 ? common_sizes[status - 0xF0] : 1;
}

static bool midi(const Call *call, Fault *fault)
{
    const OscMessage *message = &call->request->message;
    uint8_t bytes[3] = {0};
    size_t size = message->count;
    if (osc_message_has_one(message, ARGUMENT_MIDI) || osc_message_has_one(message, ARGUMENT_BLOB)) {
        size = message->arguments[0].size;
        memcpy(bytes, message->arguments[0].bytes, size <= sizeof bytes ? size : 0);
    } else if (osc_message_has_numbers(message, 1, sizeof bytes)) {
        for (int i = 0, byte = 0; i < message->count; bytes[i++] = byte)
            if (!read_whole(&message->arguments[i], "bytes", 0, UINT8_MAX, &byte, fault))
                return false;
    }
    /* Senders of a fixed three bytes pad the shorter messages. */
    size_t needed = midi_size(bytes[0]);
    if (needed == 0 || size < needed || (needed > 1 && (bytes[1] | bytes[needed - 1]) > MIDI_MAX))
        return refuse(fault, "takes one whole MIDI message of up to three bytes");
    return play(call, bytes, needed, fault);
}

static bool panic(const Call *call, Fault *fault)
{
    (void)fault;
    /* A panic that was itself scheduled is part of the piece, and the rest of that plays on. */
    if (!call->request->service->is_running_schedule)
        schedule_clear(&call->request->service->schedule);
    remote_panic(call->synth);
    return true;
}

static bool load_patch(const Call *call, Fault *fault)
{
    return remote_load_patch(call->synth, call->part, call->name, fault);
}

static bool save_patch(const Call *call, Fault *fault)
{
    return remote_save_patch(call->synth, call->part, call->name, fault);
}

static bool load_setup(const Call *call, Fault *fault)
{
    return remote_load_setup(call->synth, call->name, fault);
}

static bool save_setup(const Call *call, Fault *fault)
{
    return remote_save_setup(call->synth, call->name, fault);
}

static bool learn(const Call *call, Fault *fault)
{
    ParamAddress address;
    return path_parse(call->name, &address, fault) && remote_learn(call->synth, address, fault);
}

static bool remove_folder(const Call *call, Fault *fault)
{
    return remote_remove(call->synth, call->name, fault);
}

static bool dump(const Call *call, Fault *fault)
{
    bool names_part = strcmp(call->request->message.path, "/dump") != 0;
    return request_dump(call->request, names_part ? call->part : WHOLE_SETUP, fault);
}

static bool catalog(const Call *call, Fault *fault)
{
    return request_catalog(call->request, fault);
}

static bool curve(const Call *call, Fault *fault)
{
    return request_curve(call->request, fault);
}

static bool list_patches(const Call *call, Fault *fault)
{
    return listings_add_patches(&call->request->service->listings, call->request->client, call->synth, fault);
}

static bool list_parameters(const Call *call, Fault *fault)
{
    return listings_add_parameters(&call->request->service->listings, call->request->client,
                                   LISTING_DESCRIPTIONS, selection_under(call->name ? call->name : ""),
                                   fault);
}

/* Serves /unsubscribe and each kind of /subscribe. 0 and 1 are a button's states rather than ports. */
static bool change_subscription(const Call *call, Fault *fault)
{
    const OscMessage *message = &call->request->message;
    int port = 1;
    if (!osc_message_has_numbers(message, 0, 1))
        return refuse(fault, "takes only a port: feedback goes to the sender's own address");
    if (message->count > 0 && !read_whole(&message->arguments[0], "port", 0, UINT16_MAX, &port, fault))
        return false;
    if (port == 0)
        return true;
    OscClient client = call->request->client;
    client.port = port > 1 ? port : client.port;
    Feedback *feedback = call->request->service->feedback;
    if (strcmp(message->path, "/unsubscribe") == 0)
        return feedback_unsubscribe(feedback, client, fault);
    if (strcmp(message->path, "/subscribe/brief") == 0)
        return feedback_subscribe(feedback, client, FEEDBACK_BRIEF, fault);
    bool as_positions = strcmp(message->path, "/subscribe") != 0;
    return feedback_subscribe(feedback, client, as_positions ? FEEDBACK_POSITIONS : FEEDBACK_VALUES, fault);
}

static const Verb verbs[] = {
    {"/note_on", note_on, OWN_ARGUMENTS, false},
    {"/note_off", note_off, OWN_ARGUMENTS, false},
    {"/midi", midi, OWN_ARGUMENTS, false},
    {"/panic", panic, NO_NAME, false},
    {"/load", load_patch, REQUIRED_NAME, true},
    {"/save", save_patch, REQUIRED_NAME, true},
    {"/setup/load", load_setup, REQUIRED_NAME, false},
    {"/setup/save", save_setup, REQUIRED_NAME, false},
    {"/learn", learn, REQUIRED_NAME, false},
    {"/remove", remove_folder, REQUIRED_NAME, false},
    {"/dump", dump, NO_NAME, true},
    {"/catalog", catalog, NO_NAME, false},
    {"/curve/spectrum", curve, OWN_ARGUMENTS, false},
    {"/curve/filter", curve, OWN_ARGUMENTS, false},
    {"/patches", list_patches, NO_NAME, false},
    {"/list", list_parameters, OPTIONAL_NAME, false},
    {"/subscribe", change_subscription, OWN_ARGUMENTS, false},
    {"/norm/subscribe", change_subscription, OWN_ARGUMENTS, false},
    {"/subscribe/brief", change_subscription, OWN_ARGUMENTS, false},
    {"/unsubscribe", change_subscription, OWN_ARGUMENTS, false},
};

static bool read_button(const OscMessage *message, Signature signature, const char **name, bool *is_pressed,
                        Fault *fault)
{
    int count = message->count;
    if (count > 0 && message->arguments[count - 1].kind == ARGUMENT_NUMBER)
        *is_pressed = message->arguments[--count].number != 0;
    if (count == 1 && signature != NO_NAME && message->arguments[0].kind == ARGUMENT_TEXT)
        *name = message->arguments[0].text;
    else if (count > 0 || signature == REQUIRED_NAME)
        return refuse(fault, signature == NO_NAME ? "takes nothing, or a button's 1 and 0" : "takes a name");
    return true;
}

/* Returns what follows a valid /part/N, or else the whole path. */
static const char *skip_part(const char *path, int *part)
{
    static const char prefix[] = "/part/";
    const size_t length = sizeof prefix - 1;
    if (strncmp(path, prefix, length) != 0 || path[length] < '0' || path[length] > '9')
        return path;
    char *rest = NULL;
    long number = strtol(path + length, &rest, 10);
    if (number < 1 || number > MAX_PARTS)
        return path;
    *part = (int)number - 1;
    return rest;
}

bool request_run_command(const Request *request, bool *is_command, Fault *fault)
{
    const OscMessage *message = &request->message;
    Call call = {.request = request, .synth = request->service->synth};
    const char *path_in_part = skip_part(message->path, &call.part);
    bool is_pressed = true;
    *is_command = true;
    for (const Verb *verb = verbs; verb < verbs + COUNT_OF(verbs); verb++)
        if (strcmp(verb->path, verb->in_part ? path_in_part : message->path) == 0)
            return (verb->signature == OWN_ARGUMENTS ||
                    read_button(message, verb->signature, &call.name, &is_pressed, fault)) &&
                   (!is_pressed || verb->run(&call, fault));
    for (const OscCommand *command = request->service->commands; command; command = command->next)
        if (strcmp(command->path, message->path) == 0)
            return read_button(message, command->takes_name ? OPTIONAL_NAME : NO_NAME, &call.name,
                               &is_pressed, fault) &&
                   (!is_pressed || command->run(command->user, call.name, fault));
    *is_command = false;
    return false;
}
