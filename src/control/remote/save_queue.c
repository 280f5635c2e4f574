#include "control/remote/save_queue.h"

#include <libgen.h>
#include <stdlib.h>

#include "base/file.h"
#include "base/worker.h"
#include "control/catch_up.h"
#include "control/changes.h"
#include "control/edits/edits.h"
#include "control/news.h"
#include "control/remote/remote.h"
#include "control/remote/saves.h"
#include "control/settings/save.h"

typedef struct {
    SaveTask *task; /* in place of a save, which has the fields down to the worker's */
    int part;
    char name[NAME_MAX + 1];
    Setup copy; /* of a patch, only that */
    bool renames;
    bool is_retitled, is_loaded_over; /* in the synth, since the copy */
    uint32_t loaded_parts;

    /* The worker's, while it runs. */
    SavePlace place;
    bool is_whole;
    Fault fault;
} Save;

struct SaveQueue {
    PadloomSynth *synth;
    SynthObserver observer;
    Save *saves[MOST_QUEUED_SAVES]; /* the first is being written */
    int count;
    Worker writer;
    atomic_bool has_ended;
    /* Left in place, the part's watch would take the new file for an edit, and undo those made since. */
    PatchWatch paused_watch;
};

static void note_change(void *user, ParamAddress address)
{
    const SaveQueue *queue = user;
    for (int i = 0; i < queue->count; i++)
        queue->saves[i]->is_retitled |= param_is_same(address, remote_title_address(queue->saves[i]->part));
}

static void note_load(void *user, int part)
{
    const SaveQueue *queue = user;
    for (int i = 0; i < queue->count; i++) {
        queue->saves[i]->is_loaded_over |= part == WHOLE_SETUP || part == queue->saves[i]->part;
        queue->saves[i]->loaded_parts |= part == WHOLE_SETUP ? 0 : 1U << part;
    }
}

SaveQueue *save_queue_new(PadloomSynth *synth)
{
    SaveQueue *queue = calloc(1, sizeof *queue);
    if (queue) {
        queue->synth = synth;
        queue->observer = (SynthObserver){note_change, note_load, .user = queue};
        remote_observe(synth, &queue->observer);
    }
    return queue;
}

void save_queue_free(SaveQueue *queue)
{
    if (!queue)
        return;
    for (Fault fault; queue->count > 0;)
        if (save_queue_collect(queue, true, &fault) == SAVE_FAILED)
            report(&queue->synth->reporter, NULL, 0, "%s", fault.text);
    remote_stop_observing(queue->synth, &queue->observer);
    free(queue);
}

bool save_queue_is_open(const SaveQueue *queue)
{
    return queue->count == 0 ||
           (queue->count < MOST_QUEUED_SAVES && !queue->saves[queue->count - 1]->renames);
}

/* The place is chosen only now, since a patch's number depends on the saves before it. */
static bool write_file(Save *save)
{
    if (!remote_find_place(save->part, save->name, &save->place, &save->fault))
        return false;
    Reporter reporter = reporter_into(&save->fault);
    SavePlace scratch = save->place;
    const char *path = save->place.path;
    return file_make_folder(dirname(scratch.path), &reporter) &&
           (save->part == WHOLE_SETUP ? setup_save(path, &save->copy, &reporter)
                                      : patch_save(path, &save->copy.patches[save->part], &reporter));
}

static void write_first(void *user)
{
    SaveQueue *queue = user;
    Save *save = queue->saves[0];
    save->is_whole = save->task ? save->task->run(save->task, &save->fault) : write_file(save);
    atomic_store(&queue->has_ended, true);
}

static void start_first(SaveQueue *queue)
{
    const Save *save = queue->saves[0];
    if (save->part != WHOLE_SETUP && !save->is_loaded_over) {
        queue->paused_watch = queue->synth->watches[save->part];
        queue->synth->watches[save->part] = (PatchWatch){0};
    }
    atomic_store(&queue->has_ended, false);
    if (!worker_start(&queue->writer, "padloom-save", PRIORITY_NORMAL, write_first, queue))
        write_first(queue);
}

