/* Saves by name that do not hold up the control thread. It copies the settings at once, and a worker writes
 * the copies in turn. Control thread. A `part` counts from 0, or is WHOLE_SETUP. */
#pragma once

#include "control/synth.h"

enum { MOST_QUEUED_SAVES = 16 };

typedef struct SaveQueue SaveQueue;

/* The synth must outlast the queue. NULL when memory runs out. */
SaveQueue *save_queue_new(PadloomSynth *synth);

/* Waits for every save. Accepts NULL. */
void save_queue_free(SaveQueue *queue);

/* False while the queue is full, or holds a new title or a task, which the next save should follow. */
bool save_queue_is_open(const SaveQueue *queue);

/* The queue must be open. With `renames`, the name also becomes patch/name or setup/name once the file is
 * whole, unless that has been edited or loaded over meanwhile. False, saying why, if nothing was queued. */
bool save_queue_add(SaveQueue *queue, int part, const char *name, bool renames, Fault *fault);

/* Other work on the user's files, which takes its turn like a save. The first member of a larger struct. */
typedef struct SaveTask {
    bool (*run)(struct SaveTask *task, Fault *fault); /* on the worker */
    void (*end)(struct SaveTask *task); /* on the control thread, run or not; it frees the task */
} SaveTask;

/* The queue must be open. It takes the task over. */
bool save_queue_add_task(SaveQueue *queue, SaveTask *task, Fault *fault);

typedef enum { SAVE_PENDING, SAVE_DONE, SAVE_FAILED } SaveOutcome;

/* Takes the oldest save out if it has ended, and starts the next. The queue must not be empty. One that has
 * failed has changed nothing, and says why. */
SaveOutcome save_queue_collect(SaveQueue *queue, bool waits, Fault *fault);
