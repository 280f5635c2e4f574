/* Writes sound files through libsndfile, atomically. Any thread but the audio thread.
 * The same samples always give the same bytes. Each failure is reported. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/report.h"

typedef struct SoundWriter SoundWriter;

/* A name that ends in .flac gives 24-bit FLAC; .wav, or no extension, gives 32-bit float WAV. */
SoundWriter *sound_writer_open(const char *path, int rate_hz, int channels, const Reporter *reporter);

/* The most frames that a file of this name holds. */
uint64_t sound_file_max_frames(const char *path, int channels);

/* Before writing: marks the whole of a WAV file as a loop whose pitch is this MIDI key, with its fraction. */
void sound_writer_set_loop(SoundWriter *writer, double key, size_t frames);

bool sound_writer_write(SoundWriter *writer, const float *interleaved, size_t frames);

/* Each of these frees the writer. */
bool sound_writer_finish(SoundWriter *writer);
void sound_writer_abort(SoundWriter *writer);
