/* What a key asks of a part. Audio thread. */
#pragma once

#include "engine/channel.h"

enum { NO_KEY = CONTROLLER_UNSENT, LOWEST_PIANO_KEY = 21, HIGHEST_PIANO_KEY = 108 };

static inline float key_pitch(int key)
{
    return (float)(key - REFERENCE_KEY) / SEMITONES_PER_OCTAVE;
}

typedef struct {
    uint64_t serial; /* shared by the note's layers; from 1 */
    Channel *channel;
    float pitch;    /* octaves above A4 */
    float velocity; /* 0..1 */
    float random;   /* -1..1 */
    float pressure; /* of this key alone, 0..1 */
    uint8_t key;

    float glide_octaves; /* from the pitch, at the start of a portamento */
    float glide_frames;
    uint64_t glide_start_frame;
} Note;

static inline float note_pitch_at(const Note *note, uint64_t frame)
{
    if (note->glide_octaves == 0)
        return note->pitch;
    float done = (float)(int64_t)(frame - note->glide_start_frame) / note->glide_frames;
    return note->pitch + note->glide_octaves * max_of(0, 1 - done);
}
