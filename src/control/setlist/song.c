#include "control/setlist/song.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/file_path.h"
#include "base/memory.h"
#include "control/library/patches.h"
#include "control/library/setups.h"
#include "control/settings/read.h"

static SongLine *find_line(const Song *song, const char *key)
{
    for (size_t i = 0; i < song->count; i++)
        if (strcmp(song->lines[i].key, key) == 0)
            return &song->lines[i];
    return NULL;
}

const char *song_value(const Song *song, const char *key)
{
    const SongLine *line = find_line(song, key);
    return line ? line->value : NULL;
}

static void free_line(SongLine *line)
{
    free(line->key);
    free(line->value);
}

bool song_set_line(Song *song, const char *key, const char *value, int line)
{
    SongLine made = {strdup(key), strdup(value), line};
    bool ok =
        made.key && made.value && memory_reserve(&song->lines, &song->capacity, song->count + 1, sizeof made);
    SongLine *old = ok ? find_line(song, key) : NULL;
    if (old)
        free_line(old);
    if (ok && *value) {
        *(old ? old : &song->lines[song->count++]) = made;
        return true;
    }
    if (old)
        memmove(old, old + 1, (size_t)(song->lines + --song->count - old) * sizeof made);
    free_line(&made);
    return ok;
}

const char *song_title(const Song *song)
{
    const char *name = song_value(song, "name");
    if (name)
        return name;
    name = song->is_patch
               ? settings_text(&song->sound.patches[0], (ParamAddress){SCOPE_PATCH, .item = P_PATCH_NAME}, "")
               : settings_text(&song->sound.master, (ParamAddress){SCOPE_MASTER, .item = P_SETUP_NAME}, "");
    return *name ? name : song_value(song, song->is_patch ? "patch" : "setup");
}

static bool is_override(const char *key)
{
    static const char *const own[] = {"name", "notes", "patch", "setup", "transpose"};
    for (size_t i = 0; i < COUNT_OF(own); i++)
        if (strcmp(key, own[i]) == 0)
            return false;
    return true;
}

static bool read_overrides(Song *song, const char *file, const Reporter *reporter)
{
    IniFile ini = {.entries = calloc(song->count, sizeof(IniEntry))};
    bool ok = ini.entries != NULL;
    if (!ok)
        report(reporter, file, song->line, "out of memory");
    for (const SongLine *line = song->lines; ok && line < song->lines + song->count; line++) {
        IniEntry entry = {"", strcmp(line->key, "tempo") == 0 ? "master/tempo" : line->key, line->value,
                          line->line};
        if (!is_override(line->key))
            continue;
        ini.entries[ini.count++] = entry;
        ok = ini_entry_names_patch(&entry) < 0;
        if (!ok)
            report(reporter, file, line->line, "a song names one patch; for several parts, give it a setup");
    }
    ok = ok && (ini.count == 0 || setup_from_ini(file, &ini, &song->overrides, reporter));
    free(ini.entries);
    return ok;
}

static bool read_transposition(Song *song, const char *file, const Reporter *reporter)
{
    const SongLine *line = find_line(song, "transpose");
    Value value = {0};
    Fault fault;
    if (line &&
        !value_parse(&param_scopes[SCOPE_PART].specs[P_PART_TRANSPOSE], line->value, &value, &fault)) {
        report(reporter, file, line->line, "transpose: %s", fault.text);
        return false;
    }
    song->transpose = (int)value.number;
    return true;
}

static bool read_sound(Song *song, const BankFolders *banks, const Reporter *reporter)
{
    Setup sound = {0};
    BankPatch patch = {.factory_text = song->factory_text};
    SetupPlace setup = {.factory_text = song->factory_text};
    snprintf(song->is_patch ? patch.path : setup.path, PATH_MAX, "%s", song->path);
    if (!(song->is_patch ? patch_read(&patch, &sound.patches[0], reporter)
                         : setup_read(banks, &setup, &sound, reporter)))
        return false;
    setup_clear(&song->sound);
    song->sound = sound;
    song->has_sound = true;
    return true;
}

static bool find_setup(const char *name, const char *beside, SetupPlace *found, const Reporter *reporter)
{
    if (!file_path_resolve(name, beside, found->path) && file_path_is_file(found->path))
        return true;
    return setup_find_by_name(name, found, reporter);
}

static bool find_sound(Song *song, const char *name, const char *beside, const BankFolders *banks,
                       const Reporter *reporter)
{
    BankPatch patch = {0};
    SetupPlace setup = {0};
    if (!(song->is_patch ? patch_find(banks, name, beside, &patch, reporter)
                         : find_setup(name, beside, &setup, reporter)))
        return false;
    song->factory_text = song->is_patch ? patch.factory_text : setup.factory_text;
    song->path = strdup(song->is_patch ? patch.path : setup.path);
    song->setup_name = strdup(song->factory_text ? "" : setup.name);
    return song->path && song->setup_name;
}

typedef struct {
    const Reporter *reporter;
    Fault first_error;
} Search;

static void keep_error(void *user, const PadloomReport *message)
{
    Search *search = user;
    if (message->severity != PADLOOM_ERROR && search->reporter)
        report_pass_on(search->reporter, message);
    else if (!*search->first_error.text)
        refuse(&search->first_error, "%s", message->text);
}

bool song_read(Song *song, const char *file, const BankFolders *banks, const Reporter *reporter)
{
    const SongLine *patch = find_line(song, "patch"), *setup = find_line(song, "setup");
    if (!patch == !setup) {
        report(reporter, file, patch ? setup->line : song->line,
               patch ? "a song has a patch or a setup, not both"
                     : "this song needs a line 'patch = NAME' or 'setup = NAME'");
        return false;
    }
    song->is_patch = patch != NULL;
    if (!read_transposition(song, file, reporter) || !read_overrides(song, file, reporter))
        return false;
    const SongLine *sound = patch ? patch : setup;
    Search search = {reporter, {""}};
    Reporter searching = {keep_error, &search};
    if (!find_sound(song, sound->value, file, banks, &searching) || !read_sound(song, banks, &searching))
        report_warning(reporter, file, sound->line,
                       "the song '%s' has no sound, and will keep the one before it: %s", song_title(song),
                       search.first_error.text);
    return true;
}

void song_refresh(Song *song, const BankFolders *banks)
{
    if (song->path && !song->factory_text)
        read_sound(song, banks, &(Reporter){keep_error, &(Search){0}});
}

bool song_copy_lines(const Song *from, Song *to)
{
    *to = (Song){.line = from->line};
    for (const SongLine *line = from->lines; line < from->lines + from->count; line++) {
        if (!song_set_line(to, line->key, line->value, line->line)) {
            song_clear(to);
            return false;
        }
    }
    return true;
}

void song_clear(Song *song)
{
    for (size_t i = 0; i < song->count; i++)
        free_line(&song->lines[i]);
    free(song->lines);
    free(song->path);
    free(song->setup_name);
    setup_clear(&song->sound);
    setup_clear(&song->overrides);
    *song = (Song){0};
}
