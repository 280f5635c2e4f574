/* Messages that do something other than set or query a parameter. */
#include <stdlib.h>

#include "base/folders.h"
#include "base/memory.h"
#include "control/learn.h"
#include "control/remote/loads.h"
#include "control/remote/remote.h"
#include "control/remote/removal.h"
#include "params/path.h"
#include "service/osc/dispatcher.h"
#include "service/osc/doctor.h"
#include "service/osc/files.h"
#include "service/osc/library.h"
#include "service/osc/setlists.h"

typedef enum {
    OWN_ARGUMENTS,
    /* The rest may end in a button's state, and do nothing when that is 0. */
    NO_NAME,
    OPTIONAL_NAME,
    REQUIRED_NAME,
} Signature;

typedef struct {
    const char *path;
    bool (*run)(const Call *call, Fault *fault);
    Signature signature;
    bool in_part; /* it may follow /part/N */
    MessageRole role;
} Verb;

static bool panic(const Call *call, Fault *fault)
{
    (void)fault;
    /* A panic that was itself scheduled is part of the piece, and the rest of that plays on. */
    if (!call->request->was_scheduled)
        schedule_clear(&call->request->dispatcher->schedule);
    remote_panic(call->synth);
    return true;
}

static bool learn(const Call *call, Fault *fault)
{
    ParamAddress address;
    return path_parse(call->name, &address, fault) && learn_start(call->synth, address, fault);
}

static bool cancel_learning(const Call *call, Fault *fault)
{
    (void)fault;
    learn_stop(call->synth);
    return true;
}

static bool unlearn(const Call *call, Fault *fault)
{
    ParamAddress address;
    return path_parse(call->name, &address, fault) && learn_forget(call->synth, address, fault);
}

/* Serves /tuning/scl and /tuning/kbm. */
static bool take_scala(const Call *call, Fault *fault)
{
    const OscMessage *message = &call->request->message;
    const OscArgument *file = message->arguments;
    TuningReader *read = strcmp(message->path, "/tuning/scl") == 0 ? tuning_from_scale : tuning_from_key_map;
    if (osc_message_has_one(message, ARGUMENT_BLOB))
        return remote_take_scala(call->synth, read, file->bytes, file->size, fault);
    if (osc_message_has_one(message, ARGUMENT_TEXT) && strchr(file->text, '\n'))
        return remote_take_scala(call->synth, read, file->text, strlen(file->text), fault);
    if (osc_message_has_one(message, ARGUMENT_TEXT) && name_is_plain(file->text, fault))
        return remote_load_scala(call->synth, read, file->text, fault);
    return refuse(fault, "takes the contents of a tuning file, as a string or a blob, or the name of one in "
                         "the folder of scales");
}

static bool list_setups(const Call *call, Fault *fault)
{
    return request_setups(call->request, fault);
}

static bool remove_folder(const Call *call, Fault *fault)
{
    return remote_remove(call->synth, call->name, fault);
}

static bool clear_patch(const Call *call, Fault *fault)
{
    return remote_clear_patch(call->synth, call->part, fault);
}

