/* The saves under way, and the messages that wait for them, so that a slow disk changes no order that
 * matters. Control thread.
 *
 * A load or a list of files waits for the saves before it. A saver's later queries wait too, so that an
 * answer shows that its save has ended. Nothing else waits, unless it comes after a change that does. */
#pragma once

#include "control/remote/save_queue.h"
#include "service/osc/client.h"
#include "service/osc/packet.h"

enum { MOST_DEFERRED_MESSAGES = 4096, MOST_DEFERRED_BYTES = 4 << 20 };

typedef enum {
    ROLE_EDIT,       /* changes the settings or plays */
    ROLE_QUERY,      /* is only answered */
    ROLE_FILE_QUERY, /* is answered from the user's files */
    ROLE_LOAD,       /* replaces patches */
    ROLE_SAVE,
} MessageRole;

typedef struct Deferred {
    struct Deferred *next;
    OscClient client;
    OscTag tag;
    MessageRole role;
    bool was_scheduled;
    uint64_t saves_before;
    size_t size;
    uint8_t bytes[];
} Deferred;

typedef struct {
    OscClient client;
    char path[OSC_MAX_PATH_BYTES];
} Saver;

/* Start it zeroed, with a queue. */
typedef struct {
    SaveQueue *queue;
    uint64_t begun, ended;
    Saver savers[MOST_QUEUED_SAVES]; /* by the save's number, round and round */
    Deferred *first, *last;
    size_t count, size, change_count;
} Saving;

static inline bool saving_is_busy(const Saving *saving)
{
    return saving->ended < saving->begun;
}

/* Waits for the saves, and drops the messages. */
void saving_destroy(Saving *saving);

/* As save_queue_add(), for the message at `path`. */
bool saving_begin(Saving *saving, OscClient client, const char *path, int part, const char *name,
                  bool renames, Fault *fault);
bool saving_begin_task(Saving *saving, OscClient client, const char *path, SaveTask *task, Fault *fault);

/* As save_queue_collect(), while busy. A failure gives who asked, and names the message in its fault. */
SaveOutcome saving_collect(Saving *saving, bool waits, OscClient *client, Fault *fault);

/* Whether a save or a message of this client's is still to end. */
bool saving_involves(const Saving *saving, OscClient client);

bool saving_must_defer(const Saving *saving, OscClient client, MessageRole role);

/* Copies the message, of which `head` gives the client, tag, role and origin. False when there is no room. */
bool saving_defer(Saving *saving, const Deferred *head, OscBytes message);

/* The oldest message, if its saves have ended. The caller frees it. */
Deferred *saving_next(Saving *saving);

/* Says that the message last handed out has begun a save, which all that still wait came after. */
void saving_defer_further(Saving *saving);
