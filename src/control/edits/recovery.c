#include "control/edits/recovery.h"

#include <stdlib.h>

#include "control/library/recovered.h"
#include "control/news.h"
#include "control/remote/saves.h"
#include "control/settings/save.h"

typedef struct {
    Job job;
    PadloomSynth *synth;
    SoundKind kind;
    char name[NAME_MAX + 1];
    Setup copy; /* of a patch, only the first */
    bool is_kept;
    Fault fault;
} Keeping;

static void write_copy(Job *job)
{
    Keeping *keeping = (Keeping *)job;
    FileContents text = {0};
    FILE *out = open_memstream(&text.bytes, &text.size);
    bool ok = out && (keeping->kind == SOUND_SETUP ? setup_write(out, &keeping->copy)
                                                   : patch_write(out, &keeping->copy.patches[0]));
    ok = out && fclose(out) == 0 && ok;
    keeping->is_kept = ok ? recovered_add(keeping->kind, keeping->name, &text, &keeping->fault)
                          : refuse(&keeping->fault, "out of memory");
    free(text.bytes);
}

static void tell_outcome(Job *job)
{
    Keeping *keeping = (Keeping *)job;
    PadloomSynth *synth = keeping->synth;
    const char *kind = sound_kind_name(keeping->kind);
    char name[sizeof RECOVERED_BANK + sizeof keeping->name];
    snprintf(name, sizeof name, RECOVERED_BANK "/%s", keeping->name);
    if (keeping->is_kept) {
        report_notice(&synth->reporter, NULL, 0, "The edited %s is kept as '%s'.", kind, name);
        news_tell(synth, (News){"/recovered", {kind, name}});
        news_tell_of_library(synth);
    } else {
        report_warning(&synth->reporter, name, 0, "the edited %s cannot be kept: %s", kind,
                       keeping->fault.text);
    }
    setup_clear(&keeping->copy);
    free(keeping);
}

static void keep(PadloomSynth *synth, const Setup *setup, int part)
{
    Keeping *keeping = calloc(1, sizeof *keeping);
    if (!keeping ||
        !(part == WHOLE_SETUP ? setup_copy(setup, &keeping->copy)
                              : settings_copy(&setup->patches[part], &keeping->copy.patches[0]))) {
        report(&synth->reporter, NULL, 0, "out of memory, so an edit is lost");
        free(keeping);
        return;
    }
    keeping->job = (Job){.run = write_copy, .end = tell_outcome};
    keeping->synth = synth;
    keeping->kind = part == WHOLE_SETUP ? SOUND_SETUP : SOUND_PATCH;
    ParamAddress title = remote_title_address(part);
    const char *name = settings_text(setup_settings_const(setup, title), title, "");
    recovered_make_name(*name || part != WHOLE_SETUP ? name : synth->setup_origin.name, keeping->name);
    job_queue_add(&synth->library.jobs, &keeping->job);
}

void recovery_keep_setup(PadloomSynth *synth, const Baseline *baseline, const Setup *setup)
{
    if (synth->library.is_kept && baseline_setup_is_edited(baseline, setup) &&
        !baseline_is_only_patch_new(baseline, setup))
        keep(synth, setup, WHOLE_SETUP);
}

void recovery_keep(PadloomSynth *synth, const Baseline *baseline, const Setup *setup, int part)
{
    for (int each = 0; synth->library.is_kept && each < MAX_PARTS; each++)
        if ((part == WHOLE_SETUP || part == each) && baseline_patch_is_edited(baseline, setup, each))
            keep(synth, setup, each);
    if (part == WHOLE_SETUP)
        recovery_keep_setup(synth, baseline, setup);
}

void recovery_await(PadloomSynth *synth, const char *name)
{
    if (strncasecmp(name, RECOVERED_BANK, strlen(RECOVERED_BANK)) == 0)
        job_queue_finish(&synth->library.jobs);
}
