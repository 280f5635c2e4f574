/* A hidden folder among the user's, where a transfer is put together. It is on their disk, so that a whole
 * file can be renamed into place. Any thread but the audio thread. */
#pragma once

#include <limits.h>
#include <stdatomic.h>

#include "service/transfer/kinds.h"

typedef struct {
    const char *name; /* of the transfer, for messages */
    const atomic_bool *must_stop;
    Refusal *refusal;    /* takes the cause when a call returns false */
    char root[PATH_MAX]; /* the user's folder */
    char path[PATH_MAX]; /* empty until it is open */
    int lock;
} Workspace;

/* Set the first three. It also clears away what a killed Padloom has left. Close it either way. */
bool workspace_open(Workspace *workspace);

/* Removes it with all that it holds. */
void workspace_close(Workspace *workspace);

/* The path of `name` within it. */
bool workspace_path(const Workspace *workspace, const char *name, char path[PATH_MAX]);

bool workspace_has_room(const Workspace *workspace, uint64_t bytes);

/* False once Padloom is stopping. */
bool workspace_may_go_on(const Workspace *workspace);

/* Gives the number of bytes read, 0 at the end, or less after filling in the refusal. */
typedef int64_t ByteSource(void *user, void *bytes, size_t size);

/* Makes the file `name`, and any folders above it, of exactly `size` bytes, and waits for the disk. */
bool workspace_receive(const Workspace *workspace, const char *name, uint64_t size, ByteSource *read,
                       void *user);

/* What a transfer may take up of the user's disk. */
uint64_t transfer_room(void);
