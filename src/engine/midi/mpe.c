#include "engine/midi/mpe.h"

#include "engine/edits.h"
#include "engine/midi/controllers.h"
#include "engine/midi/keys.h"
#include "engine/midi/zones.h"

enum { MANAGER_BEND_SEMITONES = 2 };

static void set_zone(Engine *engine, bool is_lower, int members)
{
    ParamAddress own = {SCOPE_MASTER, .item = is_lower ? P_MPE_LOWER : P_MPE_UPPER};
    ParamAddress other = {SCOPE_MASTER, .item = is_lower ? P_MPE_UPPER : P_MPE_LOWER};
    ParamAddress range = {SCOPE_MASTER, .item = P_MPE_BEND_RANGE};
    float room = (float)clamp_int(MIDI_CHANNELS - 2 - members, 0, MIDI_CHANNELS);
    edits_play(engine, own, (float)members);
    if (members > 0 && edits_get(engine, other) > room)
        edits_play(engine, other, room);
    edits_play(engine, range, param_spec(range)->initial);
}

/* A channel that enters or leaves a zone ends its notes and forgets every controller. One that stays, as when
 * a keyboard repeats the message, forgets only what fingers do. */
static void reset_channel(Engine *engine, Channel *channel, bool has_moved)
{
    if (has_moved) {
        controllers_let_go(engine, channel);
        keys_cap_tails(engine, channel);
    }
    for (int control = 0; control <= CONTROL_PRESSURE; control++)
        if (has_moved || control == CC_CUTOFF || control >= CONTROL_BEND)
            controllers_set(engine, channel, control, channel_resting_value(control));
    channel->bend_range =
        mpe_zone_of(engine, channel->index) == channel->index ? MANAGER_BEND_SEMITONES : CONTROLLER_UNSENT;
}

void mpe_configure(Engine *engine, const Channel *manager, int members)
{
    if (manager->index != 0 && manager->index != UPPER_MANAGER)
        return;
    int zones_before[MIDI_CHANNELS];
    for (int index = 0; index < MIDI_CHANNELS; index++)
        zones_before[index] = mpe_zone_of(engine, index);
    set_zone(engine, manager->index == 0, clamp_int(members, 0, MIDI_CHANNELS - 1));
    for (int index = 0; index < MIDI_CHANNELS; index++) {
        int zone = mpe_zone_of(engine, index);
        if (zone != zones_before[index] || zone == manager->index)
            reset_channel(engine, &engine->channels[index], zone != zones_before[index]);
    }
}
