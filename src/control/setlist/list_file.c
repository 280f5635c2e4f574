#include "control/setlist/list_file.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/file_path.h"
#include "base/folders.h"
#include "base/name.h"
#include "control/settings/read.h"
#include "formats/ini_line.h"
#include "params/path.h"

#define FOLDER "setlists"
#define EXTENSION ".ini"
#define SONG_PREFIX "song/"

enum { HIGHEST_NUMBER = 99999 };

typedef struct {
    const char *path;
    Setlist *list;
    int numbers[MAX_SONGS]; /* as the file gives them, in order */
    const Reporter *reporter;
} Reading;

static void name_of_file(const char *path, char name[NAME_MAX + 1])
{
    const char *start = file_path_last_name(path);
    snprintf(name, NAME_MAX + 1, "%.*s", (int)(file_extension(start) - start), start);
    name_unescape(name);
}

bool setlist_init(Setlist *list, const char *path, const char *name)
{
    *list = (Setlist){strdup(path), strdup(name), calloc(MAX_SONGS, sizeof(Song)), 0};
    if (list->path && list->name && list->songs)
        return true;
    setlist_clear(list);
    return false;
}

void setlist_clear(Setlist *list)
{
    for (int i = 0; i < list->count; i++)
        song_clear(&list->songs[i]);
    free(list->songs);
    free(list->path);
    free(list->name);
    *list = (Setlist){0};
}

bool setlist_is_likely(const IniFile *ini)
{
    for (const IniEntry *entry = ini->entries; entry < ini->entries + ini->count; entry++)
        if (strcmp(entry->section, "setlist") == 0 ||
            strncmp(entry->section, SONG_PREFIX, strlen(SONG_PREFIX)) == 0)
            return true;
    return false;
}

/* NULL when the list is full. */
static Song *song_numbered(Reading *reading, int number, int line)
{
    Setlist *list = reading->list;
    int place = 0;
    while (place < list->count && reading->numbers[place] < number)
        place++;
    if (place < list->count && reading->numbers[place] == number)
        return &list->songs[place];
    if (list->count == MAX_SONGS)
        return NULL;
    size_t later = (size_t)(list->count++ - place);
    memmove(list->songs + place + 1, list->songs + place, later * sizeof(Song));
    memmove(reading->numbers + place + 1, reading->numbers + place, later * sizeof(int));
    reading->numbers[place] = number;
    list->songs[place] = (Song){.line = line};
    return &list->songs[place];
}

static bool take_song_entry(Reading *reading, const IniEntry *entry, Fault *fault)
{
    const char *digits = entry->section + strlen(SONG_PREFIX);
    char *rest = NULL;
    long number = *digits >= '0' && *digits <= '9' ? strtol(digits, &rest, 10) : 0;
    if (number < 1 || number > HIGHEST_NUMBER || (*rest && *rest != '/'))
        return refuse(fault, "[%.60s] needs a number from 1, as in [song/1]", entry->section);
    Song *song = song_numbered(reading, (int)number, entry->line);
    if (!song)
        return refuse(fault, "a set list holds at most %d songs", MAX_SONGS);
    if (!entry->key)
        return true;
    char key[2 * PATH_BYTES];
    snprintf(key, sizeof key, "%s%s%s", *rest ? rest + 1 : "", *rest ? "/" : "", entry->key);
    const char *earlier = song_value(song, key);
    if (earlier && strcmp(earlier, entry->value) != 0)
        return refuse(fault, "song %ld has been given another %s above; keep one", number, key);
    if (song->count == MAX_SONG_LINES)
        return refuse(fault, "a song has at most %d lines; save the rest in its setup", MAX_SONG_LINES);
    return song_set_line(song, key, entry->value, entry->line) || refuse(fault, "out of memory");
}

static bool take_entry(Reading *reading, const IniEntry *entry, Fault *fault)
{
    if (strncmp(entry->section, SONG_PREFIX, strlen(SONG_PREFIX)) == 0)
        return take_song_entry(reading, entry, fault);
    if (strcmp(entry->section, "setlist") != 0)
        return refuse(fault, "a set list has only the sections [setlist], [song/1], [song/2] and so on");
    if (!entry->key || strcmp(entry->key, "format") == 0)
        return true;
    if (strcmp(entry->key, "name") != 0)
        return refuse(fault, "[setlist] has only a name, and no '%.60s'", entry->key);
    free(reading->list->name);
    reading->list->name = strdup(entry->value);
    return reading->list->name || refuse(fault, "out of memory");
}

