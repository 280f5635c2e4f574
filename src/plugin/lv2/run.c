#include "plugin/lv2/run.h"

#include <lv2/atom/util.h>
#include <math.h>

#include "plugin/lv2/plugin.h"

enum { EVENTS_AT_ONCE = 128, QUARTER_NOTE = 4 };

/* A block is rendered in pieces, which end where the transport changes or the list of events is full. */
typedef struct {
    uint32_t start;
    size_t count;
    PadloomMidiEvent events[EVENTS_AT_ONCE];
} Piece;

static void render_until(Plugin *plugin, Piece *piece, uint32_t end)
{
    uint32_t frames = end - piece->start;
    if (frames > 0 || piece->count > 0)
        padloom_process(plugin->instance.synth, piece->events, piece->count, plugin->left + piece->start,
                        plugin->right + piece->start, frames);
    Transport *transport = &plugin->transport;
    transport->beat += transport->speed * transport->tempo_bpm / 60 * frames / plugin->instance.rate_hz;
    piece->start = end;
    piece->count = 0;
}

/* Leaves `number` as it is unless the atom is a finite number, of whichever type. */
static bool read_number(const LV2_Atom_Forge *types, const LV2_Atom *atom, double *number)
{
    double value = NAN;
    if (atom && atom->type == types->Float)
        value = ((const LV2_Atom_Float *)atom)->body;
    else if (atom && atom->type == types->Double)
        value = ((const LV2_Atom_Double *)atom)->body;
    else if (atom && atom->type == types->Int)
        value = ((const LV2_Atom_Int *)atom)->body;
    else if (atom && atom->type == types->Long)
        value = (double)((const LV2_Atom_Long *)atom)->body;
    if (isfinite(value))
        *number = value;
    return isfinite(value);
}

static bool read_property(const Plugin *plugin, const LV2_Atom_Object *object, LV2_URID key, double *number)
{
    const LV2_Atom *atom = NULL;
    lv2_atom_object_get(object, key, &atom, 0);
    return read_number(&plugin->forge, atom, number);
}

/* Hosts give the place as a bar and a beat in it, as a running beat, or only as a frame. */
static void follow_position(Plugin *plugin, const LV2_Atom_Object *position)
{
    const Urids *urids = &plugin->urids;
    Transport *transport = &plugin->transport;
    read_property(plugin, position, urids->speed, &transport->speed);
    read_property(plugin, position, urids->tempo, &transport->tempo_bpm);
    read_property(plugin, position, urids->bar, &transport->bar);
    read_property(plugin, position, urids->beats_per_bar, &transport->beats_per_bar);
    read_property(plugin, position, urids->beat_unit, &transport->beat_unit);
    double place = 0;
    if (read_property(plugin, position, urids->bar_beat, &place))
        transport->beat = transport->bar * transport->beats_per_bar + place;
    else if (read_property(plugin, position, urids->beat, &place))
        transport->beat = place;
    else if (read_property(plugin, position, urids->frame, &place))
        transport->beat = place / plugin->instance.rate_hz * transport->tempo_bpm / 60;
    double quarters = transport->beat_unit >= 1 ? QUARTER_NOTE / transport->beat_unit : 1;
    bool is_rolling = transport->speed > 0;
    padloom_set_transport(plugin->instance.synth, is_rolling,
                          transport->tempo_bpm * quarters * (is_rolling ? transport->speed : 1),
                          transport->beat * quarters);
}

static void take_event(Plugin *plugin, Piece *piece, const LV2_Atom_Event *event, uint32_t frames)
{
    int64_t time = event->time.frames;
    uint32_t frame = time < piece->start ? piece->start : time > frames ? frames : (uint32_t)time;
    const LV2_Atom_Object *object = (const LV2_Atom_Object *)&event->body;
    if (event->body.type == plugin->urids.midi && event->body.size > 0) {
        piece->events[piece->count++] =
            (PadloomMidiEvent){frame - piece->start, event->body.size, LV2_ATOM_BODY_CONST(&event->body)};
        if (piece->count == EVENTS_AT_ONCE)
            render_until(plugin, piece, frame);
    } else if (lv2_atom_forge_is_object_type(&plugin->forge, event->body.type) &&
               object->body.otype == plugin->urids.position) {
        render_until(plugin, piece, frame);
        follow_position(plugin, object);
    }
}

/* The host gives the room that there is as the sequence's size. */
static void write_notices(Plugin *plugin)
{
    LV2_Atom_Forge *forge = &plugin->forge;
    LV2_Atom_Forge_Frame sequence, object;
    uint32_t room = plugin->notices->atom.size;
    lv2_atom_forge_set_buffer(forge, (uint8_t *)plugin->notices, room);
    if (!lv2_atom_forge_sequence_head(forge, &sequence, 0))
        return;
    if (room >= forge->offset + sizeof(int64_t) + sizeof(LV2_Atom_Object) &&
        instance_take_change(&plugin->instance)) {
        lv2_atom_forge_frame_time(forge, 0);
        lv2_atom_forge_object(forge, &object, 0, plugin->urids.state_changed);
        lv2_atom_forge_pop(forge, &object);
    }
    lv2_atom_forge_pop(forge, &sequence);
}

void plugin_run(LV2_Handle handle, uint32_t frames)
{
    Plugin *plugin = handle;
    plugin->has_run = true;
    padloom_set_freewheeling(plugin->instance.synth, plugin->freewheel && *plugin->freewheel > 0);
    for (int i = 0; i < CONTROL_COUNT; i++)
        if (plugin->controls[i])
            instance_set_control(&plugin->instance, i, *plugin->controls[i]);
    Piece piece;
    piece.start = piece.count = 0;
    if (plugin->events) {
        LV2_ATOM_SEQUENCE_FOREACH(plugin->events, event)
        {
            take_event(plugin, &piece, event, frames);
        }
    }
    render_until(plugin, &piece, frames);
    padloom_wake_if_needed(plugin->instance.synth);
    if (plugin->notices)
        write_notices(plugin);
}
