#include "service/transfer/arrivals.h"

#include <string.h>

#include "base/file_path.h"

static void erase_all(char *text, const char *folder)
{
    size_t length = strlen(folder);
    for (char *at = text; (at = strstr(at, folder));) {
        const char *rest = at + length + (at[length] == '/');
        memmove(at, rest, strlen(rest) + 1);
    }
}

static void collect(void *user, const PadloomReport *message)
{
    Upload *upload = user;
    Messages *messages = message->severity == PADLOOM_ERROR ? &upload->faults : &upload->warnings;
    if (messages->count++ >= MOST_MESSAGES)
        return;
    char arrived[PATH_MAX], *text = messages->texts[messages->count - 1] = strdup(message->text);
    if (text && workspace_path(&upload->workspace, ARRIVED_FOLDER, arrived)) {
        erase_all(text, arrived);
        erase_all(text, upload->workspace.root);
    }
}

Reporter upload_reporter(Upload *upload)
{
    return (Reporter){collect, upload};
}

bool arrival_path(const Upload *upload, const Arrival *arrival, char path[PATH_MAX])
{
    char name[PATH_MAX];
    return file_path_join(ARRIVED_FOLDER, arrival->source, name) &&
           workspace_path(&upload->workspace, name, path);
}

static bool is_in_users_folder(const char *path)
{
    for (int kind = 0; kind < FILE_RECORDING; kind++) {
        size_t length = strlen(file_kinds[kind].folder);
        if (strncmp(path, file_kinds[kind].folder, length) == 0 && path[length] == '/')
            return true;
    }
    return false;
}

const char *arrival_in_backup(const Upload *upload, const Arrival *arrival)
{
    const char *folder = upload->backup_folder;
    if (!folder || strncmp(arrival->source, folder, strlen(folder)) != 0)
        return NULL;
    const char *path = arrival->source + strlen(folder);
    return is_in_users_folder(path) || strcmp(path, BACKUP_SETUP_FILE) == 0 ||
                   strcmp(path, BACKUP_MARKS_FILE) == 0
               ? path
               : NULL;
}

bool arrival_is_backups(const Upload *upload, const Arrival *arrival, const char *file_name)
{
    const char *path = arrival_in_backup(upload, arrival);
    return path && strcmp(path, file_name) == 0;
}
