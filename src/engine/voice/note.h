/* What a key asks of a part. Audio thread. */
#pragma once

#include "engine/midi/channel.h"

enum { NO_KEY = CONTROLLER_UNSENT, LOWEST_PIANO_KEY = 21, HIGHEST_PIANO_KEY = 108 };

static inline float key_pitch(int key)
{
    return (float)(key - REFERENCE_KEY) / SEMITONES_PER_OCTAVE;
}

/* For a note that ends with no release velocity, or with 0, as keyboards that cannot sense it send. */
enum { USUAL_RELEASE_VELOCITY = 64 };

/* What a finger does to its own note. Bend and timbre come only through MPE. */
typedef struct {
    float pressure; /* 0..1 */
    float bend_cents;
    float timbre;           /* added to CC 74 */
    float release_velocity; /* 0..1; 0 while the key is down */
} Expression;

typedef struct {
    uint64_t serial;      /* shared by the note's layers; from 1 */
    uint64_t frame;       /* for which it was meant */
    Channel *channel;     /* whose controllers it follows */
    Channel *key_channel; /* the same, or the MPE member channel that the key came on */
    float pitch;          /* octaves above A4 */
    float velocity;       /* 0..1 */
    float random;         /* -1..1 */
    Expression expression;
    int16_t tuned_key; /* after transposition */
    uint8_t key, midi_velocity;
    bool is_sostenuto;
    bool is_lifted;    /* its key has given it a release velocity */
    bool is_sequenced; /* so no key of the keyboard is its own */
    bool is_solo;      /* in mono or legato mode it has taken over from the others, and none from it */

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

static inline void note_glide_from(Note *note, float pitch, float frames, uint64_t start_frame)
{
    note->glide_frames = frames;
    note->glide_octaves = frames >= 1 ? pitch - note->pitch : 0;
    note->glide_start_frame = start_frame;
}

/* NO_KEY stands for any key on the channel or its MPE members. */
static inline bool note_is_from(const Note *note, const Channel *channel, int key)
{
    return key == NO_KEY ? note->channel == channel || note->key_channel == channel
                         : note->key == key && note->key_channel == channel && !note->is_sequenced;
}

/* Whether one note would take over from the other in mono mode. In MIDI's own mono mode each channel is a
 * string with a note of its own. */
static inline bool note_shares_string(const Note *a, const Note *b)
{
    return a->key_channel == b->key_channel || !(a->channel->is_mono || b->channel->is_mono);
}

static inline bool note_is_pedalled(const Note *note)
{
    return channel_is_on(note->channel, CC_SUSTAIN) ||
           (note->is_sostenuto && channel_is_on(note->channel, CC_SOSTENUTO));
}
