#include "devices/midi_queue.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/memory.h"
#include "base/ring.h"

enum { NOTE_OFF = 0x80, NOTE_ON = 0x90, CONTROL = 0xB0, BEND = 0xE0, KIND_MASK = 0xF0, CHANNEL_MASK = 0x0F };
enum { SUSTAIN = 64, SOSTENUTO = 66, LAST_PEDAL = 69, FIRST_CHANNEL_MODE = 120, ALL_NOTES_OFF = 123 };
enum { CHANNELS = 16, DATA_VALUES = 128, SHORT_BYTES = 3, PIECE_BYTES = 20 };

/* Each channel remembers a message for each key, then each controller, then the bend. */
enum { FIRST_CONTROL_SLOT = DATA_VALUES, BEND_SLOT = 2 * DATA_VALUES, SLOTS_PER_CHANNEL, NO_SLOT = -1 };

/* A long message travels in pieces. If its end finds no room, the next message overwrites its start. */
typedef struct {
    int64_t time_ns;
    uint16_t offset;
    uint16_t message_size;
    uint8_t bytes[PIECE_BYTES];
} Piece;

struct MidiQueue {
    Ring ring;
    atomic_bool is_pedal_reversed;

    /* The writer's. A free slot starts with 0. */
    uint8_t remembered[CHANNELS * SLOTS_PER_CHANNEL][SHORT_BYTES];
    size_t remembered_count;

    /* The reader's. */
    uint8_t message[MIDI_MAX_MESSAGE_BYTES];
    uint8_t block_bytes[2 * MIDI_MAX_MESSAGE_BYTES];
};

MidiQueue *midi_queue_new(void)
{
    MidiQueue *queue = memory_new_resident(sizeof *queue);
    if (queue && !ring_init(&queue->ring, sizeof(Piece), MIDI_QUEUE_CAPACITY)) {
        free(queue);
        return NULL;
    }
    return queue;
}

void midi_queue_free(MidiQueue *queue)
{
    if (queue)
        ring_destroy(&queue->ring);
    free(queue);
}

void midi_queue_reverse_pedal(MidiQueue *queue, bool is_reversed)
{
    atomic_store(&queue->is_pedal_reversed, is_reversed);
}

uint8_t midi_queue_sustain_up(const MidiQueue *queue)
{
    return atomic_load(&queue->is_pedal_reversed) ? DATA_VALUES - 1 : 0;
}

static size_t piece_size(const Piece *piece)
{
    size_t rest = (size_t)piece->message_size - piece->offset;
    return rest < PIECE_BYTES ? rest : PIECE_BYTES;
}

static bool push(MidiQueue *queue, int64_t time_ns, const uint8_t *bytes, size_t size)
{
    Piece piece = {.time_ns = time_ns, .message_size = (uint16_t)size};
    for (; piece.offset < size; piece.offset += PIECE_BYTES) {
        memcpy(piece.bytes, bytes + piece.offset, piece_size(&piece));
        if (!ring_push(&queue->ring, &piece))
            return false;
    }
    return true;
}

static int slot_in_channel(const uint8_t *bytes, size_t size)
{
    if (size != SHORT_BYTES || bytes[1] >= DATA_VALUES)
        return NO_SLOT;
    int kind = bytes[0] & KIND_MASK, number = bytes[1];
    if (kind == NOTE_OFF || (kind == NOTE_ON && bytes[2] == 0))
        return number;
    if (kind == CONTROL && ((number >= SUSTAIN && number <= LAST_PEDAL) || number >= FIRST_CHANNEL_MODE))
        return FIRST_CONTROL_SLOT + number;
    return kind == BEND ? BEND_SLOT : NO_SLOT;
}

static void remember(MidiQueue *queue, const uint8_t *bytes, size_t size)
{
    int slot = slot_in_channel(bytes, size);
    if (slot == NO_SLOT)
        return;
    uint8_t *kept = queue->remembered[(bytes[0] & CHANNEL_MASK) * SLOTS_PER_CHANNEL + slot];
    queue->remembered_count += kept[0] == 0;
    memcpy(kept, bytes, SHORT_BYTES);
}

bool midi_queue_catch_up(MidiQueue *queue, int64_t time_ns)
{
    for (size_t slot = 0; queue->remembered_count > 0; slot++) {
        uint8_t *kept = queue->remembered[slot];
        if (kept[0] == 0)
            continue;
        if (!push(queue, time_ns, kept, SHORT_BYTES))
            return false;
        kept[0] = 0;
        queue->remembered_count--;
    }
    return true;
}

void midi_queue_write(MidiQueue *queue, int64_t time_ns, const uint8_t *bytes, size_t size)
{
    if (size > MIDI_MAX_MESSAGE_BYTES)
        return;
    if (!midi_queue_catch_up(queue, time_ns) || !push(queue, time_ns, bytes, size))
        remember(queue, bytes, size);
}

void midi_queue_release_all(MidiQueue *queue, int64_t time_ns)
{
    static const uint8_t controllers[] = {SUSTAIN, SOSTENUTO, ALL_NOTES_OFF};
    for (int channel = 0; channel < CHANNELS; channel++) {
        for (size_t i = 0; i < COUNT_OF(controllers); i++) {
            uint8_t value = controllers[i] == SUSTAIN ? midi_queue_sustain_up(queue) : 0;
            const uint8_t message[] = {(uint8_t)(CONTROL | channel), controllers[i], value};
            midi_queue_write(queue, time_ns, message, sizeof message);
        }
    }
}

size_t midi_queue_read(MidiQueue *queue, int64_t due_ns, uint32_t frames, uint32_t rate_hz,
                       PadloomMidiEvent *events, size_t capacity)
{
    int64_t start_ns = due_ns - clock_frames_to_ns(frames, rate_hz);
    size_t count = 0, used_bytes = 0;
    uint32_t frame = 0;
    while (count < capacity) {
        const Piece *piece = ring_peek(&queue->ring);
        if (!piece || piece->time_ns >= due_ns ||
            used_bytes + piece->message_size > sizeof queue->block_bytes)
            break;
        memcpy(queue->message + piece->offset, piece->bytes, piece_size(piece));
        if (piece->offset + piece_size(piece) == piece->message_size) {
            /* The frame only grows, so events stay in order even if their time stamps do not. */
            int64_t offset_ns = piece->time_ns > start_ns ? piece->time_ns - start_ns : 0;
            uint32_t stamped = (uint32_t)(offset_ns * rate_hz / NS_PER_S);
            frame = stamped > frame ? stamped : frame;
            uint8_t *bytes = memcpy(queue->block_bytes + used_bytes, queue->message, piece->message_size);
            events[count++] = (PadloomMidiEvent){.frame = frame, .size = piece->message_size, .bytes = bytes};
            used_bytes += piece->message_size;
        }
        ring_drop(&queue->ring);
    }
    return count;
}
