#include "service/transfer/placing.h"

#include <dirent.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/file_moves.h"
#include "base/file_path.h"
#include "base/name.h"
#include "base/utf8.h"
#include "control/library/banks.h"
#include "control/library/saved_names.h"
#include "formats/ini_edit.h"

enum { MOST_NAMESAKES = 1000, STEM_BYTES = 200, PIECE_BYTES = 4096 };

static const char restored_name[] = "Restored";

typedef struct {
    Upload *upload;
    Arrival *arrival;
    char staged[PATH_MAX], folder[PATH_MAX];
    char file_name[NAME_MAX + 1];
    char name[NAME_MAX + 1]; /* with no number or extension */
    const char *extension;
    Fault fault;
} Placing;

static bool is_same_file(const char *a, const char *b)
{
    FILE *files[] = {file_path_is_file(a) ? fopen(a, "re") : NULL, fopen(b, "re")};
    bool is_same = files[0] && files[1];
    for (size_t count = 1; is_same && count > 0;) {
        char first[PIECE_BYTES], second[PIECE_BYTES];
        count = fread(first, 1, sizeof first, files[0]);
        is_same = fread(second, 1, sizeof second, files[1]) == count && memcmp(first, second, count) == 0;
    }
    for (int i = 0; i < 2; i++)
        if (files[i])
            fclose(files[i]);
    return is_same;
}

/* A backup's files go where they came from. Another zip's patches go into a bank that is named after their
 * folder, or else after the zip. */
static bool find_folder(const Upload *upload, const Arrival *arrival, char folder[PATH_MAX])
{
    const char *root = upload->workspace.root, *in_backup = arrival_in_backup(upload, arrival);
    const char *zip = upload->workspace.name;
    char above[PATH_MAX];
    int length = 0;
    snprintf(above, sizeof above, "%s", in_backup ? in_backup : arrival->source);
    if (in_backup && strchr(in_backup, '/'))
        return file_path_join(root, dirname(above), folder);
    if (arrival->kind != FILE_PATCH)
        return file_path_join(root, file_kinds[arrival->kind].folder, folder);
    if (!upload->is_zip)
        return file_path_join(root, USER_BANK_FOLDER, folder);
    if (strchr(above, '/'))
        length = snprintf(folder, PATH_MAX, "%s/banks/%s", root, file_path_last_name(dirname(above)));
    else
        length = snprintf(folder, PATH_MAX, "%s/banks/%.*s", root, (int)(file_extension(zip) - zip), zip);
    return length < PATH_MAX;
}

static void name_of(FileKind kind, const char *file_name, char name[NAME_MAX + 1])
{
    *name = '\0';
    if (kind == FILE_PATCH)
        bank_split_file_name(file_name, name);
    if (!*name)
        snprintf(name, NAME_MAX + 1, "%.*s", (int)(file_extension(file_name) - file_name), file_name);
    name_unescape(name);
}

static bool is_taken(const Placing *placing, const char *file_name)
{
    char path[PATH_MAX];
    return file_path_join(placing->folder, file_name, path) && access(path, F_OK) == 0;
}

static bool is_there(const Placing *placing, const char *file_name)
{
    char path[PATH_MAX];
    return file_path_join(placing->folder, file_name, path) && is_same_file(path, placing->staged);
}

typedef enum { NAME_IS_FREE, NAME_IS_TAKEN, NAME_IS_OWN } NameUse;

/* Sounds are found by any spelling of their names, and the other files only by their own. Where the same
 * file is there already, its file name is taken over. */
