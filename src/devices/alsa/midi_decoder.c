#include "devices/alsa/midi_decoder.h"

#include <stdbool.h>

#include "base/held_keys.h"

enum { STATUS_BIT = 0x80, SYSEX_START = 0xF0, SYSEX_END = 0xF7 };
enum {
    MOST_HOLDERS = 64,
    SYSEX_SENDERS = 4,
    LONGEST_EVENT_BYTES = 12 /* An NRPN is four controller messages. */
};

typedef struct {
    snd_seq_addr_t sender;
    int64_t time_ns;
    size_t size; /* 0 when free. */
    uint8_t bytes[MIDI_MAX_MESSAGE_BYTES];
} Sysex;

/* Free once it holds nothing. */
typedef struct {
    snd_seq_addr_t sender;
    HeldKeys held;
} Holder;

struct AlsaMidiDecoder {
    MidiQueue *queue;
    snd_midi_event_t *codec;
    Sysex unfinished[SYSEX_SENDERS];
    Holder holders[MOST_HOLDERS];
    Release releases[MOST_RELEASES];
};

AlsaMidiDecoder *alsa_midi_decoder_new(MidiQueue *queue)
{
    AlsaMidiDecoder *decoder = calloc(1, sizeof *decoder);
    if (!decoder || snd_midi_event_new(LONGEST_EVENT_BYTES, &decoder->codec) < 0) {
        free(decoder);
        return NULL;
    }
    snd_midi_event_no_status(decoder->codec, 1); /* No running status. */
    decoder->queue = queue;
    return decoder;
}

void alsa_midi_decoder_free(AlsaMidiDecoder *decoder)
{
    if (decoder)
        snd_midi_event_free(decoder->codec);
    free(decoder);
}

static bool is_same(snd_seq_addr_t a, snd_seq_addr_t b)
{
    return a.client == b.client && a.port == b.port;
}

static Sysex *find_unfinished(AlsaMidiDecoder *decoder, snd_seq_addr_t sender)
{
    for (Sysex *sysex = decoder->unfinished; sysex < decoder->unfinished + SYSEX_SENDERS; sysex++)
        if (sysex->size > 0 && is_same(sysex->sender, sender))
            return sysex;
    return NULL;
}

static Sysex *find_free_or_stalest(AlsaMidiDecoder *decoder)
{
    Sysex *stalest = decoder->unfinished;
    for (Sysex *sysex = decoder->unfinished; sysex < decoder->unfinished + SYSEX_SENDERS; sysex++) {
        if (sysex->size == 0)
            return sysex;
        if (sysex->time_ns < stalest->time_ns)
            stalest = sysex;
    }
    return stalest;
}

static void take_sysex(AlsaMidiDecoder *decoder, const snd_seq_event_t *event, int64_t time_ns)
{
    const uint8_t *fragment = event->data.ext.ptr;
    Sysex *sysex = find_unfinished(decoder, event->source);
    for (size_t i = 0; i < event->data.ext.len; i++) {
        if (fragment[i] == SYSEX_START) {
            sysex = sysex ? sysex : find_free_or_stalest(decoder);
            sysex->sender = event->source;
            sysex->size = 0;
        }
        if (!sysex)
            continue;
        sysex->time_ns = time_ns;
        sysex->bytes[sysex->size++] = fragment[i];
        if (fragment[i] == SYSEX_END)
            midi_queue_write(decoder->queue, time_ns, sysex->bytes, sysex->size);
        if (fragment[i] == SYSEX_END || sysex->size == sizeof sysex->bytes) {
            sysex->size = 0;
            sysex = NULL;
        }
    }
}

static Holder *find_holder(AlsaMidiDecoder *decoder, snd_seq_addr_t sender)
{
    for (Holder *holder = decoder->holders; holder < decoder->holders + MOST_HOLDERS; holder++)
        if (is_same(holder->sender, sender))
            return holder;
    return NULL;
}

static void pass_on(AlsaMidiDecoder *decoder, snd_seq_addr_t sender, int64_t time_ns, const uint8_t *bytes,
                    size_t size)
{
    midi_queue_write(decoder->queue, time_ns, bytes, size);
    Holder *holder = find_holder(decoder, sender);
    for (int i = 0; !holder && i < MOST_HOLDERS; i++)
        if (held_keys_are_up(&decoder->holders[i].held))
            holder = &decoder->holders[i];
    if (holder) {
        holder->sender = sender;
        holder->held.sustain_up = midi_queue_sustain_up(decoder->queue);
        held_keys_follow(&holder->held, bytes, size);
    }
}

void alsa_midi_decoder_release(AlsaMidiDecoder *decoder, snd_seq_addr_t sender, int64_t time_ns)
{
    Holder *gone = find_holder(decoder, sender);
    if (!gone)
        return;
    HeldKeys kept = {0};
    for (const Holder *holder = decoder->holders; holder < decoder->holders + MOST_HOLDERS; holder++)
        if (holder != gone)
            held_keys_add(&kept, &holder->held);
    gone->held.sustain_up = midi_queue_sustain_up(decoder->queue);
    size_t count = held_keys_release(&gone->held, &kept, decoder->releases);
    for (size_t i = 0; i < count; i++)
        midi_queue_write(decoder->queue, time_ns, decoder->releases[i].bytes, sizeof(Release));
    gone->held = (HeldKeys){0};
}

void alsa_midi_decoder_release_all(AlsaMidiDecoder *decoder, int64_t time_ns)
{
    memset(decoder->holders, 0, sizeof decoder->holders);
    midi_queue_release_all(decoder->queue, time_ns);
}

void alsa_midi_decoder_take(AlsaMidiDecoder *decoder, const snd_seq_event_t *event, int64_t time_ns)
{
    if (event->type == SND_SEQ_EVENT_SYSEX) {
        if (snd_seq_ev_is_variable(event))
            take_sysex(decoder, event, time_ns);
        return;
    }
    uint8_t bytes[LONGEST_EVENT_BYTES];
    long size = snd_midi_event_decode(decoder->codec, bytes, sizeof bytes, event); /* Negative if not MIDI. */
    for (long start = 0, end = 1; end <= size; end++) {
        if (end == size || (bytes[end] & STATUS_BIT)) {
            pass_on(decoder, event->source, time_ns, bytes + start, (size_t)(end - start));
            start = end;
        }
    }
}
