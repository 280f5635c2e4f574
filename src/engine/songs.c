#include "engine/songs.h"

#include "engine/notices.h"

static int wanted_song(SongPlace place, int item, float number)
{
    if (item == P_SETLIST_GO)
        return (int)number;
    if (number == SWITCH_OFF)
        return place.song;
    return place.song + (item == P_SETLIST_NEXT ? 1 : -1);
}

/* The notice must be sure of its place, behind all earlier ones, and no request may be left to answer. */
static Cue *take_cue(Engine *engine, int song)
{
    Songs *songs = &engine->songs;
    if (engine->unsent_count > 0 || ring_is_full(&engine->notices) || engine->backlog.waiting_parts)
        return NULL;
    for (int i = 0; i < CUES; i++) {
        Cue *cue = songs->cues[i];
        if (songs->is_ready[i] && cue->song == song) {
            songs->cues[i] = NULL;
            return cue;
        }
    }
    return NULL;
}

Cue *songs_step(Engine *engine, int item, float number)
{
    Songs *songs = &engine->songs;
    int song = wanted_song(songs->place, item, number);
    if (song < 1 || song > songs->place.count || song == songs->place.song)
        return NULL;
    Cue *cue = take_cue(engine, song);
    songs->place.song = song;
    songs_spoil_cues(songs);
    if (!cue) {
        notices_hold_everything(engine);
        notices_request(engine, (Notice){NOTICE_SONG_WANTED, .number = (float)song});
    }
    return cue;
}

/* A pedal must come up between steps. A button that only ever sends its press steps each time. */
bool songs_is_pressed(Engine *engine, int item, ControllerId controller, float position)
{
    SongButton *button = &engine->songs.buttons[item == P_SETLIST_NEXT ? CUE_NEXT : CUE_PREVIOUS];
    if (memcmp(&button->controller, &controller, sizeof controller) != 0)
        *button = (SongButton){.controller = controller};
    bool is_down = position >= 0.5F, was_down = button->position >= 0.5F;
    bool is_repeat = position == button->position && !button->has_let_go;
    button->position = position;
    button->has_let_go |= !is_down;
    return is_down && (!was_down || is_repeat);
}
