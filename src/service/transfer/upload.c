#include "service/transfer/upload.h"

#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/file_path.h"
#include "base/folders.h"
#include "base/memory.h"
#include "formats/clip_file.h"
#include "formats/foreign.h"
#include "service/transfer/archive.h"
#include "service/transfer/checking.h"
#include "service/transfer/placing.h"
#include "service/transfer/restoring.h"

bool upload_begin(Upload *upload, uint64_t size)
{
    Workspace *workspace = &upload->workspace;
    const char *name = workspace->name;
    const FileType *type = file_type_of(name);
    Fault fault;
    upload->is_zip = file_has_extension(name, ".zip");
    if (!name_is_plain(name, &fault))
        return refuse_file(workspace->refusal, REFUSED_REQUEST, "name", "%s", fault.text);
    const char *foreign = foreign_by_name(name);
    bool may_be_note = file_may_be_note(name) && upload->sound_use != USE_AS_WAVE;
    if (!type && !may_be_note && !upload->is_zip)
        return refuse_file(workspace->refusal, REFUSED_TYPE, name,
                           "Padloom takes .ini, .xiz, .xiy, .xmz, .scl, .ascl, .kbm, .tun, .xsz, .wav, .wt, "
                           ".aif, .aiff, .flac, .ogg, .mp3 and .zip files%s%s",
                           foreign ? "; " : "", foreign ? foreign : "");
    size_t most_bytes = may_be_note ? CLIP_MAX_BYTES : type ? type->most_bytes : MOST_ZIP_BYTES;
    if (size > most_bytes)
        return refuse_file(workspace->refusal, REFUSED_SIZE, name, "is larger than the limit of %zu MiB",
                           most_bytes / MIB);
    return workspace_open(workspace) && workspace_has_room(workspace, size);
}

/* A backup may have been unpacked and packed again, and then lies in a folder. */
static bool add_arrival(void *user, const char *source)
{
    Upload *upload = user;
    const char *file_name = file_path_last_name(source);
    if (upload->is_zip && !upload->backup_folder && strcmp(file_name, BACKUP_SETUP_FILE) == 0) {
        upload->backup_folder = strndup(source, (size_t)(file_name - source));
        if (!upload->backup_folder)
            return false;
    }
    if (!memory_reserve(&upload->arrivals, &upload->capacity, upload->count + 1, sizeof(Arrival)))
        return false;
    Arrival *added = &upload->arrivals[upload->count];
    const FileType *type = file_type_of(source);
    *added = (Arrival){.source = strdup(source), .kind = type ? type->kind : FILE_WAVE};
    upload->count += added->source != NULL;
    return added->source != NULL;
}

static bool receive(Upload *upload, uint64_t size, ByteSource *read, void *user)
{
    static const char zip_name[] = "upload.zip";
    const Workspace *workspace = &upload->workspace;
    char path[PATH_MAX];
    if (!upload->is_zip)
        return file_path_join(ARRIVED_FOLDER, workspace->name, path) &&
               workspace_receive(workspace, path, size, read, user) &&
               (add_arrival(upload, workspace->name) ||
                refuse_file(workspace->refusal, REFUSED_FAILURE, workspace->name, "out of memory"));
    return workspace_receive(workspace, zip_name, size, read, user) &&
           workspace_path(workspace, zip_name, path) &&
           archive_unpack(workspace, path, ARRIVED_FOLDER, add_arrival, upload);
}

static bool has_anything_to_place(const Upload *upload)
{
    for (size_t i = 0; i < upload->count; i++)
        if (upload->arrivals[i].outcome == ARRIVAL_WAITING)
            return true;
    return refuse_file(upload->workspace.refusal, REFUSED_CONTENT, upload->workspace.name, "%s",
                       upload->count > 0 ? "nothing was stored"
                                         : "holds no patch, setup, set list, scale or wave");
}

bool upload_finish(Upload *upload, uint64_t size, ByteSource *read, void *user, const BankFolders *banks)
{
    if (!receive(upload, size, read, user) || !upload_check(upload, banks) ||
        !has_anything_to_place(upload) || !upload_place(upload))
        return false;
    upload_restore_marks(upload);
    upload_warn_of_missing_sounds(upload, banks);
    return true;
}

void upload_clear(Upload *upload)
{
    workspace_close(&upload->workspace);
    for (size_t i = 0; i < upload->count; i++) {
        const Arrival *arrival = &upload->arrivals[i];
        free(arrival->source);
        free(arrival->converted);
        free(arrival->path);
        free(arrival->name);
    }
    for (int i = 0; i < MOST_MESSAGES; i++) {
        free(upload->faults.texts[i]);
        free(upload->warnings.texts[i]);
    }
    free(upload->arrivals);
    free(upload->backup_folder);
}
