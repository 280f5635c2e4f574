#include "service/transfer/restoring.h"

#include <libgen.h>
#include <stdio.h>

#include "base/file.h"
#include "base/file_path.h"
#include "control/library/marks.h"

static SoundKey key_at(const Arrival *arrival, const char *path, const char *setup_name)
{
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s", path);
    return arrival->kind == FILE_SETUP ? sound_key_of_setup(setup_name)
                                       : sound_key_of_file(file_path_last_name(dirname(folder)), path);
}

/* A mark follows its sound to a new name or number. Places are looked up in `before`, since one sound's new
 * key may be another's old one. */
static void follow(const Upload *upload, const KeyList *before, KeyList *after)
{
    for (const Arrival *arrival = upload->arrivals; arrival < upload->arrivals + upload->count; arrival++) {
        if (!arrival->path || arrival->kind > FILE_SETUP)
            continue;
        char name[NAME_MAX + 1];
        const char *file_name = file_path_last_name(arrival->source);
        snprintf(name, sizeof name, "%.*s", (int)(file_extension(file_name) - file_name), file_name);
        name_unescape(name);
        SoundKey old = key_at(arrival, arrival->source, name);
        int place = key_list_find(before, &old);
        if (place > 0)
            after->keys[place - 1] = key_at(arrival, arrival->path, arrival->name);
    }
}

/* What the user has played lately stays first. */
static bool merge(void *user, Marks *marks)
{
    Marks *restored = user;
    bool ok =
        recents_add(&restored->recents, &marks->recents) && recents_add(&marks->recents, &restored->recents);
    for (size_t i = restored->favourites.count; ok && i-- > 0;) {
        const SoundKey *key = &restored->favourites.keys[i];
        ok = key_list_find(&marks->favourites, key) > 0 || key_list_set(&marks->favourites, key, true);
    }
    return ok;
}

static bool restore(const Upload *upload, const char *path, Fault *fault)
{
    Marks before = {0}, after = {0};
    bool ok = marks_read_file(path, &before, fault) && marks_read_file(path, &after, fault);
    if (ok) {
        follow(upload, &before.favourites, &after.favourites);
        follow(upload, &before.recents, &after.recents);
        ok = marks_edit(merge, &after, fault);
    }
    marks_clear(&before);
    marks_clear(&after);
    return ok;
}

void upload_restore_marks(Upload *upload)
{
    Reporter reporter = upload_reporter(upload);
    for (const Arrival *arrival = upload->arrivals; arrival < upload->arrivals + upload->count; arrival++) {
        char path[PATH_MAX];
        Fault fault;
        if (arrival->outcome == ARRIVAL_MARKS && arrival_path(upload, arrival, path) &&
            !restore(upload, path, &fault))
            report(&reporter, NULL, 0, "%s", fault.text);
    }
}
