/* One of the synth's sixteen parts. Audio thread. */
#pragma once

#include "engine/messages.h"
#include "engine/mix/instrument.h"
#include "engine/modulation/offsets.h"
#include "engine/time/sequencer_state.h"

typedef struct Part {
    Controls controls;
    const Offsets *offsets;
    NumberList *lists[PART_PARAM_COUNT];
    Instrument *instrument;    /* takes new notes; NULL while the part is unused */
    Instrument *instruments;   /* that one first, then the older ones */
    Program program;           /* that asking for again would change nothing */
    uint16_t further_channels; /* a bit for each that MIDI's Omni On or Mono has added to its own */
    Sequencer sequencer;
} Part;

static inline bool part_listens_to(const Part *part, int channel)
{
    int setting = (int)part->controls.value[P_PART_CHANNEL];
    return part->instrument && (setting == CHANNEL_ALL || setting == CHANNEL_1 + channel ||
                                (part->further_channels >> channel & 1));
}

/* `item` is one of the part's midi/ switches. */
static inline bool part_obeys(const Part *part, int item)
{
    return part->controls.value[item] == SWITCH_ON;
}

/* The instrument may be NULL. The one before it rings on. */
static inline void part_take_instrument(Part *part, Instrument *instrument, struct Mix *mix)
{
    part->instrument = instrument;
    part->program = (Program){0};
    if (instrument) {
        instrument->part = part;
        instrument->mix = mix;
        instrument->older = part->instruments;
        part->instruments = instrument;
    }
}

/* How many octaves wider the partials are. */
static inline float part_spread_octaves(const Part *part, const Channel *channel)
{
    return part->controls.value[P_MIDI_BANDWIDTH_DEPTH] *
               midi_centred(channel->controls.value[CC_BANDWIDTH]) +
           offset_of(part->offsets, P_OFFSET_SPREAD);
}

static inline RouteInputs instrument_inputs(const Instrument *instrument, const Channel *channel,
                                            const Note *note, const Expression *expression,
                                            const float *modulators)
{
    const Matrix *matrix = &instrument->matrix;
    return (RouteInputs){matrix,
                         matrix->routes.value,
                         matrix->macros.value,
                         instrument->part->offsets->sums.value + P_OFFSET_MACRO_1,
                         channel->controls.value,
                         instrument->part->controls.value[P_MIDI_WHEEL_DEPTH],
                         note,
                         expression,
                         modulators};
}
