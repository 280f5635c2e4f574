#include "service/osc/setlists.h"

#include <lo/lo.h>

#include "control/catch_up.h"
#include "control/remote/remote.h"
#include "control/setlist/editing.h"
#include "service/osc/survey.h"

bool call_step_song(const Call *call, Fault *fault)
{
    bool is_next = strcmp(call->request->message.path, "/setlist/next") == 0;
    ParamAddress address = {SCOPE_MASTER, .item = is_next ? P_SETLIST_NEXT : P_SETLIST_PREVIOUS};
    return remote_set(call->synth, address, (Value){.number = SWITCH_ON}, call->request->time_s, fault);
}

bool call_open_setlist(const Call *call, Fault *fault)
{
    return remote_open_setlist(call->synth, call->name, fault);
}

bool call_close_setlist(const Call *call, Fault *fault)
{
    (void)fault;
    return padloom_load_setlist(call->synth, NULL);
}

bool call_new_setlist(const Call *call, Fault *fault)
{
    return remote_new_setlist(call->synth, call->name, fault);
}

static bool has_texts(const OscMessage *message, int first, int count)
{
    bool ok = message->count == first + count;
    for (int i = 0; ok && i < message->count; i++)
        ok = message->arguments[i].kind == (i < first ? ARGUMENT_NUMBER : ARGUMENT_TEXT);
    return ok;
}

static bool read_song(const OscMessage *message, int index, int *song, Fault *fault)
{
    return osc_argument_read_whole(&message->arguments[index], "song", 1, MAX_SONGS, song, fault);
}

bool call_add_song(const Call *call, Fault *fault)
{
    const OscMessage *message = &call->request->message;
    if (!has_texts(message, 0, 2))
        return refuse(fault, "takes 'patch' or 'setup', and a name");
    return remote_add_song(call->synth, message->arguments[0].text, message->arguments[1].text, fault);
}

bool call_set_song(const Call *call, Fault *fault)
{
    const OscMessage *message = &call->request->message;
    int song = 0;
    if (!has_texts(message, 1, 2))
        return refuse(fault, "takes a song's number, and a key and a value as text");
    return read_song(message, 0, &song, fault) &&
           remote_set_song(call->synth, song, message->arguments[1].text, message->arguments[2].text, fault);
}

bool call_move_song(const Call *call, Fault *fault)
{
    const OscMessage *message = &call->request->message;
    int from = 0, to = 0;
    if (!has_texts(message, 2, 0))
        return refuse(fault, "takes a song's number and its new one");
    return read_song(message, 0, &from, fault) && read_song(message, 1, &to, fault) &&
           remote_move_song(call->synth, from, to, fault);
}

bool call_remove_song(const Call *call, Fault *fault)
{
    const OscMessage *message = &call->request->message;
    int song = 0;
    if (!has_texts(message, 1, 0))
        return refuse(fault, "takes a song's number");
    return read_song(message, 0, &song, fault) && remote_remove_song(call->synth, song, fault);
}

static void add_song(Survey *survey, int number, const Song *song)
{
    lo_message item = lo_message_new();
    if (item)
        lo_message_add(item, "isi", number, song_title(song), (int)song->has_sound);
    survey->item_count += reply_send(&survey->replier, "/setlist/item", item);
    for (const SongLine *line = song->lines; line < song->lines + song->count; line++) {
        lo_message message = lo_message_new();
        if (message)
            lo_message_add(message, "iss", number, line->key, line->value);
        reply_send(&survey->replier, "/setlist/line", message);
    }
}

bool call_list_songs(const Call *call, Fault *fault)
{
    const Setlist *list = &call->synth->setlist.list;
    synth_catch_up(call->synth, CATCH_UP_PROGRAMS);
    Survey *survey = survey_begin(call->request);
    if (!survey)
        return refuse(fault, "out of memory");
    lo_message head = lo_message_new();
    if (head)
        lo_message_add(head, "sii", list->path ? list->name : "", call->synth->setlist.song,
                       (int)(list->path && setlist_is_users(list)));
    reply_send(&survey->replier, "/setlist/begin", head);
    for (int i = 0; i < list->count; i++)
        add_song(survey, i + 1, &list->songs[i]);
    survey_end(survey, "/setlist/end");
    return true;
}

static void add_setlist(void *user, const char *name)
{
    Survey *survey = user;
    lo_message message = lo_message_new();
    if (message)
        lo_message_add_string(message, name);
    survey->item_count += reply_send(&survey->replier, "/setlists/item", message);
}

bool call_list_setlists(const Call *call, Fault *fault)
{
    setlist_tend_file(&call->synth->setlist, true, &call->synth->reporter);
    Survey *survey = survey_begin(call->request);
    if (!survey)
        return refuse(fault, "out of memory");
    setlists_visit(add_setlist, survey);
    survey_end(survey, "/setlists/end");
    return true;
}
