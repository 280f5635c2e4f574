/* Turns ALSA sequencer events into whole MIDI messages in a queue. The sequencer's thread. */
#pragma once

#include <alsa/asoundlib.h>

#include "devices/midi_queue.h"

typedef struct AlsaMidiDecoder AlsaMidiDecoder;

/* NULL when memory runs out. */
AlsaMidiDecoder *alsa_midi_decoder_new(MidiQueue *queue);
void alsa_midi_decoder_free(AlsaMidiDecoder *decoder);

/* SysEx arrives in fragments, perhaps from several senders at once. It is queued when its end comes. */
void alsa_midi_decoder_take(AlsaMidiDecoder *decoder, const snd_seq_event_t *event, int64_t time_ns);

/* Lifts the keys and pedals that only this sender holds. */
void alsa_midi_decoder_release(AlsaMidiDecoder *decoder, snd_seq_addr_t sender, int64_t time_ns);

/* Lifts everything, for when events were lost. */
void alsa_midi_decoder_release_all(AlsaMidiDecoder *decoder, int64_t time_ns);
