#include "control/setlist/editing.h"

#include "base/clock.h"
#include "base/file_path.h"
#include "base/utf8.h"
#include "control/catch_up.h"
#include "control/library/patches.h"
#include "control/remote/loads.h"
#include "control/setlist/stepping.h"
#include "params/path.h"

bool remote_open_setlist(PadloomSynth *synth, const char *name, Fault *fault)
{
    SavePlace place;
    if (!setlist_find_place(name, &place, fault))
        return false;
    synth_catch_up(synth, CATCH_UP_ALL);
    setlist_tend_file(&synth->setlist, true, &synth->reporter);
    if (!file_path_is_file(place.path))
        return refuse(fault, "there is no set list '%s'", name);
    Setlist list;
    RemoteLoading loading;
    Reporter reporter = remote_reporter(&loading, synth, fault);
    if (!setlist_read(place.path, &synth->banks, &list, &reporter))
        return false;
    setlist_open(synth, &list);
    return true;
}

bool remote_new_setlist(PadloomSynth *synth, const char *name, Fault *fault)
{
    SavePlace place;
    Setlist list;
    synth_catch_up(synth, CATCH_UP_ALL);
    setlist_tend_file(&synth->setlist, true, &synth->reporter);
    if (!name_can_be_saved(name, fault) || !setlist_find_place(name, &place, fault))
        return false;
    if (*place.replaced)
        return refuse(fault, "there is a set list '%s' already", place.replaced);
    if (!setlist_init(&list, place.path, name))
        return refuse(fault, "out of memory");
    setlist_open(synth, &list);
    setlist_note_edit(synth);
    return true;
}

/* 0 stands for no song in particular. */
static bool can_edit(PadloomSynth *synth, int song, Fault *fault)
{
    const Setlist *list = &synth->setlist.list;
    synth_catch_up(synth, CATCH_UP_ALL);
    if (!list->path)
        return refuse(fault, "no set list is open");
    if (!setlist_is_users(list))
        return refuse(fault,
                      "this set list was given as a file; edit that, or copy it to your setlists folder");
    return song <= list->count || refuse(fault, "the set list has no song %d", song);
}

static bool is_sound(const char *key)
{
    return strcmp(key, "patch") == 0 || strcmp(key, "setup") == 0;
}

static bool check_line(PadloomSynth *synth, const char *key, const char *value, const Reporter *reporter,
                       Fault *fault)
{
    ParamAddress address;
    if (strcmp(key, "patch") == 0)
        return patch_find_by_name(&synth->banks, value, &(BankPatch){0}, reporter);
    if (strcmp(key, "setup") == 0)
        return setup_find_by_name(value, &(SetupPlace){0}, reporter);
    if (key[strspn(key, "abcdefghijklmnopqrstuvwxyz0123456789_/")] || strlen(key) >= PATH_BYTES)
        return refuse(fault,
                      "a song's key is name, notes, tempo, transpose, patch, setup or a parameter's path");
    if (strlen(value) >= TEXT_MAX_BYTES || !utf8_is_valid(value, strlen(value)))
        return refuse(fault, "the value must be UTF-8 text of under 64 KiB");
    if (path_parse(key, &address, &(Fault){""}) && (param_spec(address)->flags & IS_WAVE_FILE))
        return refuse(fault, "a wave file is chosen in the patch, not in a song");
    return true;
}

/* Replaces the song only if the new one can be read. */
static bool change_song(PadloomSynth *synth, Song *song, const char *key, const char *value, Fault *fault)
{
    RemoteLoading loading;
    Reporter reporter = remote_reporter(&loading, synth, fault);
    if (!check_line(synth, key, value, &reporter, fault))
        return false;
    if (song->count == MAX_SONG_LINES && !song_value(song, key))
        return refuse(fault, "a song has at most %d lines", MAX_SONG_LINES);
    Song changed;
    bool ok = song_copy_lines(song, &changed) &&
              (!is_sound(key) ||
               (song_set_line(&changed, "patch", "", 0) && song_set_line(&changed, "setup", "", 0))) &&
              song_set_line(&changed, key, value, 0);
    ok = (ok || refuse(fault, "out of memory")) &&
         song_read(&changed, synth->setlist.list.path, &synth->banks, &reporter);
    song_clear(ok ? song : &changed);
    if (ok)
        *song = changed;
    return ok;
}

bool remote_add_song(PadloomSynth *synth, const char *kind, const char *sound, Fault *fault)
{
    Setlist *list = &synth->setlist.list;
    if (!can_edit(synth, 0, fault))
        return false;
    if (!is_sound(kind))
        return refuse(fault, "a song has a 'patch' or a 'setup'");
    if (list->count == MAX_SONGS)
        return refuse(fault, "a set list holds at most %d songs", MAX_SONGS);
    if (!change_song(synth, &list->songs[list->count], kind, sound, fault))
        return false;
    list->count++;
    setlist_note_edit(synth);
    return true;
}

bool remote_set_song(PadloomSynth *synth, int song, const char *key, const char *value, Fault *fault)
{
    if (!can_edit(synth, song, fault) ||
        !change_song(synth, &synth->setlist.list.songs[song - 1], key, value, fault))
        return false;
    setlist_note_edit(synth);
    if (song == synth->setlist.song && strcmp(key, "name") != 0 && strcmp(key, "notes") != 0)
        setlist_go(synth, song);
    return true;
}

/* The version stays, as the cues are still right, and a step that one of them has just made must count. */
void setlist_follow_rename(PadloomSynth *synth, const char *kind, const char *from, const char *to)
{
    SetlistState *state = &synth->setlist;
    for (int i = 0; i < state->list.count; i++) {
        const char *sound = song_value(&state->list.songs[i], kind);
        if (sound && strcmp(sound, from) == 0 &&
            change_song(synth, &state->list.songs[i], kind, to, &(Fault){""})) {
            state->rename_count++;
            state->changed_s = clock_now_s();
        }
    }
}

/* The place stays with its song. */
static void move_song(SetlistState *state, int from, int to)
{
    int step = to > from ? 1 : -1, place = state->song;
    Song *songs = state->list.songs, moved = songs[from - 1];
    for (int song = from; song != to; song += step) {
        songs[song - 1] = songs[song - 1 + step];
        state->song = place == song + step ? song : state->song;
    }
    songs[to - 1] = moved;
    state->song = place == from ? to : state->song;
}

bool remote_move_song(PadloomSynth *synth, int from, int to, Fault *fault)
{
    if (!can_edit(synth, from > to ? from : to, fault))
        return false;
    move_song(&synth->setlist, from, to);
    setlist_note_edit(synth);
    return true;
}

/* If it is the present song, its sound stays, and the next step goes to the song that followed it. */
bool remote_remove_song(PadloomSynth *synth, int song, Fault *fault)
{
    SetlistState *state = &synth->setlist;
    if (!can_edit(synth, song, fault))
        return false;
    int place = state->song - (state->song >= song);
    move_song(state, song, state->list.count);
    song_clear(&state->list.songs[--state->list.count]);
    state->song = place;
    setlist_note_edit(synth);
    return true;
}
