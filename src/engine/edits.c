#include "engine/edits.h"

#include "engine/midi/controllers.h"
#include "engine/mix/mix.h"
#include "engine/mix/mixer.h"
#include "engine/notices.h"
#include "engine/songs.h"
#include "params/travel.h"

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
        return (Place){&part->controls, item, engine->mixer.mix->strips[address.part].was_sounding};
    if (instrument && address.scope == SCOPE_PATCH)
        return (Place){&instrument->controls, item, instrument_is_sounding(instrument)};
    Controls *controls = instrument ? matrix_controls(&instrument->matrix, address.scope) : NULL;
    if (controls)
        return (Place){controls, address.index * controls->spec_count + item,
                       instrument_is_sounding(instrument)};
    bool is_in_layer = address.scope == SCOPE_LAYER || address.scope == SCOPE_OSCILLATOR;
    Layer *layer = is_in_layer ? instrument_find(instrument, address) : NULL;
    return (Place){layer ? &layer->controls : NULL, item,
                   layer && (layer->parent ? layer->parent : layer)->voices};
}

static void follow_offset(Engine *engine, int item)
{
    offsets_follow(&engine->offsets, item, engine->master.target[item], mixer_is_sounding(engine));
}

void edits_set_host_offset(Engine *engine, int item, float share)
{
    if (engine->offsets.host_shares[item - FIRST_OFFSET] == share)
        return;
    engine->offsets.host_shares[item - FIRST_OFFSET] = share;
    engine->timing.epoch++;
    follow_offset(engine, item);
}

static void follow_master(Engine *engine, int item, float number)
{
    if (item >= FIRST_OFFSET)
        follow_offset(engine, item);
    else if (item == P_MASTER_TEMPO)
        tempo_set_internal(&engine->tempo, number);
    else if (item == P_MASTER_PLAY)
        tempo_set_play(&engine->tempo, number == SWITCH_ON);
    else if (item == P_MASTER_REVERSE_PEDAL)
        controllers_reverse_pedal(engine, number == SWITCH_ON);
    else if (item == P_MASTER_GENERAL_MIDI)
        controllers_follow_general_midi(engine, number == SWITCH_ON);
    engine->must_retune |= strncmp(engine->master.specs[item].path, "tuning/", strlen("tuning/")) == 0;
}

static void follow_part(Engine *engine, Part *part, int item)
{
    if (item == P_PART_CHANNEL)
        part->further_channels = 0;
    engine->must_retune |= item == P_PART_DETUNE;
    for (int channel = 0; channel < MIDI_CHANNELS && item == P_PART_BEND_RANGE; channel++)
        if (part_listens_to(part, channel))
            engine->channels[channel].bend_range = CONTROLLER_UNSENT;
}

/* A value that glides changes the wiring only by taking a route out of its rest. */
static void follow_patch(Instrument *instrument, ParamAddress address)
{
    instrument->matrix.is_stale = true;
    if (address.scope == SCOPE_ROUTE && address.item == P_ROUTE_TARGET)
        matrix_aim_route(&instrument->matrix, address.index);
    if (address.scope == SCOPE_LAYER || address.scope == SCOPE_OSCILLATOR)
        instrument_find(instrument, address)->is_routed_stale = true;
    else if (((address.scope == SCOPE_ROUTE || address.scope == SCOPE_MOD_LFO) &&
              !(param_spec(address)->flags & SMOOTH)) ||
             matrix_is_woken_by(&instrument->matrix, address))
        instrument_connect_routes(instrument);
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
        mix_place_inserts(engine->mixer.mix);
    else if (param_scopes[address.scope].in_patch)
        follow_patch(part->instrument, address);
    return true;
}

float edits_get(Engine *engine, ParamAddress address)
{
    if (address.scope == SCOPE_MASTER && address.item == P_SETLIST_GO)
        return (float)engine->songs.place.song;
    Place place = place_of(engine, address);
    return place.controls ? place.controls->target[place.item] : param_spec(address)->initial;
}

/* The control thread sends all of an effect's numbers when it remakes it, so no edit may overtake that. */
static bool needs_control_thread(const Engine *engine, ParamAddress address)
{
    return (param_spec(address)->flags & PREPARED) ||
           (param_is_of_effect(address) && engine->backlog.last_answer < engine->backlog.last_request);
}

/* A value that has been asked of the control thread counts as set, so that it is neither asked for twice nor
 * mistaken for the old one. */
bool edits_would_change(Engine *engine, ParamAddress address, float number)
{
    uint64_t request = engine->backlog.last_request;
    for (; request > engine->backlog.last_answer; request--) {
        const Notice *asked = &engine->recent_requests[request % RECENT_REQUESTS];
        if (asked->request != request)
            return true;
        if (asked->kind == NOTICE_CHANGE_WANTED && param_is_same(asked->address, address))
            return asked->number != number;
    }
    Place place = place_of(engine, address);
    return !place.controls || place.controls->target[place.item] != number;
}

