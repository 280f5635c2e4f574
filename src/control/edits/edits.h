/* A synth's unsaved edits. Control thread. A `part` counts from 0, or where it says so is WHOLE_SETUP. */
#pragma once

#include "control/synth.h"

/* The setup with every edit in its place, even while a part is comparing. It owns nothing, and lasts until
 * the next change. */
Setup edited_setup(const PadloomSynth *synth);

/* Takes WHOLE_SETUP. */
bool edits_are_unsaved(PadloomSynth *synth, int part);

/* Call it when the settings or their baseline have changed. Takes WHOLE_SETUP. */
void edits_outdate(PadloomSynth *synth, int part);

/* Says that the part's patch has been saved as it is in `saved`; with WHOLE_SETUP, all of `saved` has been,
 * and the parts in the mask `loaded_since` have had other patches since. */
void edits_note_saved(PadloomSynth *synth, int part, const Setup *saved, uint32_t loaded_since);

/* Call it just before the part's patch is replaced. What was edited is kept, and comparing ends. */
void edits_displace(PadloomSynth *synth, int part);

/* The same for a setup that is replaced by `next`, which becomes the baseline. With `carries_on`, an edited
 * patch that `next` holds as it is has not been displaced, and stays unsaved. */
void edits_replace_setup(PadloomSynth *synth, const Setup *next, bool carries_on);

void edits_clear(Edits *edits);
