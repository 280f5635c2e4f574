/* How a song and the player's own settings make one setup. Control thread.
 *
 * The *base* is the player's setup, without any song. A patch song is the base with another patch in part 1.
 * A setup song takes from the base only the bindings and the CARRIED settings. Each function returns false
 * when memory runs out, and leaves its result empty. */
#pragma once

#include "control/setlist/song.h"

/* What a song sets, apart from a patch song's patch. All zeros is a patch song that sets nothing. */
typedef struct {
    bool is_setup;
    Setup own;
} SongLayer;

bool layer_song(const Setup *base, const Song *song, SongLayer *layer, Setup *whole);

/* The base, with what the player has changed in `playing` beneath the song's layer. */
bool layer_lift(const Setup *base, const SongLayer *layer, const Setup *playing, Setup *new_base);

/* Whether a value of the playing setup is the base's, and so is kept by any song for which this holds too. */
bool layer_lets_through(const SongLayer *layer, ParamAddress address);