static bool unset(const Call *call, Fault *fault)
{
    ParamAddress address;
    return path_parse(call->name, &address, fault) && remote_unset(call->synth, address, fault);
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

static bool frames_curve(const Call *call, Fault *fault)
{
    return request_frames_curve(call->request, fault);
}

static bool effect_curve(const Call *call, Fault *fault)
{
    return request_effect_curve(call->request, fault);
}

static bool list_patches(const Call *call, Fault *fault)
{
    return listings_add_patches(&call->request->dispatcher->listings, call->request->client, call->synth,
                                fault);
}

static bool list_parameters(const Call *call, Fault *fault)
{
    return listings_add_parameters(&call->request->dispatcher->listings, call->request->client,
                                   LISTING_DESCRIPTIONS, selection_under(call->name ? call->name : ""),
                                   fault);
}

static const Verb verbs[] = {
    {"/note_on", call_note_on, OWN_ARGUMENTS, false, ROLE_EDIT},
    {"/note_off", call_note_off, OWN_ARGUMENTS, false, ROLE_EDIT},
    {"/midi", call_midi, OWN_ARGUMENTS, false, ROLE_EDIT},
    {"/panic", panic, NO_NAME, false, ROLE_EDIT},
    {"/load", call_load_patch, REQUIRED_NAME, true, ROLE_LOAD},
    {"/load/item", call_load_listed_patch, OWN_ARGUMENTS, true, ROLE_LOAD},
    {"/save", call_save, REQUIRED_NAME, true, ROLE_SAVE},
    {"/save/as", call_save_as, REQUIRED_NAME, true, ROLE_SAVE},
    {"/save/check", call_check_save, OPTIONAL_NAME, true, ROLE_FILE_QUERY},
    {"/split", call_split, OWN_ARGUMENTS, true, ROLE_LOAD},
    {"/layer", call_layer, REQUIRED_NAME, true, ROLE_LOAD},
    {"/compare", call_compare, OWN_ARGUMENTS, true, ROLE_LOAD},
    {"/revert", call_revert, NO_NAME, true, ROLE_LOAD},
    {"/setup/revert", call_revert, NO_NAME, false, ROLE_LOAD},
    {"/setup/load", call_load_setup, REQUIRED_NAME, false, ROLE_LOAD},
    {"/setup/save", call_save, REQUIRED_NAME, false, ROLE_SAVE},
    {"/setup/save/as", call_save_as, REQUIRED_NAME, false, ROLE_SAVE},
    {"/setup/save/check", call_check_save, OPTIONAL_NAME, false, ROLE_FILE_QUERY},
    {"/setlist", call_list_songs, NO_NAME, false, ROLE_QUERY},
    {"/setlists", call_list_setlists, NO_NAME, false, ROLE_FILE_QUERY},
    {"/setlist/next", call_step_song, NO_NAME, false, ROLE_EDIT},
    {"/setlist/previous", call_step_song, NO_NAME, false, ROLE_EDIT},
    {"/setlist/load", call_open_setlist, REQUIRED_NAME, false, ROLE_LOAD},
    {"/setlist/close", call_close_setlist, NO_NAME, false, ROLE_LOAD},
    {"/setlist/new", call_new_setlist, REQUIRED_NAME, false, ROLE_LOAD},
    {"/setlist/add", call_add_song, OWN_ARGUMENTS, false, ROLE_LOAD},
    {"/setlist/set", call_set_song, OWN_ARGUMENTS, false, ROLE_LOAD},
    {"/setlist/move", call_move_song, OWN_ARGUMENTS, false, ROLE_LOAD},
    {"/setlist/remove", call_remove_song, OWN_ARGUMENTS, false, ROLE_LOAD},
    {"/learn", learn, REQUIRED_NAME, false, ROLE_EDIT},
    {"/learn/cancel", cancel_learning, NO_NAME, false, ROLE_EDIT},
    {"/unlearn", unlearn, REQUIRED_NAME, false, ROLE_EDIT},
    {"/tuning/scl", take_scala, OWN_ARGUMENTS, false, ROLE_EDIT},
    {"/tuning/kbm", take_scala, OWN_ARGUMENTS, false, ROLE_EDIT},
    {"/setups", list_setups, NO_NAME, false, ROLE_FILE_QUERY},
    {"/remove", remove_folder, REQUIRED_NAME, false, ROLE_LOAD},
    {"/clear", clear_patch, NO_NAME, true, ROLE_LOAD},
    {"/unset", unset, REQUIRED_NAME, false, ROLE_EDIT},
    {"/dump", dump, NO_NAME, true, ROLE_QUERY},
    {"/catalog", catalog, NO_NAME, false, ROLE_FILE_QUERY},
    {"/curve/spectrum", curve, OWN_ARGUMENTS, false, ROLE_QUERY},
    {"/curve/filter", curve, OWN_ARGUMENTS, false, ROLE_QUERY},
    {"/curve/morph", curve, OWN_ARGUMENTS, false, ROLE_QUERY},
    {"/curve/frames", frames_curve, OWN_ARGUMENTS, false, ROLE_QUERY},
    {"/curve/effect", effect_curve, OWN_ARGUMENTS, false, ROLE_QUERY},
    {"/monitor/midi", call_monitor, OWN_ARGUMENTS, false, ROLE_EDIT},
    {"/monitor/routes", call_monitor, OWN_ARGUMENTS, true, ROLE_EDIT},
    {"/monitor/spectrum", call_monitor, OWN_ARGUMENTS, false, ROLE_EDIT},
    {"/devices", call_list_devices, NO_NAME, false, ROLE_QUERY},
    {"/devices/output", call_choose_device, OWN_ARGUMENTS, false, ROLE_EDIT},
    {"/devices/rate", call_choose_device, OWN_ARGUMENTS, false, ROLE_EDIT},
    {"/devices/block", call_choose_device, OWN_ARGUMENTS, false, ROLE_EDIT},
    {"/devices/keyboard", call_choose_device, OWN_ARGUMENTS, false, ROLE_EDIT},
    {"/devices/test", call_play_test_tone, NO_NAME, false, ROLE_EDIT},
    {"/doctor", call_doctor, NO_NAME, false, ROLE_QUERY},
    {"/library", call_list_library, OPTIONAL_NAME, false, ROLE_FILE_QUERY},
    {"/favourite", call_favourite, OWN_ARGUMENTS, false, ROLE_SAVE},
    {"/rename", call_rename, OWN_ARGUMENTS, false, ROLE_SAVE},
    {"/delete", call_delete, OWN_ARGUMENTS, false, ROLE_SAVE},
    {"/restore", call_restore, OWN_ARGUMENTS, false, ROLE_SAVE},
    {"/bin", call_list_bin, NO_NAME, false, ROLE_FILE_QUERY},
    {"/patches", list_patches, NO_NAME, false, ROLE_FILE_QUERY},
    {"/list", list_parameters, OPTIONAL_NAME, false, ROLE_QUERY},
    {"/subscribe", call_change_subscription, OWN_ARGUMENTS, false, ROLE_EDIT},
    {"/norm/subscribe", call_change_subscription, OWN_ARGUMENTS, false, ROLE_EDIT},
    {"/subscribe/brief", call_change_subscription, OWN_ARGUMENTS, false, ROLE_EDIT},
    {"/unsubscribe", call_change_subscription, OWN_ARGUMENTS, false, ROLE_EDIT},
};

static bool read_button(const OscMessage *message, Signature signature, const char **name, bool *is_pressed,
                        Fault *fault)
{
    int count = osc_message_has_one(message, ARGUMENT_PULSE) ? 0 : message->count;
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

static const Verb *find_verb(const char *path, int *part)
{
    const char *path_in_part = skip_part(path, part);
    for (const Verb *verb = verbs; verb < verbs + COUNT_OF(verbs); verb++)
        if (strcmp(verb->path, verb->in_part ? path_in_part : path) == 0)
            return verb;
    return NULL;
}

static const OscCommand *find_command(const Request *request)
{
    const OscCommand *command = request->dispatcher->commands;
    while (command && strcmp(command->path, request->message.path) != 0)
        command = command->next;
    return command;
}

MessageRole request_role(const Request *request)
{
    const Verb *verb = find_verb(request->message.path, &(int){0});
    if (verb)
        return verb->role;
    return request->message.count > 0 || find_command(request) ? ROLE_EDIT : ROLE_QUERY;
}

bool request_run_command(const Request *request, bool *is_command, Fault *fault)
{
    const OscMessage *message = &request->message;
    Call call = {.request = request, .synth = request->dispatcher->synth};
    const Verb *verb = find_verb(message->path, &call.part);
    const OscCommand *command = find_command(request);
    bool is_pressed = true;
    *is_command = verb || command;
    if (verb)
        return (verb->signature == OWN_ARGUMENTS ||
                read_button(message, verb->signature, &call.name, &is_pressed, fault)) &&
               (!is_pressed || verb->run(&call, fault));
    return command &&
           read_button(message, command->takes_name ? OPTIONAL_NAME : NO_NAME, &call.name, &is_pressed,
                       fault) &&
           (!is_pressed || command->run(command->user, call.name, fault));
}