static bool read_entries(Reading *reading, const IniFile *ini)
{
    Fault fault;
    for (const IniEntry *entry = ini->entries; entry < ini->entries + ini->count; entry++) {
        if (!take_entry(reading, entry, &fault)) {
            report(reading->reporter, reading->path, entry->line, "%s", fault.text);
            return false;
        }
    }
    if (ini->count == 0)
        report(reading->reporter, reading->path, 0, "the file is empty; a set list begins with [song/1]");
    for (int i = 0; i < reading->list->count; i++) {
        if (reading->numbers[i] != i + 1) {
            report_warning(reading->reporter, reading->path, reading->list->songs[i].line,
                           "there is no [song/%d], so the songs from here on count from %d", i + 1, i + 1);
            break;
        }
    }
    return ini->count > 0;
}

bool setlist_from_ini(const char *path, const IniFile *ini, Setlist *list, const Reporter *reporter)
{
    char name[NAME_MAX + 1], whole[PATH_MAX];
    name_of_file(path, name);
    if (!setlist_init(list, *path != '/' && realpath(path, whole) ? whole : path, name)) {
        report(reporter, path, 0, "out of memory");
        return false;
    }
    bool ok =
        ini_check_format(path, ini, reporter) && read_entries(&(Reading){path, list, {0}, reporter}, ini);
    if (!ok)
        setlist_clear(list);
    return ok;
}

bool setlist_read(const char *path, const BankFolders *banks, Setlist *list, const Reporter *reporter)
{
    IniFile ini;
    *list = (Setlist){0};
    if (!ini_load(path, &ini, reporter))
        return false;
    bool has_songs = setlist_from_ini(path, &ini, list, reporter);
    ini_free(&ini);
    for (int i = 0; has_songs && i < list->count; i++) {
        if (!song_read(&list->songs[i], path, banks, reporter)) {
            setlist_clear(list);
            return false;
        }
    }
    return has_songs;
}

void setlist_write(FILE *out, const Setlist *list)
{
    fprintf(out, "[setlist]\nformat = %d\n", FILE_FORMAT);
    ini_write_entry(out, "name", list->name);
    for (int i = 0; i < list->count; i++) {
        const Song *song = &list->songs[i];
        fprintf(out, "\n[" SONG_PREFIX "%d]\n", i + 1);
        for (const SongLine *line = song->lines; line < song->lines + song->count; line++)
            ini_write_entry(out, line->key, line->value);
    }
}

static int is_list_file(const struct dirent *entry)
{
    return entry->d_name[0] != '.' && file_has_extension(entry->d_name, EXTENSION);
}

static void visit_files(SetlistVisitor *visit, void *user, bool gives_names)
{
    char *folder = user_folder(FOLDER);
    struct dirent **entries = NULL;
    int count = folder ? scandir(folder, &entries, is_list_file, alphasort) : 0;
    for (int i = 0; i < count; i++) {
        char name[NAME_MAX + 1];
        name_of_file(entries[i]->d_name, name);
        visit(user, gives_names ? name : entries[i]->d_name);
        free(entries[i]);
    }
    free(entries);
    free(folder);
}

void setlists_visit(SetlistVisitor *visit, void *user)
{
    visit_files(visit, user, true);
}

typedef struct {
    const char *name;
    NameMatch best;
    char file_name[NAME_MAX + sizeof EXTENSION];
} Search;

static void match_file(void *user, const char *file_name)
{
    Search *search = user;
    char name[NAME_MAX + 1];
    name_of_file(file_name, name);
    NameMatch match = name_match(search->name, name);
    if (match > search->best) {
        search->best = match;
        snprintf(search->file_name, sizeof search->file_name, "%s", file_name);
    }
}

bool setlist_find_place(const char *name, SavePlace *place, Fault *fault)
{
    Search search = {name, NAMES_NEAR, ""};
    visit_files(match_file, &search, false);
    char escaped[NAME_MAX + 1];
    *place->replaced = '\0';
    if (*search.file_name)
        name_of_file(search.file_name, place->replaced);
    else if (!name_escape(name, escaped))
        return refuse(fault, "the name is too long");
    else
        snprintf(search.file_name, sizeof search.file_name, "%s" EXTENSION, escaped);
    return save_place_in(place, FOLDER, search.file_name, fault);
}

bool setlist_is_users(const Setlist *list)
{
    char name[NAME_MAX + 1];
    name_of_file(list->path, name);
    SavePlace place;
    return setlist_find_place(name, &place, &(Fault){""}) && strcmp(place.path, list->path) == 0;
}
