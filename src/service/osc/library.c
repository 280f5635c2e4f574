#include "service/osc/library.h"

#include <lo/lo.h>
#include <stdlib.h>

#include "base/name.h"
#include "control/library/catalog.h"
#include "control/library/own_sounds.h"
#include "control/remote/library_changes.h"
#include "service/osc/survey.h"

enum { LONGEST_SEARCH_BYTES = 200 };

typedef struct Lookup {
    Job job;
    struct Lookup *next;
    bool is_forgotten;
    Request request; /* without its message */
    char *words;
    BankFolders banks;
    KeyList recents;

    /* The worker's, while it runs. */
    Catalog catalog;
    bool is_whole;
    Fault marks_fault;
} Lookup;

static void lookup_free(Lookup *lookup)
{
    if (!lookup)
        return;
    free(lookup->words);
    bank_folders_clear(&lookup->banks);
    free(lookup->recents.keys);
    catalog_clear(&lookup->catalog);
    free(lookup);
}

static void look_up(Job *job)
{
    Lookup *lookup = (Lookup *)job;
    Marks marks;
    marks_read(&marks, &lookup->marks_fault);
    lookup->is_whole = recents_add(&marks.recents, &lookup->recents) &&
                       catalog_make(&lookup->catalog, &lookup->banks, &marks);
    marks_clear(&marks);
}

static void add_entry(Survey *survey, const CatalogEntry *entry)
{
    lo_message message = lo_message_new();
    if (message)
        lo_message_add(message, "ssssssiii", sound_kind_name(entry->kind), entry->name, entry->title,
                       entry->bank, entry->category, entry->comment, (int)entry->is_favourite, entry->recency,
                       (int)entry->is_own);
    survey->item_count += reply_send(&survey->replier, "/library/item", message);
}

static void answer(const Lookup *lookup)
{
    OscDispatcher *dispatcher = lookup->request.dispatcher;
    const Catalog *catalog = &lookup->catalog;
    if (*lookup->marks_fault.text)
        report_warning(&dispatcher->synth->reporter, NULL, 0, "no favourites are shown: %s",
                       lookup->marks_fault.text);
    Survey *survey = lookup->is_whole ? survey_begin(&lookup->request) : NULL;
    for (size_t i = 0; survey && i < catalog->count; i++)
        if (!catalog->entries[i].is_copy && catalog_entry_matches(&catalog->entries[i], lookup->words))
            add_entry(survey, &catalog->entries[i]);
    if (survey)
        survey_end(survey, "/library/end");
    else
        reply_error(&(Replier){dispatcher->transport, lookup->request.client, 0}, "/library: out of memory");
}

/* Jobs end in turn, so this is the oldest. */
static void end_lookup(Job *job)
{
    Lookup *lookup = (Lookup *)job;
    lookup->request.dispatcher->lookups = lookup->next;
    if (!lookup->is_forgotten)
        answer(lookup);
    lookup_free(lookup);
}

void lookups_forget(OscDispatcher *dispatcher, OscClient host)
{
    for (Lookup *lookup = dispatcher->lookups; lookup; lookup = lookup->next)
        lookup->is_forgotten |= osc_client_shares_host(lookup->request.client, host);
}

static int count_lookups(const OscDispatcher *dispatcher)
{
    int count = 0;
    for (const Lookup *lookup = dispatcher->lookups; lookup; lookup = lookup->next)
        count++;
    return count;
}

static void begin_lookup(OscDispatcher *dispatcher, OscClient client, Lookup *lookup)
{
    JobQueue *jobs = &dispatcher->synth->library.jobs;
    Lookup **last = &dispatcher->lookups;
    while (*last)
        last = &(*last)->next;
    *last = lookup;
    lookup->job = (Job){.run = look_up, .end = end_lookup};
    lookup->request = (Request){.dispatcher = dispatcher, .client = client};
    job_queue_add(jobs, &lookup->job);
    if (dispatcher->synth->mode == PADLOOM_OFFLINE)
        job_queue_finish(jobs);
}

