/* The files that can be sent to Padloom and fetched from it, their limits, and why a transfer is refused.
 * Any thread but the audio thread. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "base/fault.h"

enum {
    MIB = 1 << 20,
    MOST_ZIP_BYTES = 256 * MIB,
    MOST_UNPACKED_BYTES = 512 * MIB,
    MOST_ZIP_FILES = 10000,
    MOST_ZIP_DEPTH = 16,
    SPARE_BYTES = 16 * MIB, /* are left free, so that the state can still be saved */
};

/* Two files at the top of a backup. The first is the setup that was playing, and makes a zip a backup. */
#define BACKUP_SETUP_FILE "padloom-backup.ini"
#define BACKUP_MARKS_FILE "library.ini"

typedef enum {
    FILE_PATCH,
    FILE_SETUP,
    FILE_SETLIST,
    FILE_SCALE,
    FILE_WAVE,
    FILE_RECORDING, /* is neither uploaded nor backed up */
    FILE_KINDS
} FileKind;

typedef struct {
    const char *name;
    const char *folder;     /* among the user's */
    const char *title_path; /* of the name within the file, or NULL */
} FileKindSpec;

extern const FileKindSpec file_kinds[FILE_KINDS];

typedef struct {
    const char *extension;
    FileKind kind; /* for INI text, until it has been read */
    size_t most_bytes;
} FileType;

/* NULL for a zip, and for a file that Padloom has no use for. */
const FileType *file_type_of(const char *name);

/* Whether the name is that of a sound file, which could be captured. */
bool file_may_be_note(const char *name);

typedef enum {
    REFUSED_REQUEST,
    REFUSED_MISSING,
    REFUSED_TYPE,
    REFUSED_CONTENT,
    REFUSED_SIZE,
    REFUSED_SPACE,
    REFUSED_BUSY,
    REFUSED_FAILURE, /* of the disk, or for want of memory */
} RefusalCause;

typedef struct {
    RefusalCause cause;
    Fault fault;
} Refusal;

/* Both return false, and begin the message with `name`. The second takes an errno. */
bool refuse_file(Refusal *refusal, RefusalCause cause, const char *name, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
bool refuse_writing(Refusal *refusal, const char *name, int error);
