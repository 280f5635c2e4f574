/* An upload and its files, as its steps share them. Any thread but the audio thread. */
#pragma once

#include "base/report.h"
#include "padloom/tools.h"
#include "service/transfer/workspace.h"

/* The workspace's folder for the files as they came. */
#define ARRIVED_FOLDER "arrived"

enum { MOST_MESSAGES = 50, FOUND_BYTES = 1024 };

typedef enum {
    ARRIVAL_WAITING,
    ARRIVAL_LEFT_OUT, /* for a fault */
    ARRIVAL_MARKS,    /* a backup's, which are merged with the user's */
    ARRIVAL_ADDED,
    ARRIVAL_RENAMED, /* added under another name, as its own is taken by other work */
    ARRIVAL_PRESENT, /* the same file was there already */
} ArrivalOutcome;

typedef struct {
    char *source;    /* its name as it came */
    char *converted; /* the path of what is stored in its stead, or NULL */
    FileKind kind;
    ArrivalOutcome outcome;
    char *path, *name; /* where it is now, and the name that loads it */
    bool joins_bank;   /* that had patches before this upload */
    bool made_folder;
} Arrival;

typedef struct {
    char *texts[MOST_MESSAGES];
    size_t count; /* with those that did not fit */
} Messages;

/* What becomes of a sound file that comes by itself. */
typedef enum { USE_BY_CONTENT, USE_AS_WAVE, USE_AS_NOTE } SoundUse;

/* Start it zeroed, and set the workspace's first three. */
typedef struct {
    Workspace workspace;
    SoundUse sound_use;
    PadloomCaptureOptions capture;
    char found[FOUND_BYTES]; /* by a capture */
    bool is_zip;
    char *backup_folder; /* within the zip, with its slash, so perhaps empty; NULL unless it is a backup */
    Arrival *arrivals;
    size_t count, capacity;
    Messages faults, warnings;
} Upload;

/* Collects errors and warnings, with files named as they came. */
Reporter upload_reporter(Upload *upload);

bool arrival_path(const Upload *upload, const Arrival *arrival, char path[PATH_MAX]);

/* Its path within the backup, or NULL if no backup would have it there. */
const char *arrival_in_backup(const Upload *upload, const Arrival *arrival);

/* Whether it is that file at the top of a backup. */
bool arrival_is_backups(const Upload *upload, const Arrival *arrival, const char *file_name);

/* Whether it goes by itself into the bank `user`. */
static inline bool arrival_is_loose_patch(const Upload *upload, const Arrival *arrival)
{
    return !upload->is_zip && arrival->kind == FILE_PATCH;
}
