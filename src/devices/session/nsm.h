/* A client of a session manager that speaks NSM, API 1.1, at $NSM_URL. Control thread. */
#pragma once

#include <limits.h>
#include <stdbool.h>

#include "devices/options.h"

typedef struct NsmClient NsmClient;

typedef enum { NSM_NOTHING, NSM_OPEN, NSM_SAVE, NSM_SHOW, NSM_HIDE } NsmVerb;

typedef struct {
    NsmVerb verb;
    char path[PATH_MAX];                 /* this and the next are for NSM_OPEN */
    char client_name[CLIENT_NAME_BYTES]; /* what to be called in JACK */
} NsmRequest;

typedef enum {
    NSM_DONE = 0,
    NSM_FAILED = -1,
    NSM_NO_PROJECT = -6,
    NSM_BAD_PROJECT = -9,
    NSM_CANNOT_CREATE = -10
} NsmResult;

/* Announces the program, and waits a little for the answer. NULL if there is no manager, or after a warning
 * if it does not take us. */
NsmClient *nsm_join(void);
void nsm_leave(NsmClient *client);

/* Waits up to `wait_ms` for a request. It lasts until the next call. */
const NsmRequest *nsm_next(NsmClient *client, int wait_ms);

/* It can be read when a request has come. -1 for NULL. */
int nsm_fd(const NsmClient *client);

/* Answers the last NSM_OPEN or NSM_SAVE. */
void nsm_answer(NsmClient *client, NsmResult result, const char *cause);

/* These send only what is news. */
void nsm_tell_dirty(NsmClient *client, bool is_dirty);
void nsm_tell_shown(NsmClient *client, bool is_shown);