bool call_list_library(const Call *call, Fault *fault)
{
    OscDispatcher *dispatcher = call->request->dispatcher;
    const char *words = call->name ? call->name : "";
    if (strlen(words) > LONGEST_SEARCH_BYTES)
        return refuse(fault, "a search has at most %d bytes", LONGEST_SEARCH_BYTES);
    if (count_lookups(dispatcher) == MAX_LISTINGS)
        return refuse(fault, "%d lists are already on their way; ask again later", MAX_LISTINGS);
    Lookup *lookup = calloc(1, sizeof *lookup);
    if (lookup)
        lookup->words = name_search_key(words);
    if (!lookup || !lookup->words || !bank_folders_copy(&call->synth->banks, &lookup->banks) ||
        !recents_add(&lookup->recents, &call->synth->library.recents)) {
        lookup_free(lookup);
        return refuse(fault, "the words are not UTF-8, or memory has run out");
    }
    begin_lookup(dispatcher, call->request->client, lookup);
    return true;
}

static void add_deleted(void *user, SoundKind kind, const char *name)
{
    Survey *survey = user;
    lo_message message = lo_message_new();
    if (message)
        lo_message_add(message, "ss", sound_kind_name(kind), name);
    survey->item_count += reply_send(&survey->replier, "/bin/item", message);
}

bool call_list_bin(const Call *call, Fault *fault)
{
    Survey *survey = survey_begin(call->request);
    if (!survey)
        return refuse(fault, "out of memory");
    for (SoundKind kind = SOUND_PATCH; kind < SOUND_KINDS; kind++)
        bin_visit(kind, add_deleted, survey);
    survey_end(survey, "/bin/end");
    return true;
}

/* The message has a kind and a name, and then one more argument unless `last` is NULL. */
static bool has_sound(const OscMessage *message, const OscArgumentKind *last)
{
    const OscArgument *given = message->arguments;
    return message->count == 2 + (last != NULL) && given[0].kind == ARGUMENT_TEXT &&
           given[1].kind == ARGUMENT_TEXT && (!last || given[2].kind == *last);
}

static bool begin_change(const Call *call, LibraryAction action, Fault *fault)
{
    const Request *request = call->request;
    const OscArgument *given = request->message.arguments;
    SoundKind kind = SOUND_PATCH;
    if (!sound_kind_parse(given[0].text, &kind, fault))
        return false;
    SaveTask *task = library_change_new(call->synth, action, kind, given[1].text,
                                        action == LIBRARY_RENAME ? given[2].text : NULL, fault);
    return task && saving_begin_task(&request->dispatcher->saving, request->client, request->message.path,
                                     task, fault);
}

bool call_favourite(const Call *call, Fault *fault)
{
    const OscMessage *message = &call->request->message;
    if (!has_sound(message, &(OscArgumentKind){ARGUMENT_NUMBER}))
        return refuse(fault, "takes 'patch' or 'setup', a name, and 1 or 0");
    return begin_change(call, message->arguments[2].number != 0 ? LIBRARY_MARK : LIBRARY_UNMARK, fault);
}

bool call_rename(const Call *call, Fault *fault)
{
    if (!has_sound(&call->request->message, &(OscArgumentKind){ARGUMENT_TEXT}))
        return refuse(fault, "takes 'patch' or 'setup', a name, and the new name");
    return begin_change(call, LIBRARY_RENAME, fault);
}

static bool move_sound(const Call *call, LibraryAction action, Fault *fault)
{
    return has_sound(&call->request->message, NULL) ? begin_change(call, action, fault)
                                                    : refuse(fault, "takes 'patch' or 'setup', and a name");
}

bool call_delete(const Call *call, Fault *fault)
{
    return move_sound(call, LIBRARY_DELETE, fault);
}

bool call_restore(const Call *call, Fault *fault)
{
    return move_sound(call, LIBRARY_RESTORE, fault);
}
