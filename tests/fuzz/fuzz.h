/* What the fuzz targets share. Each defines the entry point, which libFuzzer or replay.c calls. */
#pragma once

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/report.h"
#include "control/settings/settings.h"
#include "padloom/padloom.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

#define REQUIRE(condition) ((condition) ? (void)0 : fuzz_fail(__FILE__, __LINE__, #condition))
_Noreturn void fuzz_fail(const char *file, int line, const char *condition);

/* Counts the messages, and requires each to be one printable line. */
Reporter fuzz_reporter(int *message_count);

/* An offline synth with no settings and no notes, whose user folder is an empty scratch one. Each call resets
 * the same synth, because a new one would cost many times what an input does. */
PadloomSynth *fuzz_synth(void);

/* Renders a short block from tiny tables, and requires it to be finite. */
void fuzz_synth_play(PadloomSynth *synth, const PadloomMidiEvent *events, size_t event_count);

/* Requires that every value is the same after saving and reading. */
void fuzz_require_reads_back(const Setup *setup);

/* Returns the text as it would be saved, or NULL if it is refused. */
typedef char *Resaver(const void *bytes, size_t size);

/* Requires that what is accepted is saved the same a second time. Returns 0. */
int fuzz_resave_twice(Resaver *resave, const void *bytes, size_t size);
