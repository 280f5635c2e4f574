/* The /setlist commands. Control thread. */
#pragma once

#include "service/osc/request.h"

/* Serves /setlist/next and /setlist/previous. */
bool call_step_song(const Call *call, Fault *fault);

bool call_open_setlist(const Call *call, Fault *fault);
bool call_close_setlist(const Call *call, Fault *fault);
bool call_new_setlist(const Call *call, Fault *fault);
bool call_add_song(const Call *call, Fault *fault);
bool call_set_song(const Call *call, Fault *fault);
bool call_move_song(const Call *call, Fault *fault);
bool call_remove_song(const Call *call, Fault *fault);

/* These two answer at once, in bundles. */
bool call_list_songs(const Call *call, Fault *fault);
bool call_list_setlists(const Call *call, Fault *fault);
