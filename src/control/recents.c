#include "control/recents.h"

#include <stdlib.h>

#include "base/clock.h"

typedef struct {
    Job job;
    KeyList recents;
} Writing;

static void note(LiveLibrary *library, const SoundKey *key)
{
    if (!library->is_kept)
        return;
    if (library->recents.count == 0)
        library->recents_due_s = clock_now_s() + RECENTS_WAIT_S;
    recents_add(&library->recents, &(KeyList){(SoundKey *)key, 1, 1});
}

void recents_note_patch(PadloomSynth *synth, const BankPatch *patch)
{
    SoundKey key = sound_key_of_file(patch->bank_name, patch->path);
    if (*patch->bank_name && !patch->is_recovered)
        note(&synth->library, &key);
}

void recents_note_setup(PadloomSynth *synth, const SetupPlace *setup)
{
    SoundKey key = sound_key_of_setup(setup->name);
    if (*setup->name && !setup->is_recovered)
        note(&synth->library, &key);
}

static bool add_recents(void *later, Marks *marks)
{
    return recents_add(&marks->recents, later);
}

/* Nobody has asked for this write, so nobody is told if it fails. */
static void write_recents(Job *job)
{
    marks_edit(add_recents, &((Writing *)job)->recents, &(Fault){""});
}

static void end_writing(Job *job)
{
    free(((Writing *)job)->recents.keys);
    free(job);
}

void recents_poll(PadloomSynth *synth, double now_s)
{
    LiveLibrary *library = &synth->library;
    Writing *writing =
        library->recents.count > 0 && now_s >= library->recents_due_s ? malloc(sizeof *writing) : NULL;
    if (!writing)
        return;
    *writing = (Writing){{.run = write_recents, .end = end_writing}, library->recents};
    library->recents = (KeyList){0};
    job_queue_add(&library->jobs, &writing->job);
}