static void swap_lists(NumberList **one, NumberList **other)
{
    NumberList *list = *one;
    *one = *other;
    *other = list;
}

/* The new mix is silent, so nothing need glide. */
static void take_numbers(Engine *engine, ParamAddress address, const float *numbers, const bool *is_kept)
{
    Controls *controls = place_of(engine, address).controls;
    for (; address.item < controls->spec_count; address.item++) {
        if ((is_kept && is_kept[address.item]) || controls->target[address.item] == numbers[address.item])
            continue;
        edits_set(engine, address, numbers[address.item]);
        controls->value[address.item] = numbers[address.item];
    }
}

void edits_play_cue(Engine *engine, Cue *cue)
{
    const Controls *master = &engine->master;
    bool keeps_volume =
        cue->is_kept[P_MASTER_VOLUME] || master->target[P_MASTER_VOLUME] == cue->master[P_MASTER_VOLUME];
    mixer_change_mix(engine, cue->mix,
                     keeps_volume ? 0 : cue->master[P_MASTER_VOLUME] - master->value[P_MASTER_VOLUME]);
    take_numbers(engine, (ParamAddress){.scope = SCOPE_MASTER}, cue->master, cue->is_kept);
    for (int item = 0; item < MASTER_PARAM_COUNT; item++)
        if (!cue->is_kept[item])
            swap_lists(&engine->master_lists[item], &cue->master_lists[item]);
    for (int index = 0; index < MAX_PARTS; index++) {
        Part *part = &engine->parts[index];
        struct CuedPart *cued = &cue->parts[index];
        if (!cued->instrument && !part->instrument)
            continue;
        take_numbers(engine, (ParamAddress){SCOPE_PART, .part = index}, cued->numbers, NULL);
        for (int item = 0; item < PART_PARAM_COUNT; item++)
            swap_lists(&part->lists[item], &cued->lists[item]);
        engine_load_part(engine, index, cued->instrument, cue->mix);
        cued->instrument = NULL;
    }
    Bindings *bindings = engine->bindings;
    engine->bindings = cue->bindings;
    cue->bindings = bindings;
    cue->mix = NULL;
    memcpy(engine->songs.was_kept, cue->is_kept, sizeof cue->is_kept);
    songs_spoil_cues(&engine->songs);
    engine->must_retune = true;
    engine->timing.epoch++;
}

/* The value is kept only so that automation which repeats it does nothing. */
static void act(Engine *engine, ParamAddress address, float number)
{
    controls_set(&engine->master, address.item, number, false);
    Cue *cue = songs_step(engine, address.item, number);
    if (!cue)
        return;
    edits_play_cue(engine, cue);
    engine->songs.cues_played++;
    notices_send(engine, (Notice){NOTICE_CUE_PLAYED, .cue = cue});
}

static void change(Engine *engine, ParamAddress address, float number, bool is_played)
{
    if (param_spec(address)->flags & IS_ACTION) {
        act(engine, address, number);
        return;
    }
    if (cues_are_spoiled_by(address))
        songs_spoil_cues(&engine->songs);
    const Scope *scope = &param_scopes[address.scope];
    if (param_edits_patch(address))
        engine->parts[address.part].program = (Program){0};
    if (!needs_control_thread(engine, address) && edits_set(engine, address, number)) {
        bool outdates_tables = engine->offline.settle && (param_spec(address)->flags & TABLE);
        (outdates_tables ? notices_request : notices_send)(
            engine, (Notice){NOTICE_CHANGED, address, .number = number, .is_played = is_played});
        return;
    }
    /* Notes wait for what decides their sound, but not for an effect, whose knobs may be swept. */
    if (scope->in_part && !param_is_of_effect(address) && edits_would_change(engine, address, number))
        notices_hold_part(engine, address.part);
    notices_request(engine,
                    (Notice){NOTICE_CHANGE_WANTED, address, .number = number, .is_played = is_played});
}

void edits_make(Engine *engine, ParamAddress address, float number)
{
    change(engine, address, number, false);
}

void edits_play(Engine *engine, ParamAddress address, float number)
{
    change(engine, address, number, true);
}

float edits_stepped(const ParamSpec *spec, float number, int steps, float share)
{
    if (spec->curve == CURVE_DOUBLING)
        return param_snap(spec, ldexpf(number, steps));
    if (spec->type != TYPE_REAL)
        return param_snap(spec, number + (float)steps);
    return param_from_position(spec, param_to_position(spec, number) + (float)steps * share);
}