static NameUse look_for(Placing *placing, const char *name)
{
    FileKind kind = placing->arrival->kind;
    if (is_there(placing, placing->file_name))
        return NAME_IS_OWN;
    NameUse use = is_taken(placing, placing->file_name) && kind != FILE_PATCH ? NAME_IS_TAKEN : NAME_IS_FREE;
    bool has_rivals = kind == FILE_PATCH ? placing->arrival->joins_bank : file_kinds[kind].title_path != NULL;
    DIR *entries = has_rivals ? opendir(placing->folder) : NULL;
    for (const struct dirent *entry = NULL; entries && use != NAME_IS_OWN && (entry = readdir(entries));) {
        char other[NAME_MAX + 1];
        name_of(kind, entry->d_name, other);
        if (*entry->d_name == '.' || bank_file_kind(entry->d_name) == BANK_NO_PATCH ||
            !name_is_same(name, other))
            continue;
        use = is_there(placing, entry->d_name) ? NAME_IS_OWN : NAME_IS_TAKEN;
        if (use == NAME_IS_OWN)
            memcpy(placing->file_name, entry->d_name, strlen(entry->d_name) + 1);
    }
    if (entries)
        closedir(entries);
    return use;
}

static bool set_file_name(Placing *placing, const char *name)
{
    char escaped[NAME_MAX + 1];
    return (name_escape(name, escaped) && snprintf(placing->file_name, sizeof placing->file_name, "%s%s",
                                                   escaped, placing->extension) <= NAME_MAX) ||
           refuse(&placing->fault, "the name is too long");
}

static const char *give_title(void *user, const char *path, const char *value)
{
    (void)value;
    const Placing *placing = user;
    return strcmp(path, file_kinds[placing->arrival->kind].title_path) == 0 ? placing->name : NULL;
}

/* Tries "Name", "Name 2" and so on. Each is written into the file before that is compared, so that a second
 * upload finds the first. */
static bool find_name(Placing *placing)
{
    Arrival *arrival = placing->arrival;
    Reporter reporter = reporter_into(&placing->fault);
    char stem[STEM_BYTES + 1];
    snprintf(stem, sizeof stem, "%.*s", STEM_BYTES, placing->name);
    utf8_trim(stem);
    for (int number = 2; number <= MOST_NAMESAKES; number++) {
        NameUse use = look_for(placing, placing->name);
        if (use != NAME_IS_TAKEN) {
            arrival->outcome = use == NAME_IS_OWN ? ARRIVAL_PRESENT
                               : number > 2       ? ARRIVAL_RENAMED
                                                  : ARRIVAL_ADDED;
            return true;
        }
        snprintf(placing->name, sizeof placing->name, "%s %d", stem, number);
        if (!set_file_name(placing, placing->name) ||
            (file_has_extension(placing->staged, ".ini") &&
             !ini_edit(placing->staged, give_title, placing, &reporter)))
            return false;
    }
    return refuse(&placing->fault, "there are %d of that name already", MOST_NAMESAKES);
}

/* Whether a patch can join a bank under its own number without moving another. */
static bool program_is_free(const Placing *placing)
{
    int number = bank_split_file_name(placing->file_name, (char[NAME_MAX + 1]){""});
    BankFiles list = bank_files_list(placing->folder, true);
    bool is_free = number > 0 && !list.has_unnumbered;
    for (size_t i = 0; i < list.count; i++)
        is_free &= list.files[i].program != number + list.counts_from_zero && list.files[i].program != number;
    free(list.files);
    return is_free;
}

/* An instrument cannot be pinned to a program. Beside files with no number it goes without one too. */
static bool number_patch(Placing *placing)
{
    const Arrival *arrival = placing->arrival;
    bool keeps_number =
        arrival->outcome == ARRIVAL_ADDED && !arrival_is_loose_patch(placing->upload, arrival) &&
        !is_taken(placing, placing->file_name) && (!arrival->joins_bank || program_is_free(placing));
    if (keeps_number)
        return true;
    if (!bank_make_next_file_name(placing->folder, placing->name, placing->file_name))
        return refuse(&placing->fault, "the name is too long");
    if (file_has_extension(placing->staged, ".ini"))
        return true;
    memcpy(strrchr(placing->file_name, '.'), placing->extension, sizeof ".xiz");
    return placing->file_name[strspn(placing->file_name, "0123456789")] != '=' ||
           set_file_name(placing, placing->name);
}

