#include "engine/midi/modes.h"

#include "engine/midi/controllers.h"
#include "engine/midi/keys.h"

static bool has_own_part(const Engine *engine, int channel)
{
    for (const Part *part = engine->parts; part < engine->parts + MAX_PARTS; part++)
        if (part->instrument && (int)part->controls.value[P_PART_CHANNEL] == CHANNEL_1 + channel)
            return true;
    return false;
}

/* Mono mode gives `count` channels from this one up a note each, as for a guitar's strings. The channel's
 * parts play those that have no part of their own. A count of 0 ends it. */
static void set_mono(Engine *engine, Channel *channel, int count)
{
    uint16_t before = channel->strings;
    channel->strings = 0;
    for (int index = channel->index; index < channel->index + count && index < MIDI_CHANNELS; index++)
        channel->strings |= (uint16_t)((index == channel->index || !has_own_part(engine, index)) << index);
    for (int index = 0; index < MIDI_CHANNELS; index++)
        if (((before | channel->strings) >> index & 1) || index == channel->index)
            engine->channels[index].is_mono = channel->strings >> index & 1;
    for (Part *part = engine->parts; part < engine->parts + MAX_PARTS; part++)
        if ((int)part->controls.value[P_PART_CHANNEL] == CHANNEL_1 + channel->index &&
            part->further_channels != UINT16_MAX)
            part->further_channels = channel->strings;
}

/* Omni Off and Poly only undo Omni On and Mono: many senders begin with them, and the settings must stand. */
void modes_apply(Engine *engine, Channel *channel, int controller, int value)
{
    if (controller == CC_ALL_SOUND_OFF)
        keys_silence(engine, channel);
    else if (controller == CC_RESET)
        controllers_reset(engine, channel);
    else if (controller >= CC_ALL_NOTES_OFF)
        keys_lift(engine, channel, NO_KEY, USUAL_RELEASE_VELOCITY);

    if (controller == CC_MONO || controller == CC_POLY)
        set_mono(engine, channel,
                 controller == CC_POLY                 ? 0
                 : value > 0 && value <= MIDI_CHANNELS ? value
                                                       : 1);
    for (Part *part = engine->parts; part < engine->parts + MAX_PARTS; part++) {
        if (controller == CC_OMNI_ON && !engine->is_general_midi && part_listens_to(part, channel->index))
            part->further_channels = UINT16_MAX;
        else if (controller == CC_OMNI_OFF && part->further_channels == UINT16_MAX)
            part->further_channels = 0;
    }
}