static bool copy_settings(Save *save, const Setup *setup)
{
    return save->part == WHOLE_SETUP
               ? setup_copy(setup, &save->copy)
               : settings_copy(&setup->patches[save->part], &save->copy.patches[save->part]);
}

static bool retitle_copy(Save *save)
{
    ParamAddress address = remote_title_address(save->part);
    Settings *settings = setup_settings(&save->copy, address);
    Value title = {.text = settings_reserve(settings) ? strdup(save->name) : NULL};
    if (title.text)
        settings_put(settings, address, title, 0);
    return title.text != NULL;
}

static void save_free(Save *save)
{
    if (save)
        setup_clear(&save->copy);
    free(save);
}

static void enqueue(SaveQueue *queue, Save *save)
{
    queue->saves[queue->count++] = save;
    if (queue->count == 1)
        start_first(queue);
}

bool save_queue_add_task(SaveQueue *queue, SaveTask *task, Fault *fault)
{
    Save *save = malloc(sizeof *save);
    if (!save) {
        task->end(task);
        return refuse(fault, "out of memory");
    }
    *save = (Save){task, WHOLE_SETUP, .renames = true};
    enqueue(queue, save);
    return true;
}

bool save_queue_add(SaveQueue *queue, int part, const char *name, bool renames, Fault *fault)
{
    synth_catch_up(queue->synth, CATCH_UP_ALL);
    if (!remote_can_save(queue->synth, part, name, fault))
        return false;
    Save *save = calloc(1, sizeof *save);
    if (save) {
        save->part = part;
        save->renames = renames;
        snprintf(save->name, sizeof save->name, "%s", name);
    }
    if (!save || !synth_stop_comparing(queue->synth, part) || !copy_settings(save, &queue->synth->setup) ||
        (renames && !retitle_copy(save))) {
        save_free(save);
        return refuse(fault, "out of memory");
    }
    enqueue(queue, save);
    return true;
}

/* What is playing now comes from the file. */
static void adopt(PadloomSynth *synth, Save *save)
{
    if (save->renames && !save->is_retitled)
        synth_restore(synth, remote_title_address(save->part), &(Value){.text = save->name});
    edits_note_saved(synth, save->part, &save->copy, save->loaded_parts);
    if (save->part == WHOLE_SETUP)
        remote_note_saved_setup(synth, save->name, &save->copy);
    else
        watch_start(&synth->watches[save->part], save->place.path, &save->copy.patches[save->part]);
}

static void resume_watch(SaveQueue *queue, const Save *save)
{
    PatchWatch *watch = save->part == WHOLE_SETUP ? NULL : &queue->synth->watches[save->part];
    if (watch && !watch->path && !save->is_loaded_over)
        *watch = queue->paused_watch;
    else
        watch_stop(&queue->paused_watch);
    queue->paused_watch = (PatchWatch){0};
}

SaveOutcome save_queue_collect(SaveQueue *queue, bool waits, Fault *fault)
{
    if (!waits && !atomic_load(&queue->has_ended))
        return SAVE_PENDING;
    worker_stop(&queue->writer);
    Save *save = queue->saves[0];
    queue->count--;
    for (int i = 0; i < queue->count; i++)
        queue->saves[i] = queue->saves[i + 1];
    resume_watch(queue, save);
    if (save->task)
        save->task->end(save->task);
    else if (save->is_whole && !save->is_loaded_over)
        adopt(queue->synth, save);
    if (save->is_whole)
        news_tell_of_library(queue->synth);
    SaveOutcome outcome = save->is_whole ? SAVE_DONE : SAVE_FAILED;
    *fault = save->fault;
    save_free(save);
    if (queue->count > 0)
        start_first(queue);
    return outcome;
}
