#include "cli/project.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "base/file.h"

static void note_change(void *user, const char *path)
{
    (void)path;
    ((Project *)user)->is_dirty = true;
}

static void note_message(void *user, const PadloomReport *message)
{
    if (message->severity == PADLOOM_ERROR)
        refuse(&((Project *)user)->cause, "%s", message->text);
    report_pass_on(NULL, message);
}

bool project_init(Project *project, PadloomSynth *synth)
{
    int length = padloom_save_text(synth, NULL, 0);
    *project = (Project){.synth = synth, .blank = length < 0 ? NULL : malloc((size_t)length + 1)};
    padloom_set_change_handler(synth, note_change, project);
    padloom_set_report_handler(synth, note_message, project);
    if (length >= 0 && !project->blank)
        report(NULL, "padloom", 0, "out of memory");
    return project->blank && padloom_save_text(synth, project->blank, (size_t)length + 1) == length;
}

void project_destroy(Project *project)
{
    if (project->synth) {
        padloom_set_change_handler(project->synth, NULL, NULL);
        padloom_set_report_handler(project->synth, NULL, NULL);
    }
    free(project->blank);
    free(project->file);
}

/* The file is made first, so that a failure leaves the sound alone. */
static bool create(Project *project, const char *file)
{
    Reporter reporter = {note_message, project};
    FileSave save;
    if (!file_save_begin(&save, file, &reporter))
        return false;
    fputs(project->blank, save.stream);
    return file_save_commit(&save);
}

static NsmResult load(Project *project, const char *file)
{
    struct stat status;
    bool is_new = lstat(file, &status) != 0;
    if (is_new && !create(project, file))
        return NSM_CANNOT_CREATE;
    if (!is_new && status.st_size == 0) {
        report(&(Reporter){note_message, project}, file, 0, "the file is empty; delete it to start afresh");
        return NSM_BAD_PROJECT;
    }
    return padloom_load_setup(project->synth, file) ? NSM_DONE : NSM_BAD_PROJECT;
}

NsmResult project_open(Project *project, const char *stem)
{
    free(project->file);
    project->file = NULL;
    char *file = NULL;
    if (asprintf(&file, "%s%s.ini", *stem == '/' ? "" : "./", stem) < 0) {
        refuse(&project->cause, "out of memory");
        return NSM_FAILED;
    }
    NsmResult result = load(project, file);
    if (result != NSM_DONE) {
        free(file);
        return result;
    }
    project->file = file;
    project->is_dirty = false;
    return NSM_DONE;
}

NsmResult project_save(Project *project)
{
    if (!project->file) {
        refuse(&project->cause, "no project is open, so nothing was saved");
        return NSM_NO_PROJECT;
    }
    if (!padloom_save_setup(project->synth, project->file))
        return NSM_FAILED;
    project->is_dirty = false;
    return NSM_DONE;
}
