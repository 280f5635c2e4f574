/* The settings as they were last loaded or saved, and whether others have been edited since. Control thread.
 * Parts count from 0. When memory runs out a baseline is empty, so that everything counts as edited. */
#pragma once

#include "control/settings/settings.h"

/* All zeros is that of a new synth. */
typedef struct {
    Setup setup;
    Setup patches; /* holds only patches, as each part loads and saves its own */
    Setup played;  /* the parameters that were last moved by playing, which is not editing */
} Baseline;

void baseline_clear(Baseline *baseline);

/* Each copies what has been loaded or saved. `is_played` says that a program change chose the patch, which is
 * no edit of the setup. A setup leaves the patches of the parts in the mask `but` alone. */
void baseline_load_patch(Baseline *baseline, int part, const Settings *patch, bool is_played);
void baseline_save_patch(Baseline *baseline, int part, const Settings *patch);
void baseline_load_setup(Baseline *baseline, const Setup *setup, uint32_t but);
void baseline_save_setup(Baseline *baseline, const Setup *setup, uint32_t but);

/* Notes who has set a parameter of `now` last. */
void baseline_note_change(Baseline *baseline, const Setup *now, ParamAddress address, bool is_played);

/* Whether the part's patch was chosen by a program change. */
bool baseline_is_program(const Baseline *baseline, int part);

/* Copies the macros and played values from one version of a part's patch to another. */
void baseline_carry_played(const Baseline *baseline, int part, const Settings *from, Settings *to);

/* These go by the values in effect, so setting one back undoes the edit. */
bool baseline_patch_is_edited(const Baseline *baseline, const Setup *now, int part);
bool baseline_setup_is_edited(const Baseline *baseline, const Setup *now);

/* Whether the setup is one part, of which at most the patch has changed. */
bool baseline_is_only_patch_new(const Baseline *baseline, const Setup *now);
