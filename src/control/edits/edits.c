#include "control/edits/edits.h"

#include "control/edits/recovery.h"

Setup edited_setup(const PadloomSynth *synth)
{
    Setup setup = synth->setup;
    for (int part = 0; part < MAX_PARTS; part++)
        if (synth->edits.is_comparing[part])
            setup.patches[part] = synth->edits.set_aside[part];
    return setup;
}

bool edits_are_unsaved(PadloomSynth *synth, int part)
{
    Edits *edits = &synth->edits;
    EditVerdict *verdict = part == WHOLE_SETUP ? &edits->setup_verdict : &edits->verdicts[part];
    if (*verdict == EDITS_UNKNOWN) {
        Setup now = edited_setup(synth);
        bool is_edited = part == WHOLE_SETUP ? baseline_setup_is_edited(&edits->baseline, &now)
                                             : baseline_patch_is_edited(&edits->baseline, &now, part);
        *verdict = is_edited ? EDITS_UNSAVED : EDITS_NONE;
    }
    return *verdict == EDITS_UNSAVED;
}

void edits_outdate(PadloomSynth *synth, int part)
{
    synth->edits.setup_verdict = EDITS_UNKNOWN;
    for (int each = 0; each < MAX_PARTS; each++)
        if (part == WHOLE_SETUP || part == each)
            synth->edits.verdicts[each] = EDITS_UNKNOWN;
}

void edits_note_saved(PadloomSynth *synth, int part, const Setup *saved, uint32_t loaded_since)
{
    if (part == WHOLE_SETUP)
        baseline_save_setup(&synth->edits.baseline, saved, loaded_since);
    else
        baseline_save_patch(&synth->edits.baseline, part, &saved->patches[part]);
    synth->edits.save_count++;
    edits_outdate(synth, part);
}

static void end_comparing(Edits *edits, int part)
{
    settings_clear(&edits->set_aside[part]);
    edits->is_comparing[part] = false;
}

void edits_displace(PadloomSynth *synth, int part)
{
    Setup now = edited_setup(synth);
    recovery_keep(synth, &synth->edits.baseline, &now, part);
    end_comparing(&synth->edits, part);
}

void edits_replace_setup(PadloomSynth *synth, const Setup *next, bool carries_on)
{
    Baseline *baseline = &synth->edits.baseline;
    Setup now = edited_setup(synth);
    uint32_t carried = 0;
    for (int part = 0; part < MAX_PARTS; part++) {
        if (carries_on && edits_are_unsaved(synth, part) &&
            settings_are_same(&now.patches[part], &next->patches[part]))
            carried |= 1U << part;
        else
            recovery_keep(synth, baseline, &now, part);
    }
    recovery_keep_setup(synth, baseline, &now);
    for (int part = 0; part < MAX_PARTS; part++)
        end_comparing(&synth->edits, part);
    baseline_load_setup(baseline, next, carried);
}

void edits_clear(Edits *edits)
{
    baseline_clear(&edits->baseline);
    for (int part = 0; part < MAX_PARTS; part++)
        settings_clear(&edits->set_aside[part]);
}
