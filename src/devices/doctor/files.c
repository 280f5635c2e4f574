/* Whether the state and a recording can be written. */
#include <errno.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "devices/doctor/checkup.h"
#include "devices/record/file.h"

static const char topic[] = "Files";

Process state_holder(const char *state_file)
{
    char whole[PATH_MAX], lock[PATH_MAX + sizeof ".lock"];
    if (!state_file)
        return (Process){0};
    snprintf(lock, sizeof lock, "%s.lock", realpath(state_file, whole) ? whole : state_file);
    return realpath(lock, whole) ? process_holding(whole) : (Process){0};
}

/* Returns 0, or why no file can be made there. With `makes_folders`, `folder` becomes the nearest that
 * exists.
 */
static int try_folder(const char *file, bool makes_folders, char folder[PATH_MAX])
{
    char below[PATH_MAX];
    if (!realpath(file, folder))
        snprintf(folder, PATH_MAX, "%s", file);
    struct stat status;
    int error = 0;
    do {
        memcpy(below, folder, sizeof below);
        snprintf(folder, PATH_MAX, "%s", dirname(below));
        error = stat(folder, &status) == 0 ? 0 : errno;
    } while (error == ENOENT && makes_folders && strcmp(folder, ".") != 0);
    if (error || !S_ISDIR(status.st_mode))
        return error ? error : ENOTDIR;
    if (access(folder, W_OK | X_OK) != 0)
        return errno;
    struct statvfs disk;
    return statvfs(folder, &disk) == 0 && disk.f_blocks > 0 && disk.f_bavail == 0 ? ENOSPC : 0;
}

/* Someone else's folder, such as the service's, is never to be taken over. */
static void explain_folder(Finding *finding, int error, const char *folder, const char *flag)
{
    struct stat status;
    Text word = shell_word(folder);
    text_append(&finding->text, " in %s: %s.", folder, strerror(error));
    if (error == ENOSPC)
        finding_remedy(finding, "Make room on that disk. This shows how full it is:", "df -h %s", word.chars);
    else if (error == ENOENT)
        finding_remedy(finding, "Make the folder:", "mkdir -p %s", word.chars);
    else if (error == EACCES && stat(folder, &status) == 0 && status.st_uid == getuid())
        finding_remedy(finding, "Allow yourself to write there:", "chmod u+rwx %s", word.chars);
    else
        finding_remedy(finding, "Use a folder of your own:", "%s", flag);
}

static void check_state(Checkup *checkup)
{
    Findings *findings = &checkup->findings;
    const char *file = checkup->state_file;
    char folder[PATH_MAX];
    int error = try_folder(file, true, folder);
    if (access(file, R_OK) != 0 && errno == EACCES)
        finding_remedy(findings_add(findings, PADLOOM_WARNING, topic,
                                    "You have no permission to read the state, %s.", file),
                       "If it is the service's, run the doctor with sudo. If it should be yours:",
                       "sudo chown $USER %s; chmod u+rw %s", shell_word(file).chars, shell_word(file).chars);
    else if (error)
        explain_folder(findings_add(findings, PADLOOM_WARNING, topic,
                                    "Your edits will be lost, as the state cannot be saved"),
                       error, folder, "--state ~/padloom-state.ini");
    else
        findings_add(findings, PADLOOM_NOTICE, topic, "The state is kept in %s.", file);
}

static void check_recording(Findings *findings, const char *file)
{
    char folder[PATH_MAX];
    int error = try_folder(file, false, folder);
    if (!recording_file_has_extension(file))
        finding_remedy(findings_add(findings, PADLOOM_ERROR, topic,
                                    "Padloom will not start, as it cannot record to %s.", file),
                       "End the name in .wav or .flac.", NULL);
    else if (error && (error == ENOSPC || access(file, W_OK) != 0))
        explain_folder(
            findings_add(findings, PADLOOM_ERROR, topic, "Padloom will not start, as it cannot record"),
            error, folder, "--record ~/recording.wav");
}

void check_files(Checkup *checkup)
{
    if (checkup->state_file)
        check_state(checkup);
    if (checkup->devices.record_file && !checkup->is_live)
        check_recording(&checkup->findings, checkup->devices.record_file);
}
