#include "control/library/marks.h"

#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "base/file.h"
#include "base/file_moves.h"
#include "base/file_path.h"
#include "base/memory.h"
#include "base/utf8.h"
#include "formats/ini.h"
#include "formats/ini_line.h"

enum { MOST_FAVOURITES = 4096 };

static const char file_name[] = "library.ini";

/* Accents are composed, since a copy to another system may have taken them apart in the files' names. */
static SoundKey key_of(SoundKind kind, const char *text)
{
    SoundKey key = {kind, ""};
    char *composed = (char *)utf8proc_NFC((const utf8proc_uint8_t *)text);
    snprintf(key.text, sizeof key.text, "%s", composed ? composed : text);
    free(composed);
    utf8_make_printable(key.text);
    return key;
}

SoundKey sound_key_of_file(const char *bank_name, const char *path)
{
    char text[2 * NAME_MAX + 2];
    snprintf(text, sizeof text, "%.*s/%.*s", NAME_MAX, bank_name, NAME_MAX, file_path_last_name(path));
    return key_of(SOUND_PATCH, text);
}

SoundKey sound_key_of_setup(const char *name)
{
    return key_of(SOUND_SETUP, name);
}

int key_list_find(const KeyList *list, const SoundKey *key)
{
    for (size_t i = 0; i < list->count; i++)
        if (list->keys[i].kind == key->kind && strcmp(list->keys[i].text, key->text) == 0)
            return (int)i + 1;
    return 0;
}

static bool insert(KeyList *list, size_t index, const SoundKey *key)
{
    if (!memory_reserve(&list->keys, &list->capacity, list->count + 1, sizeof *key))
        return false;
    memmove(list->keys + index + 1, list->keys + index, (list->count++ - index) * sizeof *key);
    list->keys[index] = *key;
    return true;
}

bool key_list_set(KeyList *list, const SoundKey *key, bool is_in)
{
    for (size_t place = 0; (place = key_list_find(list, key)) > 0;)
        memmove(list->keys + place - 1, list->keys + place, (list->count-- - place) * sizeof *key);
    return !is_in || insert(list, 0, key);
}

void key_list_rename(KeyList *list, const SoundKey *from, const SoundKey *to)
{
    int place = key_list_find(list, from);
    if (place > 0)
        list->keys[place - 1] = *to;
}

bool recents_add(KeyList *recents, const KeyList *later)
{
    bool ok = true;
    for (size_t i = later->count; ok && i-- > 0;)
        ok = key_list_set(recents, &later->keys[i], true);
    recents->count = recents->count < MOST_RECENTS ? recents->count : MOST_RECENTS;
    return ok;
}

void marks_clear(Marks *marks)
{
    free(marks->favourites.keys);
    free(marks->recents.keys);
    *marks = (Marks){0};
}

static bool take_entry(Marks *marks, const IniEntry *entry, Fault *fault)
{
    bool is_recent = strcmp(entry->section, "recent") == 0;
    KeyList *list = is_recent ? &marks->recents : &marks->favourites;
    SoundKey key = {0};
    if (!is_recent && strcmp(entry->section, "favourites") != 0)
        return refuse(fault, "the sections are [favourites] and [recent]");
    if (!entry->key || (is_recent && list->count == MOST_RECENTS))
        return true;
    if (!sound_kind_parse(entry->key, &key.kind, fault))
        return false;
    if (list->count == MOST_FAVOURITES)
        return refuse(fault, "there are more than %d favourites", MOST_FAVOURITES);
    key = key_of(key.kind, entry->value);
    return insert(list, list->count, &key) || refuse(fault, "out of memory");
}

bool marks_read_file(const char *path, Marks *marks, Fault *fault)
{
    Reporter reporter = reporter_into(fault);
    IniFile ini = {0};
    *marks = (Marks){0};
    bool ok = !file_path_is_file(path) || ini_load(path, &ini, &reporter);
    for (size_t i = 0; ok && i < ini.count; i++) {
        Fault cause;
        if (!take_entry(marks, &ini.entries[i], &cause))
            ok = refuse(fault, "%s:%d: %s", path, ini.entries[i].line, cause.text);
    }
    ini_free(&ini);
    if (!ok)
        marks_clear(marks);
    return ok;
}

bool marks_read(Marks *marks, Fault *fault)
{
    SavePlace place;
    *marks = (Marks){0};
    return !save_place_in(&place, "", file_name, &(Fault){""}) || marks_read_file(place.path, marks, fault);
}

static void write_list(FILE *out, const char *header, const KeyList *list)
{
    fputs(header, out);
    for (size_t i = 0; i < list->count; i++)
        ini_write_entry(out, sound_kind_name(list->keys[i].kind), list->keys[i].text);
}

static bool write_text(const Marks *marks, FileContents *text)
{
    FILE *out = open_memstream(&text->bytes, &text->size);
    if (!out)
        return false;
    write_list(out, "[favourites]\n", &marks->favourites);
    write_list(out, "\n[recent]\n", &marks->recents);
    return fclose(out) == 0;
}

static bool edit_file(const char *path, MarksEditor *edit, void *user, Fault *fault)
{
    Reporter reporter = reporter_into(fault);
    FileContents before = {0}, after = {0};
    Marks marks;
    if (!marks_read_file(path, &marks, fault))
        return false;
    bool ok = write_text(&marks, &before) && edit(user, &marks) && write_text(&marks, &after);
    if (!ok)
        refuse(fault, "out of memory");
    else if (marks.favourites.count > MOST_FAVOURITES)
        ok = refuse(fault, "there can be at most %d favourites", MOST_FAVOURITES);
    else if (strcmp(before.bytes, after.bytes) != 0)
        ok = file_save_bytes(path, &after, &reporter);
    marks_clear(&marks);
    free(before.bytes);
    free(after.bytes);
    return ok;
}

bool marks_edit(MarksEditor *edit, void *user, Fault *fault)
{
    Reporter reporter = reporter_into(fault);
    SavePlace folder, file;
    if (!save_place_in(&folder, "", "", fault) || !save_place_in(&file, "", file_name, fault) ||
        !file_make_folder(folder.path, &reporter))
        return false;
    int lock = folder_lock(folder.path);
    bool ok = edit_file(file.path, edit, user, fault);
    folder_unlock(lock);
    return ok;
}
