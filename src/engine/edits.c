#include "engine/edits.h"

#include "engine/routes.h"

typedef struct {
    Controls *controls; /* NULL when there is no such place */
    int item;
    bool is_heard;
} Place;

static Place place_of(Engine *engine, ParamAddress address)
{
    Part *part = &engine->parts[address.part];
    Instrument *instrument = part->instrument;
    int item = address.item;
    if (address.scope == SCOPE_MASTER)
        return (Place){&engine->master, item, mixer_is_sounding(engine)};
    if (param_is_of_effect(address)) {
        bool is_heard = false;
        EffectSlot *slot = mixer_find_slot(engine, address, &is_heard);
        return (Place){slot ? &slot->controls : NULL, item, slot && slot->is_awake};
    }
    if (address.scope == SCOPE_PART)
        return (Place){&part->controls, item, part->was_sounding};
    if (instrument && address.scope == SCOPE_PATCH)
        return (Place){&instrument->controls, item, instrument_is_sounding(instrument)};
    if (instrument && address.scope == SCOPE_ROUTE)
        return (Place){&instrument->routes, address.index * ROUTE_PARAM_COUNT + item,
                       instrument->voice_count > 0};
    bool is_in_layer = address.scope == SCOPE_LAYER || address.scope == SCOPE_OSCILLATOR;
    Layer *layer = is_in_layer ? instrument_find(instrument, address) : NULL;
    return (Place){layer ? &layer->controls : NULL, item,
                   layer && (layer->parent ? layer->parent : layer)->voices};
}

static void follow_master(Engine *engine, int item, float number)
{
    if (item == P_MASTER_TEMPO)
        tempo_set_internal(&engine->tempo, number);
    else if (item == P_MASTER_PLAY)
        tempo_set_play(&engine->tempo, number == SWITCH_ON);
    engine->must_retune |= item >= P_TUNING_NAME && item <= P_TUNING_INVERT_CENTER;
}

static void follow_part(Engine *engine, Part *part, int item)
{
    if (item == P_PART_CHANNEL)
        part->is_omni = false;
    for (int channel = 0; channel < MIDI_CHANNELS && item == P_PART_BEND_RANGE; channel++)
        if (part_listens_to(part, channel))
            engine->channels[channel].bend_range = CONTROLLER_UNSENT;
}

bool edits_set(Engine *engine, ParamAddress address, float number)
{
    Place place = place_of(engine, address);
    if (!place.controls)
        return false;
    engine->timing.epoch++;
    controls_set(place.controls, place.item, number, place.is_heard);
    Part *part = &engine->parts[address.part];
    if (address.scope == SCOPE_MASTER)
        follow_master(engine, address.item, number);
    else if (address.scope == SCOPE_PART)
        follow_part(engine, part, address.item);
    else if (address.scope == SCOPE_INSERT && address.item == P_INSERT_PART)
        mixer_place_inserts(engine);
    else if (address.scope == SCOPE_ROUTE)
        routes_connect(part->instrument);
    else if (address.scope == SCOPE_LAYER)
        part->instrument->layer_at[address.index]->is_routed_stale = true;
    return true;
}

float edits_get(Engine *engine, ParamAddress address)
{
    Place place = place_of(engine, address);
    return place.controls ? place.controls->target[place.item] : param_spec(address)->initial;
}

void edits_make(Engine *engine, ParamAddress address, float number)
{
    bool is_applied = !(param_spec(address)->flags & PREPARED) && edits_set(engine, address, number);
    edits_notify(engine,
                 (Notice){is_applied ? NOTICE_CHANGED : NOTICE_CHANGE_WANTED, address, .number = number});
}

float edits_stepped(const ParamSpec *spec, float number, int steps, float share)
{
    if (spec->curve == CURVE_DOUBLING)
        return param_snap(spec, ldexpf(number, steps));
    if (spec->type != TYPE_REAL)
        return param_snap(spec, number + (float)steps);
    return param_from_position(spec, param_to_position(spec, number) + (float)steps * share);
}

void edits_notify(Engine *engine, Notice notice)
{
    notice.commands_seen = engine->commands_seen;
    engine->has_notified = true;
    if (engine->unsent_count == 0 && ring_push(&engine->notices, &notice))
        return;
    int place = 0;
    while (place < engine->unsent_count && !(engine->unsent[place].kind == notice.kind &&
                                             param_is_same(engine->unsent[place].address, notice.address)))
        place++;
    if (place < UNSENT_NOTICES)
        engine->unsent[place] = notice;
    engine->unsent_count += place == engine->unsent_count && place < UNSENT_NOTICES;
}

void edits_flush(Engine *engine)
{
    int sent = 0;
    while (sent < engine->unsent_count && ring_push(&engine->notices, &engine->unsent[sent]))
        sent++;
    engine->unsent_count -= sent;
    if (sent > 0)
        memmove(engine->unsent, engine->unsent + sent, engine->unsent_count * sizeof(Notice));
}
