/* Writes the files that other programs keep wavetables in. Each function returns a scratch file's path. */
#pragma once

#include <stddef.h>

/* The sample of a frame at x, which runs from 0 to 1. */
typedef double FrameShape(int frame, double x);

typedef struct {
    FrameShape *shape;
    int frames, length;
} Frames;

/* `format` is libsndfile's. */
const char *write_sound(const char *name, Frames frames, int format);

/* A float WAV file with one more chunk, after one of odd length. */
const char *write_chunked(const char *name, Frames frames, const char id[4], const void *body, size_t size);

/* With Serum's chunk. */
const char *write_serum(const char *name, Frames frames);

/* Surge's own format. */
const char *write_wt(const char *name, Frames frames, int flags);
