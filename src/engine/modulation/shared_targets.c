#include "engine/modulation/shared_targets.h"

/* A synchronised LFO closes the gap to the song's position with this time constant, but never runs backwards.
 */
#define LOCKING_S 0.02F
#define ARRIVAL 1e-6F

static const Channel *channel_of(const Engine *engine, const Part *part)
{
    int setting = (int)part->controls.value[P_PART_CHANNEL];
    return &engine->channels[setting == CHANNEL_ALL ? OMNI_CHANNEL : setting - CHANNEL_1];
}

RouteInputs shared_inputs(const Engine *engine, const Instrument *instrument)
{
    const Note *latest = &instrument->latest;
    return instrument_inputs(instrument, channel_of(engine, instrument->part), latest, &latest->expression,
                             instrument->matrix.newest);
}

static float locking_step_s(const Engine *engine, const Lfo *lfo, const float *params)
{
    const Timing *timing = &engine->timing;
    if (params[LFO_SYNC] == 0 || params[LFO_RANDOM_RATE] > 0 || !engine->tempo.is_playing)
        return timing->tick_s;
    double wanted = tempo_beat(&engine->tempo, timing) / params[LFO_SYNC] + params[LFO_PHASE] / 360.0;
    double gap = wanted - lfo->phase * 0x1p-32;
    gap -= floor(gap + 0.125);
    return timing->tick_s * max_of(0, 1 + (float)gap / (LOCKING_S * lfo_rate_hz(params, timing->tempo_bpm)));
}

void shared_step_lfos(Engine *engine, Instrument *instrument)
{
    Matrix *matrix = &instrument->matrix;
    for (int i = 0; i < MOD_LFOS; i++) {
        if (!(matrix->free >> i & 1))
            continue;
        Lfo *lfo = &matrix->free_lfos[i];
        float *params = matrix->free_params[i];
        memcpy(params, matrix_modulator(matrix, i), sizeof matrix->free_params[i]);
        routes_apply_shared(matrix, &matrix->to_modulators[i], matrix->lfos.specs,
                            matrix_modulator(matrix, i), params);
        lfo_advance(lfo, params, matrix->points[i], locking_step_s(engine, lfo, params), 0,
                    engine->timing.tempo_bpm, &matrix->random);
        matrix->free_values[i] = lfo->value * params[LFO_DEPTH];
    }
}

/* With no voice left, the values stay where the last one left them. */
static void find_newest(Instrument *instrument)
{
    const Voice *newest = NULL;
    for (const Layer *layer = instrument->layers; layer; layer = layer->next)
        if (layer->voices && (!newest || layer->voices->note.serial > newest->note.serial))
            newest = layer->voices;
    if (newest)
        memcpy(instrument->matrix.newest, newest->modulated.values, sizeof instrument->matrix.newest);
}

/* Returns NULL where nothing is moved. */
static const float *move(const Matrix *matrix, const Wires *wires, const Controls *controls, float *routed)
{
    bool is_moved = false;
    for (int i = 0; i < wires->count; i++)
        is_moved |= matrix->shared_changes[wires->at[i].route] != 0;
    if (!is_moved)
        return NULL;
    memcpy(routed, controls->value, controls->spec_count * sizeof *routed);
    routes_apply_shared(matrix, wires, controls->specs, controls->value, routed);
    return routed;
}

