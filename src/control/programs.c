#include "control/programs.h"

#include "control/changes.h"
#include "control/edits/edits.h"
#include "control/library/patches.h"
#include "control/recents.h"

static bool note_presence(void *is_there, const BankPatch *patch)
{
    (void)patch;
    *(bool *)is_there = true;
    return false;
}

/* Keyboards send the bank numbers of their own sounds. Those are passed over, for the last bank that was
 * there. */
static int choose_bank(PadloomSynth *synth, int part, int bank)
{
    Programs *programs = &synth->programs;
    bool is_there = bank == programs->last_banks[part];
    if (!is_there)
        banks_visit(&synth->banks, bank, note_presence, &is_there);
    if (is_there) {
        programs->last_banks[part] = bank;
    } else if (!(programs->missing_banks[bank / 8] >> bank % 8 & 1)) {
        programs->missing_banks[bank / 8] |= 1U << bank % 8;
        report_warning(&synth->reporter, NULL, 0,
                       "there is no bank %d, so programs come from bank %d; to ignore Bank Select, set "
                       "midi/bank_select to off",
                       bank, programs->last_banks[part]);
    }
    return programs->last_banks[part];
}

void programs_ask(PadloomSynth *synth, int part, Program program)
{
    Programs *programs = &synth->programs;
    if (programs->asked_count == PROGRAMS_AT_ONCE)
        programs_load(synth);
    programs->asked[programs->asked_count++] =
        (struct AskedProgram){part, program, choose_bank(synth, part, program.bank)};
}

/* Whether the part was asked for another patch just before, and so has left the one that it has. */
static bool has_strayed(PadloomSynth *synth, int last)
{
    const struct AskedProgram *asked = synth->programs.asked;
    BankPatch found;
    for (int i = 0; i < last; i++)
        if (asked[i].part == asked[last].part &&
            (asked[i].bank != asked[last].bank || asked[i].program.number != asked[last].program.number) &&
            patch_find_program(&synth->banks, asked[i].bank, asked[i].program.number, &found))
            return true;
    return false;
}

static bool load(PadloomSynth *synth, int index)
{
    const struct AskedProgram *asked = &synth->programs.asked[index];
    int part = asked->part;
    Program program = {asked->bank, asked->program.number};
    BankPatch found;
    Settings patch;
    if (!patch_find_program(&synth->banks, program.bank, program.number, &found)) {
        report_warning(&synth->reporter, NULL, 0, "bank %d has no program %d, so part %d keeps its patch",
                       program.bank, program.number, part + 1);
        return false;
    }
    if (!patch_read(&found, &patch, &synth->reporter))
        return false;
    recents_note_patch(synth, &found);
    /* The patch that is playing already keeps its notes, its effects' tails and its LFOs. */
    if (patch_mark_present(&patch) && settings_are_same(&patch, &synth->setup.patches[part]) &&
        !has_strayed(synth, index) && !synth->edits.is_comparing[part]) {
        baseline_load_patch(&synth->edits.baseline, part, &patch, true);
        edits_note_saved(synth, part, &synth->setup, 0);
        watch_start(&synth->watches[part], patch_watched_path(&found), &patch);
        settings_clear(&patch);
        return true;
    }
    if (synth_take_patch(synth, part, patch, patch_watched_path(&found)))
        return true;
    report(&synth->reporter, found.path, 0, "out of memory");
    return false;
}

void programs_load(PadloomSynth *synth)
{
    Programs *programs = &synth->programs;
    bool is_loaded[MAX_PARTS] = {false}, is_overtaken[MAX_PARTS] = {false};
    for (int i = programs->asked_count - 1; i >= 0; i--) {
        int part = programs->asked[i].part;
        Program program = programs->asked[i].program;
        if (is_loaded[part])
            continue;
        is_loaded[part] = load(synth, i);
        if (is_loaded[part] && !is_overtaken[part])
            programs->is_known[part] = sync_send(
                synth->sync, (EngineCommand){COMMAND_SET_PROGRAM, {.part = part}, .program = program});
        else
            synth_forget_program(synth, part);
        is_overtaken[part] = true;
    }
    programs->asked_count = 0;
}
