#include "service/transfer/checking.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/file_path.h"
#include "control/library/patches.h"
#include "control/library/setups.h"
#include "control/setlist/list_file.h"
#include "control/settings/read.h"
#include "control/settings/save.h"
#include "control/settings/tuning_file.h"
#include "control/settings/warnings.h"
#include "control/settings/wave_files.h"
#include "service/transfer/capturing.h"

typedef struct {
    Upload *upload;
    Arrival *arrival;
    const BankFolders *banks;
    Reporter reporter;
    char path[PATH_MAX];
    bool has_failed; /* to write, which is no fault of the file's */
} Check;

static void pass_errors(void *reporter, const PadloomReport *message)
{
    if (message->severity == PADLOOM_ERROR)
        report_pass_on(reporter, message);
}

static bool may_name_a_file(const IniEntry *entry)
{
    const char *key = entry->key ? file_path_last_name(entry->key) : "";
    return *entry->value &&
           (strcmp(key, "file") == 0 || strcmp(key, "patch") == 0 || strcmp(key, "setup") == 0);
}

static int count_of(const char *text, const char *piece)
{
    int count = 0;
    for (; (text = strstr(text, piece)); text++)
        count++;
    return count;
}

/* The network may name no file of this machine, whose lines an error would quote. A path must stay inside
 * the upload now, and inside the user's folder later, where only a backup's files keep their depth. */
static bool stays_inside(const Check *check, const IniFile *ini)
{
    const char *in_backup = arrival_in_backup(check->upload, check->arrival);
    int depth = in_backup ? count_of(in_backup, "/") : strchr(check->arrival->source, '/') != NULL;
    for (const IniEntry *entry = ini->entries; entry < ini->entries + ini->count; entry++) {
        if (may_name_a_file(entry) && (*entry->value == '/' || file_path_is_from_home(entry->value) ||
                                       count_of(entry->value, "../") > depth)) {
            report(&check->reporter, check->path, entry->line,
                   "'%.200s' is outside the upload; name a sound, or put both files in one zip",
                   entry->value);
            return false;
        }
    }
    return true;
}

static bool survey_ini(Check *check)
{
    IniFile ini;
    if (!ini_load(check->path, &ini, &(Reporter){pass_errors, &check->reporter}))
        return false;
    const char *in_backup = arrival_in_backup(check->upload, check->arrival);
    if (setlist_is_likely(&ini))
        check->arrival->kind = FILE_SETLIST;
    else if (ini_find_setup_entry(&ini) ||
             (in_backup && strncmp(in_backup, "setups/", strlen("setups/")) == 0))
        check->arrival->kind = FILE_SETUP;
    bool ok = stays_inside(check, &ini);
    if (ok && arrival_is_backups(check->upload, check->arrival, BACKUP_MARKS_FILE))
        check->arrival->outcome = ARRIVAL_MARKS;
    ini_free(&ini);
    return ok;
}

static bool leans_on_neighbours(const Check *check)
{
    IniFile ini;
    if (arrival_in_backup(check->upload, check->arrival) || !file_has_extension(check->path, ".ini") ||
        !ini_load(check->path, &ini, &silent_reporter))
        return false;
    bool leans = false;
    char other[PATH_MAX];
    for (const IniEntry *entry = ini.entries; entry < ini.entries + ini.count; entry++)
        leans |= may_name_a_file(entry) && !file_path_resolve(entry->value, check->path, other) &&
                 file_path_is_file(other);
    ini_free(&ini);
    return leans;
}

/* Takes a patch or a setup. */
static bool convert(Check *check, const Settings *patch, const Setup *setup)
{
    const Workspace *workspace = &check->upload->workspace;
    Fault fault = {"out of memory"};
    Reporter reporter = reporter_into(&fault);
    char *path = NULL;
    if (asprintf(&path, "%s/%td.ini", workspace->path, check->arrival - check->upload->arrivals) >= 0)
        check->arrival->converted = path;
    check->has_failed = !check->arrival->converted ||
                        !(patch ? patch_save(path, patch, &reporter) : setup_save(path, setup, &reporter));
    return !check->has_failed ||
           refuse_file(workspace->refusal, REFUSED_FAILURE, workspace->name, "%s", fault.text);
}

/* Only INI text in the bank `user` can be renamed and deleted, so an instrument that goes there is imported.
 */
