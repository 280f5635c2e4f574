/* Carries time-stamped MIDI from one input thread to the audio thread. Both ends are wait-free.
 *
 * Events sound exactly one block after their time stamp, which keeps their spacing. When the queue is
 * full, whatever could leave a note stuck or bent is remembered, and sent as soon as there is room and
 * ahead of anything newer: note-offs, pedals, channel modes and the bend. The rest is dropped. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "padloom/padloom.h"

enum {
    MIDI_QUEUE_CAPACITY = 8192,    /* In short messages. */
    MIDI_MAX_MESSAGE_BYTES = 16384 /* A longer SysEx message is dropped whole. */
};

typedef struct MidiQueue MidiQueue;

/* NULL when memory runs out. */
MidiQueue *midi_queue_new(void);
void midi_queue_free(MidiQueue *queue);

/* Any thread. What a sustain pedal sends at rest, for whoever must lift one: 0, or 127 if it is reversed. */
void midi_queue_reverse_pedal(MidiQueue *queue, bool is_reversed);
uint8_t midi_queue_sustain_up(const MidiQueue *queue);

/* Writer. Takes one whole message. */
void midi_queue_write(MidiQueue *queue, int64_t time_ns, const uint8_t *bytes, size_t size);

/* Writer. Lifts every pedal and key, for when events were lost before they reached the queue. */
void midi_queue_release_all(MidiQueue *queue, int64_t time_ns);

/* Writer. Sends what was remembered. Returns false while some is left: call it again soon. */
bool midi_queue_catch_up(MidiQueue *queue, int64_t time_ns);

/* Reader. Lays the events stamped before `due_ns` out over a block, and returns their number. Those that do
 * not fit wait for the next block. Their bytes last until the next call. */
size_t midi_queue_read(MidiQueue *queue, int64_t due_ns, uint32_t frames, uint32_t rate_hz,
                       PadloomMidiEvent *events, size_t capacity);
