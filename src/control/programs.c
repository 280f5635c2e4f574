#include "control/programs.h"

#include "control/changes.h"
#include "control/edits/edits.h"
#include "control/library/patches.h"
#include "control/library/program_map.h"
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
    bool is_mapped = program_map_name(&synth->setup.master, program.bank, program.number) != NULL;
    programs->asked[programs->asked_count++] = (struct AskedProgram){
        part, program, is_mapped ? program.bank : choose_bank(synth, part, program.bank)};
}

static bool find(PadloomSynth *synth, const struct AskedProgram *asked, BankPatch *found,
                 const Reporter *reporter)
{
    int number = asked->program.number;
    const char *name = program_map_name(&synth->setup.master, asked->bank, number);
    Fault cause;
    const Reporter into_cause = reporter_into(&cause);
    if (name ? patch_find_by_name(&synth->banks, name, found, &into_cause)
             : patch_find_program(&synth->banks, asked->bank, number, found))
        return true;
    if (name)
        report_warning(reporter, NULL, 0,
                       "part %d keeps its patch, as the program map gives program %d to %s", asked->part + 1,
                       number, cause.text);
    else
        report_warning(reporter, NULL, 0, "bank %d has no program %d, so part %d keeps its patch",
                       asked->bank, number, asked->part + 1);
    return false;
}

/* Whether the part was asked for another patch just before, and so has left the one that it has. */
static bool has_strayed(PadloomSynth *synth, int last)
{
    const struct AskedProgram *asked = synth->programs.asked;
    BankPatch found;
    for (int i = 0; i < last; i++)
        if (asked[i].part == asked[last].part &&
            (asked[i].bank != asked[last].bank || asked[i].program.number != asked[last].program.number) &&
            find(synth, &asked[i], &found, &silent_reporter))
            return true;
    return false;
}

/* Takes the patch over. One that is playing already keeps its notes, its effects' tails and its LFOs. */
static bool take(PadloomSynth *synth, int index, Settings patch)
{
    int part = synth->programs.asked[index].part;
    if (!patch_mark_present(&patch) || !settings_are_same(&patch, &synth->setup.patches[part]) ||
        has_strayed(synth, index) || synth->edits.is_comparing[part])
        return synth_take_patch(synth, part, patch, NULL);
    baseline_load_patch(&synth->edits.baseline, part, &patch, true);
    edits_note_saved(synth, part, &synth->setup, 0);
    settings_clear(&patch);
    return true;
}

static bool load(PadloomSynth *synth, int index)
{
    const struct AskedProgram *asked = &synth->programs.asked[index];
    BankPatch found;
    Settings contents, patch;
    if (!find(synth, asked, &found, &synth->reporter) || !patch_read(&found, &contents, &synth->reporter))
        return false;
    recents_note_patch(synth, &found);
    bool ok = patch_mark_present(&contents) && settings_copy(&contents, &patch);
    if (ok && !program_map_override(&synth->setup.master, asked->bank, asked->program.number, &patch)) {
        settings_clear(&patch);
        ok = false;
    }
    ok = ok && take(synth, index, patch);
    if (ok) /* A later save of the file is compared with this, and so leaves the map's values alone. */
        watch_start(&synth->watches[asked->part], patch_watched_path(&found), &contents);
    else
        report(&synth->reporter, found.path, 0, "out of memory");
    settings_clear(&contents);
    return ok;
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