void shared_follow_routes(Engine *engine, Instrument *instrument, float share)
{
    Matrix *matrix = &instrument->matrix;
    if (matrix->per_note)
        find_newest(instrument);
    if (!matrix->shared_routes && !matrix->is_stale)
        return;
    matrix->is_stale = false;
    RouteInputs inputs = shared_inputs(engine, instrument);
    for (uint64_t left = matrix->shared_routes; left && share > 0; left &= left - 1) {
        int route = __builtin_ctzll(left);
        float *smoothed = &matrix->shared_changes[route];
        if (*smoothed == 0 && matrix->resting_routes >> route & 1 && !engine->offsets.moves_macros)
            continue;
        float change = routes_change(&inputs, route);
        *smoothed = share < 1 ? approach(lerp(*smoothed, change, share), change, ARRIVAL) : change;
    }
    for (int i = 0; i < PATCH_EFFECTS; i++)
        instrument->effects[i].routed =
            move(matrix, &matrix->to_effects[i], &instrument->effects[i].controls, matrix->effect_params[i]);
    instrument->routed = move(matrix, &matrix->to_patch, &instrument->controls, matrix->patch_params);
}

/* Tables are built for where the controls are going, not for each step on the way. */
static TableModulation modulate_tables(const Engine *engine, const Layer *layer)
{
    const Instrument *instrument = layer->instrument;
    const float *depths = instrument->part->controls.value;
    RouteInputs inputs = shared_inputs(engine, instrument);
    const float *controllers = inputs.controllers = channel_of(engine, instrument->part)->controls.target;
    inputs.routes = instrument->matrix.routes.target;
    inputs.macros = instrument->matrix.macros.target;
    const float *offsets = engine->offsets.sums.target;
    inputs.macro_offsets = offsets + P_OFFSET_MACRO_1;
    TableModulation modulation = {
        .bandwidth_octaves = depths[P_MIDI_BANDWIDTH_DEPTH] * midi_centred(controllers[CC_BANDWIDTH]) +
                             offsets[P_OFFSET_SPREAD],
        .resonance_octaves = depths[P_MIDI_RESONANCE_DEPTH] * midi_centred(controllers[CC_BODY_CENTRE]) +
                             offsets[P_OFFSET_BODY],
        .resonance_width_octaves =
            depths[P_MIDI_RESONANCE_WIDTH_DEPTH] * midi_centred(controllers[CC_BODY_WIDTH])};
    bool is_additive = layer->oscillators[0] != NULL;
    for (const struct Wire *wire = layer->table_wires.at;
         wire < layer->table_wires.at + layer->table_wires.count; wire++) {
        const float *params = inputs.routes + wire->route * ROUTE_PARAM_COUNT;
        /* Each zone has its own table, so a key route can give each its own bandwidth. */
        if (wire->item == P_PAD_BANDWIDTH && params[P_ROUTE_SOURCE] == FROM_KEY) {
            float slope = params[P_ROUTE_AMOUNT];
            if (params[P_ROUTE_VIA] != FROM_OFF)
                slope *= routes_source(&inputs, (int)params[P_ROUTE_VIA], (int)params[P_ROUTE_CC]);
            modulation.bandwidth_key_track += slope;
            modulation.bandwidth_octaves -= slope * params[P_ROUTE_CENTER];
        } else if (wire->item == P_PAD_BANDWIDTH) {
            modulation.bandwidth_octaves += routes_change(&inputs, wire->route);
        } else if (wire->item == P_PAD_RESONANCE_SHIFT ||
                   (is_additive && wire->item == P_ADD_RESONANCE_SHIFT)) {
            modulation.resonance_octaves += routes_change(&inputs, wire->route);
        } else if (wire->item == P_PAD_RESONANCE_WIDTH ||
                   (is_additive && wire->item == P_ADD_RESONANCE_WIDTH)) {
            modulation.resonance_width_octaves += routes_change(&inputs, wire->route);
        }
    }
    return modulation;
}

bool shared_follow_with_tables(Engine *engine, Layer *layer)
{
    TableModulation modulation = modulate_tables(engine, layer);
    layer->modulated_epoch = engine->timing.epoch;
    bool has_changed = table_set_modulate(layer->tables, &modulation);
    for (int i = 0; i < MAX_OSCILLATORS && layer->oscillators[0]; i++)
        has_changed |=
            layer->oscillators[i] && table_set_modulate(layer->oscillators[i]->tables, &modulation);
    return has_changed;
}
