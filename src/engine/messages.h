/* What crosses between the control thread and the audio thread. */
#pragma once

#include "engine/instrument.h"

/* From control to audio. An object in a command becomes the audio thread's. */
typedef struct {
    enum {
        COMMAND_SET_NUMBER,
        COMMAND_SET_LIST,
        COMMAND_SET_INSTRUMENT, /* of the address's part; NULL leaves the part unused */
        COMMAND_ADD_LAYER,      /* at the address's part and index */
        COMMAND_EQUIP_FORMANTS, /* lent, for as long as the engine lives */
    } kind;
    ParamAddress address;
    union {
        float number;
        NumberList *list;
        Instrument *instrument;
        Layer *layer;
        FormantBank *formant_banks;
    };
} EngineCommand;

/* From audio to control. */
typedef struct {
    enum { NOTICE_FREE_MEMORY, NOTICE_FREE_INSTRUMENT } kind;
    union {
        void *memory;
        Instrument *instrument;
    };
} Notice;
