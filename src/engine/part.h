/* One of the synth's sixteen parts. Audio thread. */
#pragma once

#include "engine/instrument.h"
#include "engine/sequencer.h"

enum { MAX_HELD_KEYS = 32 }; /* that a one-note part can fall back to */

typedef struct Part {
    Controls controls;
    NumberList *lists[PART_PARAM_COUNT];
    Instrument *instrument;  /* takes new notes; NULL while the part is unused */
    Instrument *instruments; /* that one first, then the older ones */
    GainRamp gain, sends[SEND_EFFECTS];
    bool was_sounding; /* with its inserts */
    Note latest;       /* its serial is 0 until the part has played */
    bool is_omni;      /* by a MIDI Omni On */
    bool is_waiting;   /* for the patch that a program change asked for */
    uint64_t wait_end_frame;
    int held_count;
    uint8_t held_keys[MIDI_KEYS]; /* how many of those are on each key */
    Note held[MAX_HELD_KEYS];     /* oldest first */
    Sequencer sequencer;
} Part;

static inline bool part_listens_to(const Part *part, int channel)
{
    int setting = (int)part->controls.value[P_PART_CHANNEL];
    return part->instrument && (setting == CHANNEL_ALL || part->is_omni || setting == CHANNEL_1 + channel);
}

/* `item` is one of the part's midi/ switches. */
static inline bool part_obeys(const Part *part, int item)
{
    return part->controls.value[item] == SWITCH_ON;
}

static inline bool part_is_sounding(const Part *part)
{
    for (const Instrument *instrument = part->instruments; instrument; instrument = instrument->older)
        if (instrument_is_sounding(instrument))
            return true;
    return false;
}
