/* What crosses between the control thread and the audio thread. */
#pragma once

#include "effects/effect.h"
#include "engine/cue.h"

/* What Bank Select and a program change ask for. */
typedef struct {
    int bank;
    int number; /* from 1; 0 for none */
} Program;

/* From control to audio. An object in a command becomes the audio thread's. */
typedef struct {
    enum {
        COMMAND_SET_NUMBER,
        COMMAND_SET_LIST,
        COMMAND_SET_INSTRUMENT, /* of the address's part; NULL leaves the part unused */
        COMMAND_SET_PROGRAM,    /* which the part's patch is, unedited */
        COMMAND_ANSWER,         /* the requests up to this one have been carried out */
        COMMAND_ADD_LAYER,      /* at the address's part and index */
        COMMAND_EQUIP_FORMANTS, /* lent, for as long as the engine lives */
        COMMAND_LEND_BLOCKS,    /* until COMMAND_FORGET_BLOCKS */
        COMMAND_FORGET_BLOCKS,
        COMMAND_SET_EFFECT, /* in the address's slot; NULL turns it off */
        COMMAND_SET_BINDINGS,
        COMMAND_SET_PLACE, /* in the set list */
        COMMAND_SET_CUE,   /* at the address's index; it may be NULL */
        COMMAND_PLAY_CUE,
        COMMAND_LEARN, /* the number is one of LearningKind */
        COMMAND_PANIC,
        /* These two wait for their frame. The edit is then made as if by MIDI. */
        COMMAND_MIDI,
        COMMAND_EDIT,
    } kind;
    ParamAddress address;
    union {
        float number;
        Program program;
        uint64_t request;
        NumberList *list;
        struct Instrument *instrument;
        struct Layer *layer;
        Effect *effect;
        struct FormantSlab *formants;
        Bindings *bindings;
        Cue *cue;
        SongPlace place;
        struct {
            union SourceBlock *first, *last; /* linked as free blocks */
        } blocks;
        struct {
            uint8_t size, bytes[3];
        } midi;
    };
    uint64_t frame;
    uint64_t serial;
    uint32_t cues_played; /* of which the control thread knew */
} EngineCommand;

/* From audio to control. */
typedef struct {
    enum {
        NOTICE_FREE_MEMORY,
        NOTICE_FREE_INSTRUMENT,
        NOTICE_FREE_EFFECT,
        NOTICE_FREE_LAYER,
        NOTICE_FREE_MIX,
        NOTICE_FREE_CUE,
        NOTICE_CUE_PLAYED, /* of the engine's own accord; it is handed back too */
        NOTICE_SONG_WANTED,
        NOTICE_CHANGED,
        NOTICE_CHANGE_WANTED, /* but it needs something that only the control thread can make */
        NOTICE_PROGRAM,       /* for the address's part */
        NOTICE_LEARNED,
        NOTICE_ZYN_NRPN, /* the address's item is ZynAddSubFX's parameter number */
    } kind;
    ParamAddress address;
    union {
        void *memory;
        Effect *effect;
        struct Instrument *instrument;
        struct Layer *layer;
        struct Mix *mix;
        Cue *cue;
        float number;
        Program program;
        ControllerId controller;
    };
    bool is_played;         /* of a change: it is part of a performance, and no edit */
    uint64_t request;       /* its number if it needs an answer, else 0 */
    uint64_t commands_seen; /* the serial of the last one applied */
} Notice;