static bool note_place(Placing *placing, const char *path)
{
    Arrival *arrival = placing->arrival;
    char *name = NULL;
    int length = arrival->kind == FILE_PATCH
                     ? asprintf(&name, "%s/%s", file_path_last_name(placing->folder), placing->name)
                     : asprintf(&name, "%s",
                                file_kinds[arrival->kind].title_path ? placing->name : placing->file_name);
    arrival->name = length >= 0 ? name : NULL;
    arrival->path = arrival->name ? strdup(path) : NULL;
    return arrival->path || refuse(&placing->fault, "out of memory");
}

static bool move_in(Placing *placing)
{
    Arrival *arrival = placing->arrival;
    Reporter reporter = reporter_into(&placing->fault);
    char path[PATH_MAX];
    if (arrival->outcome != ARRIVAL_PRESENT && arrival->kind == FILE_PATCH && !number_patch(placing))
        return false;
    if (!file_path_join(placing->folder, placing->file_name, path))
        return refuse(&placing->fault, "the path is too long");
    arrival->made_folder = access(placing->folder, F_OK) != 0;
    if (note_place(placing, path) &&
        (arrival->outcome == ARRIVAL_PRESENT ||
         (file_make_folder(placing->folder, &reporter) && file_move(placing->staged, path, &reporter))))
        return true;
    if (arrival->made_folder)
        rmdir(placing->folder);
    free(arrival->path);
    arrival->path = NULL;
    return false;
}

static bool place(Upload *upload, Arrival *arrival)
{
    Placing placing = {upload, arrival, .fault = {"the path is too long"}};
    bool is_playing = arrival_is_backups(upload, arrival, BACKUP_SETUP_FILE);
    bool ok = arrival_path(upload, arrival, placing.staged) && find_folder(upload, arrival, placing.folder);
    if (arrival->converted)
        snprintf(placing.staged, sizeof placing.staged, "%s", arrival->converted);
    placing.extension = file_extension(placing.staged);
    snprintf(placing.file_name, sizeof placing.file_name, "%s", file_path_last_name(arrival->source));
    name_of(*upload->found ? FILE_WAVE : arrival->kind, is_playing ? restored_name : placing.file_name,
            placing.name);
    bool is_new_kind = arrival->converted && (file_has_extension(arrival->source, ".xmz") || *upload->found);
    ok = ok && (!(is_playing || is_new_kind) || set_file_name(&placing, placing.name)) &&
         find_name(&placing) && move_in(&placing);
    return ok ||
           refuse_file(upload->workspace.refusal, REFUSED_FAILURE, arrival->source, "%s", placing.fault.text);
}

static void take_back(Upload *upload)
{
    for (size_t i = upload->count; i-- > 0;) {
        Arrival *arrival = &upload->arrivals[i];
        if (!arrival->path || arrival->outcome == ARRIVAL_PRESENT)
            continue;
        unlink(arrival->path);
        if (arrival->made_folder)
            rmdir(dirname(arrival->path));
    }
}

static int by_source(const void *a, const void *b)
{
    return strverscmp(((const Arrival *)a)->source, ((const Arrival *)b)->source);
}

bool upload_place(Upload *upload)
{
    qsort(upload->arrivals, upload->count, sizeof(Arrival), by_source);
    for (size_t i = 0; i < upload->count; i++) {
        Arrival *arrival = &upload->arrivals[i];
        char folder[PATH_MAX];
        arrival->joins_bank = arrival->kind == FILE_PATCH && find_folder(upload, arrival, folder) &&
                              bank_files_exist(folder, true);
    }
    bool ok = true;
    for (size_t i = 0; ok && i < upload->count; i++)
        if (upload->arrivals[i].outcome == ARRIVAL_WAITING)
            ok = workspace_may_go_on(&upload->workspace) && place(upload, &upload->arrivals[i]);
    if (!ok)
        take_back(upload);
    return ok;
}
