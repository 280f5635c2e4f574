#include "control/setlist/stepping.h"

#include "base/clock.h"
#include "control/changes.h"
#include "control/edits/edits.h"
#include "control/remote/saves.h"
#include "control/sync/cues.h"
#include "control/sync/updates.h"

/* The cues are remade once the player's settings have rested for this long. */
#define SETTLING_S 0.25

/* A song as it would be if it began now. */
typedef struct {
    Setup base, whole;
    SongLayer layer;
} Arrangement;

static void arrangement_clear(Arrangement *arrangement)
{
    setup_clear(&arrangement->base);
    setup_clear(&arrangement->whole);
    setup_clear(&arrangement->layer.own);
}

static bool arrange(const PadloomSynth *synth, const Song *song, Arrangement *made)
{
    const SetlistState *state = &synth->setlist;
    *made = (Arrangement){0};
    Setup playing = edited_setup(synth);
    return layer_lift(&state->base, &state->layer, &playing, &made->base) &&
           layer_song(&made->base, song, &made->layer, &made->whole);
}

/* Uses up the arrangement's whole setup. NULL when memory runs out. */
static CueRecord *make_cue(PadloomSynth *synth, int song, Arrangement *arrangement)
{
    CueRecord *record = cue_new(synth->sync, &arrangement->whole, song);
    for (ParamAddress address = {.scope = SCOPE_MASTER}; record && address.item < MASTER_PARAM_COUNT;
         address.item++)
        record->cue.is_kept[address.item] |= layer_lets_through(&synth->setlist.layer, address) &&
                                             layer_lets_through(&arrangement->layer, address);
    if (record) {
        record->version = synth->setlist.version;
        record->step = song - synth->setlist.song;
    }
    return record;
}

/* The engine has the song, and now the settings follow. */
static void adopt(PadloomSynth *synth, const Song *song, Arrangement *arrangement, Setup *whole)
{
    SetlistState *state = &synth->setlist;
    setup_clear(&state->base);
    setup_clear(&state->layer.own);
    state->base = arrangement->base;
    state->layer = arrangement->layer;
    synth_adopt_setup(synth, whole, true);
    *arrangement = (Arrangement){0};
    remote_note_setup_name(synth, song->setup_name);
    if (song->is_patch && !song->factory_text)
        watch_start(&synth->watches[0], song->path, &song->sound.patches[0]);
}

static void move_to(PadloomSynth *synth, int song)
{
    synth->setlist.song = song;
    synth->sync->place = (SongPlace){-1, -1}; /* The engine has moved its own. */
    setlist_tell_place(&synth->setlist, synth->sync);
    synth_announce_status(synth, P_STATUS_SONG);
}

static bool load_song(PadloomSynth *synth, int song)
{
    const Setlist *list = &synth->setlist.list;
    cues_withdraw(synth->sync);
    if (!list->songs || song < 1 || song > list->count)
        return false;
    Song *wanted = &list->songs[song - 1];
    song_refresh(wanted, &synth->banks);
    if (!wanted->has_sound)
        return false;
    Arrangement arrangement;
    CueRecord *record = arrange(synth, wanted, &arrangement) ? make_cue(synth, song, &arrangement) : NULL;
    if (record) {
        cue_play(synth->sync, record);
        adopt(synth, wanted, &arrangement, &record->setup);
    } else {
        report(&synth->reporter, list->path, wanted->line, "out of memory, so the sound is unchanged");
    }
    arrangement_clear(&arrangement);
    return record != NULL;
}

void setlist_go(PadloomSynth *synth, int song)
{
    load_song(synth, song);
    move_to(synth, song <= synth->setlist.list.count ? song : synth->setlist.song);
}

static bool differs(const Setting *setting, const Settings *other)
{
    const Setting *counterpart = settings_find(other, setting->address);
    return !counterpart || !value_is_same(&setting->value, &counterpart->value);
}

/* Sends the engine what `these` mention, where the two differ. */
static void send_differences(PadloomSynth *synth, int part, const Settings *these, const Settings *other)
{
    for (const Setting *each = these->entries; each < these->entries + these->count; each++) {
        ParamAddress address = each->address;
        address.part = (uint8_t)part;
        if (differs(each, other))
            sync_update(synth->sync, &synth->setup, address);
    }
}

static void reconcile(PadloomSynth *synth, int part, const Settings *now, const Settings *cued)
{
    send_differences(synth, part, now, cued);
    send_differences(synth, part, cued, now);
}

static bool could_glide_to(const Settings *these, const Settings *other)
{
    for (const Setting *each = these->entries; each < these->entries + these->count; each++)
        if (!(param_spec(each->address)->flags & SMOOTH) && differs(each, other))
            return false;
    return true;
}

