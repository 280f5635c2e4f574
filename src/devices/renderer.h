/* What every audio back end does with a block: merges its own MIDI with the queued MIDI, runs the
 * synth and feeds the recorder. It outlives the back ends. Each function names its thread. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "devices/midi_queue.h"
#include "devices/record/recorder.h"
#include "padloom/padloom.h"

enum { MOST_PART_OUTPUTS = 16 };

typedef struct {
    int32_t number;
    double start_beat, length_beats; /* In quarter notes. */
    float beat_type;
} Bar;

/* As padloom_set_transport() takes it, and the bar that the beat lies in. */
typedef struct {
    bool is_rolling;
    double tempo_bpm;
    double beat;
    Bar bar;
} Transport;

typedef struct Renderer Renderer;

/* Control thread. The recorder must outlive the renderer. NULL when memory runs out. */
Renderer *renderer_new(PadloomSynth *synth, Recorder *recorder);
void renderer_free(Renderer *renderer);

/* Where one thread other than the audio thread may write MIDI. */
MidiQueue *renderer_queue(Renderer *renderer);

/* Control thread, while no audio thread runs. Needed before the first block. */
bool renderer_set_rate(Renderer *renderer, uint32_t rate_hz);

/* Control thread. The synth's rate, or 0 before one is set. */
uint32_t renderer_rate_hz(const Renderer *renderer);

/* Any thread. Says that a running device has changed its rate. Blocks are silent from then until
 * renderer_follow_rate() has retuned the synth. */
void renderer_announce_rate(Renderer *renderer, uint32_t rate_hz);

/* Control thread, often. Returns false if the synth cannot run at the announced rate. */
bool renderer_follow_rate(Renderer *renderer);

/* Audio thread. A block is one begin, any number of events in time order, and one finish. An event's bytes
 * must last until the finish, which also wakes the control thread if the block has left it work. */
void renderer_begin(Renderer *renderer, float *left, float *right, uint32_t frames);
void renderer_add_event(Renderer *renderer, PadloomMidiEvent event);
void renderer_finish(Renderer *renderer);

/* Audio thread, straight after a begin, for that block. `parts` holds each part's left and right, and must
 * last until the finish. */
void renderer_set_part_outputs(Renderer *renderer, float *const *parts, int part_count);
void renderer_set_transport(Renderer *renderer, Transport transport);

/* Any thread. For news of the device, which the control thread must not sleep through. */
void renderer_wake_control(Renderer *renderer);

/* Any thread. The count wraps around. */
uint32_t renderer_frames_done(Renderer *renderer);

/* Any thread. While a server freewheels, a block waits for patches, tables and the recorder, and no xrun is
 * counted. It must be over before the control thread waits for the audio thread. */
void renderer_set_freewheeling(Renderer *renderer, bool is_freewheeling);
bool renderer_is_freewheeling(Renderer *renderer);

/* Any thread. */
void renderer_count_xrun(Renderer *renderer);

/* Any thread. The tone is not recorded. */
void renderer_play_test_tone(Renderer *renderer);
