/* MPE zones: a manager channel at either end, and its member channels. Audio thread. */
#pragma once

#include "engine/state.h"

enum { NO_ZONE = -1, UPPER_MANAGER = MIDI_CHANNELS - 1 };

/* The manager of the zone that a channel lies in. */
static inline int mpe_zone_of(const Engine *engine, int channel)
{
    int lower = (int)engine->master.value[P_MPE_LOWER], upper = (int)engine->master.value[P_MPE_UPPER];
    if (lower > 0 && channel <= lower)
        return 0;
    return upper > 0 && channel >= UPPER_MANAGER - upper ? UPPER_MANAGER : NO_ZONE;
}

/* The channel that manages an MPE member channel; any other channel manages itself. */
static inline Channel *midi_manager_of(Engine *engine, Channel *channel)
{
    int zone = mpe_zone_of(engine, channel->index);
    return zone == NO_ZONE ? channel : &engine->channels[zone];
}
