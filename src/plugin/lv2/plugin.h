/* One LV2 instance. Hosts keep to LV2's rules on threads. */
#pragma once

#include <lv2/atom/forge.h>
#include <lv2/log/logger.h>

#include "plugin/instance.h"

typedef struct {
    LV2_URID midi, state_changed, setup, patch;
    LV2_URID position, speed, tempo, beat, bar, bar_beat, beats_per_bar, beat_unit, frame;
} Urids;

/* A host may send only what has changed, so the rest is kept. Beats are those of the time signature. */
typedef struct {
    double speed, tempo_bpm, beat, bar, beats_per_bar, beat_unit;
} Transport;

typedef struct {
    Instance instance;
    LV2_Log_Logger logger;
    LV2_Atom_Forge forge; /* also has the types of atoms */
    Urids urids;
    Transport transport;
    bool has_run; /* since it was last activated */

    const LV2_Atom_Sequence *events;
    LV2_Atom_Sequence *notices;
    float *left, *right;
    const float *freewheel, *controls[CONTROL_COUNT];
} Plugin;
