/* Turns ALSA sequencer events into whole MIDI messages in a queue. The sequencer's thread. */
#pragma once

#include <alsa/asoundlib.h>

#include "io/midi_queue.h"

typedef struct SequencerDecoder SequencerDecoder;

/* NULL when memory runs out. */
SequencerDecoder *sequencer_decoder_new(MidiQueue *queue);
void sequencer_decoder_free(SequencerDecoder *decoder);

/* SysEx arrives in fragments, perhaps from several senders at once. It is queued when its end comes. */
void sequencer_decoder_take(SequencerDecoder *decoder, const snd_seq_event_t *event, int64_t time_ns);

/* Lifts the keys and pedals that only this sender holds. */
void sequencer_decoder_release(SequencerDecoder *decoder, snd_seq_addr_t sender, int64_t time_ns);

/* Lifts everything, for when events were lost. */
void sequencer_decoder_release_all(SequencerDecoder *decoder, int64_t time_ns);
