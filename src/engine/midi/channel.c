#include "engine/midi/channel.h"

enum { FIRST_SOUND_CONTROLLER = 70, LAST_SOUND_CONTROLLER = 79, LAST_EFFECT_CONTROLLER = 95 };

static bool is_sound_controller(int control)
{
    return control >= FIRST_SOUND_CONTROLLER && control <= LAST_SOUND_CONTROLLER;
}

static bool survives_reset(int control)
{
    return control == CC_VOLUME || control == CC_PAN || is_sound_controller(control) ||
           (control >= CC_REVERB_SEND && control <= LAST_EFFECT_CONTROLLER);
}

float channel_resting_value(int control)
{
    if (control == CC_VOLUME || control == CC_EXPRESSION)
        return MIDI_MAX;
    if (control == CC_PORTAMENTO || control == CC_PORTAMENTO_TIME || control == CC_PORTAMENTO_CONTROL)
        return CONTROLLER_UNSENT;
    return control == CC_PAN || is_sound_controller(control) ? MIDI_CENTRE : 0;
}

void channel_restart(Channel *channel)
{
    size_t kept = offsetof(Channel, bend_range);
    memset((char *)channel + kept, 0, sizeof *channel - kept);
    channel->bend_range = channel->wheel_cents = CONTROLLER_UNSENT;
    for (int control = 0; control < CHANNEL_CONTROLS; control++)
        channel_set(channel, control, channel_resting_value(control));
    channel_reset(channel);
}

void channel_reset(Channel *channel)
{
    for (int control = 0; control <= CONTROL_PRESSURE; control++)
        if (!survives_reset(control))
            channel_set(channel, control, channel_resting_value(control));
    channel->entry = (DataEntry){.numbers = {{MIDI_MAX, MIDI_MAX}, {MIDI_MAX, MIDI_MAX}}};
}