static bool check_patch(Check *check)
{
    BankPatch file = {.must_set_something = !arrival_in_backup(check->upload, check->arrival)};
    Settings patch = {0};
    memcpy(file.path, check->path, sizeof file.path);
    if (!patch_read(&file, &patch, &check->reporter))
        return false;
    settings_warn(&patch, check->path, &check->reporter);
    bool is_imported =
        arrival_is_loose_patch(check->upload, check->arrival) && !file_has_extension(check->path, ".ini");
    bool ok = !(is_imported || leans_on_neighbours(check)) || convert(check, &patch, NULL);
    settings_clear(&patch);
    return ok;
}

static bool check_setup(Check *check)
{
    IniFile ini = {0};
    Setup setup = {0};
    bool is_session = !file_has_extension(check->path, ".ini");
    bool converts =
        is_session ? !arrival_in_backup(check->upload, check->arrival) : leans_on_neighbours(check);
    bool ok = is_session || converts ? setup_read_file(check->banks, check->path, &setup, &check->reporter) &&
                                           (!converts || convert(check, NULL, &setup))
                                     : ini_load(check->path, &ini, &check->reporter) &&
                                           setup_from_ini(check->path, &ini, &setup, &check->reporter);
    ini_free(&ini);
    setup_clear(&setup);
    return ok;
}

static bool read_setlist(const char *path, const BankFolders *banks, const Reporter *reporter)
{
    Setlist list;
    bool ok = setlist_read(path, banks, &list, reporter);
    setlist_clear(&list);
    return ok;
}

static bool check_scale(const Check *check)
{
    FileContents file;
    Settings tuning = {0};
    TuningReader *parse = file_has_extension(check->path, ".kbm") ? tuning_from_key_map : tuning_from_scale;
    bool ok = file_read(check->path, SCALA_MAX_BYTES, &file, &check->reporter) &&
              parse(check->path, file.bytes, file.size, &tuning, &check->reporter);
    settings_clear(&tuning);
    free(file.bytes);
    return ok;
}

static bool check_wave(const Check *check)
{
    Fault fault;
    bool ok = wave_file_check(check->path, &fault);
    if (*fault.text)
        report_as(ok ? PADLOOM_WARNING : PADLOOM_ERROR, &check->reporter, NULL, 0, "%s", fault.text);
    return ok;
}

static bool check_content(Check *check)
{
    if (upload_is_note(check->upload, check->path))
        return upload_capture(check->upload, check->arrival, check->path);
    switch (check->arrival->kind) {
    case FILE_PATCH:
        return check_patch(check);
    case FILE_SETUP:
        return check_setup(check);
    case FILE_SETLIST:
        return read_setlist(check->path, check->banks, &(Reporter){pass_errors, &check->reporter});
    case FILE_SCALE:
        return check_scale(check);
    default:
        return check_wave(check);
    }
}

static bool survey(Check *check)
{
    return !file_has_extension(check->path, ".ini") || survey_ini(check);
}

/* A faulty file is removed, so that no other can lead to it. */
static bool check_each(Upload *upload, const BankFolders *banks, bool (*passes)(Check *check))
{
    for (size_t i = 0; i < upload->count; i++) {
        Check check = {upload, &upload->arrivals[i], banks, .reporter = upload_reporter(upload)};
        if (!workspace_may_go_on(&upload->workspace) || !arrival_path(upload, check.arrival, check.path))
            return false;
        if (check.arrival->outcome == ARRIVAL_WAITING && !passes(&check)) {
            check.arrival->outcome = ARRIVAL_LEFT_OUT;
            unlink(check.path);
        }
        if (check.has_failed)
            return false;
    }
    return true;
}

/* No file is read in full before the paths in all of them have been looked at. */
bool upload_check(Upload *upload, const BankFolders *banks)
{
    return check_each(upload, banks, survey) && check_each(upload, banks, check_content);
}

static void pass_as_warning(void *reporter, const PadloomReport *message)
{
    PadloomReport warning = *message;
    warning.severity = PADLOOM_WARNING;
    report_pass_on(reporter, &warning);
}

void upload_warn_of_missing_sounds(Upload *upload, const BankFolders *banks)
{
    Reporter collector = upload_reporter(upload), reporter = {pass_as_warning, &collector};
    for (size_t i = 0; i < upload->count && !atomic_load(upload->workspace.must_stop); i++) {
        const Arrival *arrival = &upload->arrivals[i];
        Setup setup;
        if (arrival->path && arrival->kind == FILE_SETLIST)
            read_setlist(arrival->path, banks, &reporter);
        else if (arrival->path && arrival->kind == FILE_SETUP &&
                 setup_read_file(banks, arrival->path, &setup, &(Reporter){pass_errors, &reporter}))
            setup_clear(&setup);
    }
}
