#include "engine/midi/controllers.h"

#include "engine/midi/keys.h"
#include "engine/midi/zones.h"

void controllers_set(Engine *engine, Channel *channel, int control, float value)
{
    channel_set(channel, control, value);
    if (control >= CONTROL_BEND)
        channel->is_stale[control - CONTROL_BEND] = false;
    if (midi_manager_of(engine, channel) == channel)
        channel_set(&engine->channels[OMNI_CHANNEL], control, value);
    else
        keys_follow_member(engine, channel);
}

void controllers_reset(Engine *engine, Channel *channel)
{
    keys_cap_tails(engine, channel);
    channel_reset(channel);
    if (midi_manager_of(engine, channel) == channel)
        channel_reset(&engine->channels[OMNI_CHANNEL]);
    else
        keys_follow_member(engine, channel);
    keys_set_pressure(engine, channel, NO_KEY, 0);
    keys_follow_pedals(engine, channel);
}

void controllers_let_go(Engine *engine, Channel *channel)
{
    controllers_set(engine, channel, CC_SUSTAIN, 0);
    controllers_set(engine, channel, CC_SOSTENUTO, 0);
    keys_lift(engine, channel, NO_KEY, USUAL_RELEASE_VELOCITY);
    channel->is_stale[0] = channel->is_stale[1] = true;
}

void controllers_spring_back(Engine *engine, Channel *channel)
{
    Channel *const both[] = {channel, midi_manager_of(engine, channel)};
    for (int i = 0; i < 2; i++) {
        for (int control = CONTROL_BEND; control <= CONTROL_PRESSURE; control++) {
            if (both[i]->is_stale[control - CONTROL_BEND]) {
                controllers_set(engine, both[i], control, 0);
                engine->timing.epoch++;
            }
        }
    }
}

void controllers_reverse_pedal(Engine *engine, bool is_reversed)
{
    if (engine->is_pedal_reversed == is_reversed)
        return;
    engine->is_pedal_reversed = is_reversed;
    for (Channel *channel = engine->channels; channel < engine->channels + MIDI_CHANNELS; channel++) {
        controllers_set(engine, channel, CC_SUSTAIN, 0);
        keys_follow_pedals(engine, channel);
    }
}

void controllers_follow_general_midi(Engine *engine, bool is_on)
{
    float rest = engine->is_general_midi ? GENERAL_MIDI_VOLUME : MIDI_MAX;
    engine->is_general_midi = is_on;
    for (Channel *channel = engine->channels; channel <= engine->channels + OMNI_CHANNEL; channel++)
        if (channel->controls.target[CC_VOLUME] == rest)
            channel_set(channel, CC_VOLUME, is_on ? GENERAL_MIDI_VOLUME : MIDI_MAX);
}
