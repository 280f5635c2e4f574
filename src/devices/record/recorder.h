/* Records the live output, one file at a time. Control thread, except where a function says otherwise.
 * A recording that ends, for whatever reason, keeps what it has and is reported from recorder_poll(). */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/fault.h"
#include "base/report.h"

typedef struct Recorder Recorder;

/* Named recordings go in `folder`, or in the user's own if it is NULL. The folder's name and the reporter
 * must outlive the recorder. NULL when memory runs out. */
Recorder *recorder_new(const char *folder, uint32_t rate_hz, const Reporter *reporter);

/* The audio thread must have stopped. Waits until every file is whole. Accepts NULL. */
void recorder_free(Recorder *recorder);

/* While no audio thread runs: the rate of the blocks to come. */
void recorder_set_rate(Recorder *recorder, uint32_t rate_hz);

/* Starts a new file in the folder, from the next block. `name` is a plain name, never a path, and gets .wav
 * unless it ends in .wav or .flac. NULL or "" gives the date and time. It refuses a name that is taken, and
 * a second recording while one runs. */
bool recorder_start(Recorder *recorder, const char *name, Fault *fault);

/* As recorder_start(), for a path from the command line. It replaces a file that exists. */
bool recorder_start_file(Recorder *recorder, const char *path, Fault *fault);

/* Returns at once; the file is finished in the background. It does nothing if no recording runs. */
void recorder_stop(Recorder *recorder);

/* The file being recorded, or NULL. It lasts until the next stop or poll. */
const char *recorder_path(const Recorder *recorder);

/* Call it every few milliseconds. */
void recorder_poll(Recorder *recorder);

/* Any thread. Blocks then come faster than the clock, and may wait for the disk. */
void recorder_set_freewheeling(Recorder *recorder, bool is_freewheeling);

/* Audio thread, with every block. Wait-free unless freewheeling. A new rate ends the recording. */
void recorder_capture(Recorder *recorder, const float *left, const float *right, uint32_t frames,
                      uint32_t rate_hz);
