/* What a remote control, such as OSC, may ask of a synth beyond synth_set() and synth_get().
 * Control thread. Parts count from 0. A call that returns false has changed nothing, and says why. */
#pragma once

#include "control/synth.h"

/* Tells an observer of every change from now on, whatever its cause. It must stay in place until it is
 * removed, and must not change the synth from its callbacks. */
void remote_observe(PadloomSynth *synth, SynthObserver *observer);
void remote_stop_observing(PadloomSynth *synth, SynthObserver *observer);

/* Whether the part, and the layer, route or other instance that an address lies in, is in use. Setting a
 * parameter brings them into use, so patterns and listings should keep to those that are. */
bool remote_is_in_use(const PadloomSynth *synth, ParamAddress address);

/* The same for a copy of the settings, on any thread. */
bool remote_setup_uses(const Setup *setup, ParamAddress address);

/* Times are clock_now_s()'s. Something sent at least remote_lead_s() ahead acts on the frame that is rendered
 * for its time; something late, or for REMOTE_NOW, acts at the start of the next block. Keep what lies
 * further ahead than that lead until then. */
#define REMOTE_NOW 0.0
double remote_lead_s(const PadloomSynth *synth);

/* Takes one whole MIDI message of up to three bytes. It is never lost. */
bool remote_send_midi(PadloomSynth *synth, const uint8_t *bytes, size_t size, double time_s, Fault *fault);

/* As synth_set(), but a number acts at its time. */
bool remote_set(PadloomSynth *synth, ParamAddress address, Value value, double time_s, Fault *fault);

/* Silences every note and effect, and lifts every key and pedal. */
void remote_panic(PadloomSynth *synth);