static bool has_like_patches(const Setup *one, const Setup *other)
{
    bool is_alike = true;
    for (int part = 0; part < MAX_PARTS; part++)
        is_alike &= setup_has_part(one, part) == setup_has_part(other, part) &&
                    could_glide_to(&one->patches[part], &other->patches[part]) &&
                    could_glide_to(&other->patches[part], &one->patches[part]);
    return is_alike;
}

/* The player may have changed the base since the cue was made, and those values then follow as edits do. If
 * the step has crossed with a load or with an edit of the list, the song is loaded afresh. */
void setlist_follow_cue(PadloomSynth *synth, Cue *cue)
{
    SetlistState *state = &synth->setlist;
    CueRecord *record = (CueRecord *)cue;
    cue_follow(synth->sync, record);
    const Song *song = record->version == state->version ? &state->list.songs[cue->song - 1] : NULL;
    Arrangement arrangement = {0};
    if (song && arrange(synth, song, &arrangement) && has_like_patches(&arrangement.whole, &record->setup)) {
        adopt(synth, song, &arrangement, &arrangement.whole);
        reconcile(synth, 0, &synth->setup.master, &record->setup.master);
        for (int part = 0; part < MAX_PARTS; part++) {
            reconcile(synth, part, &synth->setup.parts[part], &record->setup.parts[part]);
            reconcile(synth, part, &synth->setup.patches[part], &record->setup.patches[part]);
        }
        move_to(synth, cue->song);
    } else {
        int wanted = clamp_int(state->song + record->step, state->list.count > 0, state->list.count);
        if (!load_song(synth, wanted))
            sync_load_setup(synth->sync, &synth->setup);
        move_to(synth, wanted);
    }
    arrangement_clear(&arrangement);
    cue_free(synth->sync, cue);
}

static void take_list(PadloomSynth *synth, Setlist *list)
{
    SetlistState *state = &synth->setlist;
    setlist_tend_file(state, true, &synth->reporter);
    setlist_clear(&state->list);
    state->list = *list;
    *list = (Setlist){0};
    state->song = 0;
    state->version++;
}

void setlist_open(PadloomSynth *synth, Setlist *list)
{
    SetlistState *state = &synth->setlist;
    take_list(synth, list);
    if (!state->list.path) {
        setup_clear(&state->base);
        setup_clear(&state->layer.own);
        state->layer.is_setup = false;
    }
    setlist_go(synth, 1);
}

void setlist_resume(PadloomSynth *synth, Setlist *list, int song, Setup *base)
{
    SetlistState *state = &synth->setlist;
    take_list(synth, list);
    setup_clear(&state->base);
    setup_clear(&state->layer.own);
    state->base = *base;
    *base = (Setup){0};
    song = clamp_int(song, 0, state->list.count);
    int sounding = song;
    while (sounding > 0 && !state->list.songs[sounding - 1].has_sound)
        sounding--;
    Setup whole = {0};
    if (sounding > 0)
        layer_song(&state->base, &state->list.songs[sounding - 1], &state->layer, &whole);
    setup_clear(&whole);
    move_to(synth, song);
}

void setlist_note_edit(PadloomSynth *synth)
{
    synth->setlist.version++;
    synth->setlist.writer.is_due = true;
    cues_withdraw(synth->sync);
    move_to(synth, synth->setlist.song);
}

static void cue_neighbour(PadloomSynth *synth, int index, int song)
{
    const Setlist *list = &synth->setlist.list;
    if (song < 1 || song > list->count)
        return;
    song_refresh(&list->songs[song - 1], &synth->banks);
    Arrangement arrangement = {0};
    bool is_arranged =
        list->songs[song - 1].has_sound && arrange(synth, &list->songs[song - 1], &arrangement);
    cue_offer(synth->sync, index, is_arranged ? make_cue(synth, song, &arrangement) : NULL);
    arrangement_clear(&arrangement);
}

/* Offline, a step waits for its song, so nothing need be cued. */
void setlist_poll(PadloomSynth *synth)
{
    SetlistState *state = &synth->setlist;
    if (!state->list.path)
        return;
    setlist_tend_file(state, false, &synth->reporter);
    setlist_tell_place(state, synth->sync);
    bool is_stale = state->changed_s > 0 && clock_now_s() - state->changed_s > SETTLING_S;
    if (synth->mode != PADLOOM_LIVE || (synth->sync->has_cued && !is_stale))
        return;
    cue_neighbour(synth, CUE_NEXT, state->song + 1);
    cue_neighbour(synth, CUE_PREVIOUS, state->song - 1);
    synth->sync->has_cued = true;
    state->changed_s = 0;
}
