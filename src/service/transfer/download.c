#include "service/transfer/download.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/file_path.h"
#include "control/library/patches.h"
#include "control/library/recovered.h"
#include "control/library/setups.h"
#include "control/remote/saves.h"
#include "control/setlist/list_file.h"
#include "control/settings/save.h"

bool download_file(Download *download, const char *path, const char *file_name, Refusal *refusal)
{
    struct stat status;
    snprintf(download->file_name, sizeof download->file_name, "%s", file_name);
    download->stream = fopen(path, "re");
    if (!download->stream || fstat(fileno(download->stream), &status) != 0)
        return refuse_file(refusal, REFUSED_FAILURE, file_name, "cannot read: %s", strerror(errno));
    download->size = (uint64_t)status.st_size;
    return true;
}

static bool write_sound(Download *download, const Setup *setup, int part, const char *title, Refusal *refusal)
{
    char name[NAME_MAX + 1];
    recovered_make_name(title, name);
    if (!bank_make_file_name(-1, name, download->file_name))
        snprintf(download->file_name, sizeof download->file_name, "sound.ini");
    FILE *out = open_memstream(&download->text.bytes, &download->text.size);
    bool ok =
        out && (part == WHOLE_SETUP ? setup_write(out, setup) : patch_write(out, &setup->patches[part]));
    if (out && fclose(out) == 0 && ok)
        download->stream = fmemopen(download->text.bytes, download->text.size, "r");
    download->size = download->text.size;
    return download->stream || refuse_file(refusal, REFUSED_FAILURE, title, "out of memory");
}

bool download_playing(Download *download, const Setup *setup, int part, Refusal *refusal)
{
    const Settings *settings = part == WHOLE_SETUP ? &setup->master : &setup->patches[part];
    if (part != WHOLE_SETUP && settings->count == 0 && part > 0)
        return refuse_file(refusal, REFUSED_MISSING, "part", "%d has no patch", part + 1);
    return write_sound(download, setup, part, settings_text(settings, remote_title_address(part), ""),
                       refusal);
}

static void keep_first_error(void *user, const PadloomReport *message)
{
    Fault *fault = user;
    if (message->severity == PADLOOM_ERROR && !*fault->text)
        refuse(fault, "%s", message->text);
}

static bool download_setlist(Download *download, const char *name, Refusal *refusal)
{
    SavePlace place;
    if (!setlist_find_place(name, &place, &(Fault){""}) || !*place.replaced)
        return refuse_file(refusal, REFUSED_MISSING, name, "no such set list");
    return download_file(download, place.path, file_path_last_name(place.path), refusal);
}

bool download_named(Download *download, FileKind kind, const char *name, const BankFolders *banks,
                    Refusal *refusal)
{
    if (kind == FILE_SETLIST)
        return download_setlist(download, name, refusal);
    *refusal = (Refusal){.cause = REFUSED_MISSING};
    Reporter reporter = {keep_first_error, &refusal->fault};
    BankPatch patch;
    SetupPlace place;
    Setup setup = {0};
    if (!(kind == FILE_PATCH ? patch_find_by_name(banks, name, &patch, &reporter)
                             : setup_find_by_name(name, &place, &reporter)))
        return false;
    refusal->cause = REFUSED_CONTENT;
    bool ok = kind == FILE_PATCH ? patch_read(&patch, &setup.patches[0], &reporter) &&
                                       write_sound(download, &setup, 0, patch.name, refusal)
                                 : setup_read(banks, &place, &setup, &reporter) &&
                                       write_sound(download, &setup, WHOLE_SETUP, place.name, refusal);
    setup_clear(&setup);
    return ok;
}

void download_close(Download *download)
{
    if (download->stream)
        fclose(download->stream);
    free(download->text.bytes);
}
