/* Reading whole files, and saving them atomically. Any thread but the audio thread. */
#pragma once

#include <stdbool.h>
#include <stdio.h>

#include "base/report.h"

typedef struct {
    char *bytes; /* followed by a zero byte; the caller frees them */
    size_t size;
} FileContents;

/* Refuses a file longer than `max_bytes` without reading it. */
bool file_read(const char *path, size_t max_bytes, FileContents *contents, const Reporter *reporter);

/* Reads the first bytes of a regular file, and returns how many. Anything else gives 0, as a pipe can be read
 * only once. */
size_t file_peek(const char *path, char *start, size_t size);

/* A file being written beside its target, which stays whole until the commit. A target that is a device
 * or a pipe is written directly. */
typedef struct {
    FILE *stream;
    char *name; /* as the user gave it */
    char *target;
    char *temporary;
    const Reporter *reporter;
} FileSave;

bool file_save_begin(FileSave *save, const char *path, const Reporter *reporter);

/* Each of these ends the save. The commit reports any earlier write error too. */
bool file_save_commit(FileSave *save);
void file_save_abort(FileSave *save);

/* A whole save in one call. */
bool file_save_bytes(const char *path, const FileContents *contents, const Reporter *reporter);

/* Makes a file's new name survive a power cut. */
void file_sync_folder_of(const char *path);

/* Makes a folder and any missing above it. */
bool file_make_folder(const char *path, const Reporter *reporter);

/* The end of a file's name from its last dot on, or "". */
const char *file_extension(const char *path);

/* In any letter case; `extension` has its dot. */
bool file_has_extension(const char *path, const char *extension);
