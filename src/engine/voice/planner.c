#include "engine/voice/planner.h"

#include "engine/mix/part.h"
#include "filters/response.h"

#define SHORTEST_ENVELOPE_STEP_S 0.0001F

static void plan_lfos(Plan *plan, const SourceKind *source, const float *part, const Timing *timing)
{
    const float *params = plan->params;
    float wheel = plan->channel->controls.value[CC_WHEEL] * PER_MIDI_MAX * part[P_MIDI_WHEEL_DEPTH];
    float wheel_cents = plan->channel->wheel_cents >= 0 && plan->own_share > 0 ? plan->channel->wheel_cents
                                                                               : params[P_PITCH_LFO_WHEEL];
    bool is_in_gain = params[P_AMP_LFO_CURVE] != TREMOLO_DB;
    Quad depths = {params[P_AMP_LFO_DEPTH] * OCTAVES_PER_DB, params[P_FILTER_LFO_DEPTH],
                   (params[P_PITCH_LFO_DEPTH] + wheel * wheel_cents) / CENTS_PER_OCTAVE};
    plan->lfo_depths = depths;
    plan->is_tremolo_in_gain = is_in_gain && depths[ON_AMP] > 0;
    plan->general_lfos = 0;
    plan->has_running_lfo = false;
    for (int target = 0; target < MODULATION_TARGETS; target++) {
        const float *lfo = params + lfo_params[target];
        /* An unused LFO stands still, unless it must keep time for when its depth is raised. */
        bool is_needed = depths[target] != 0 || lfo[LFO_SYNC] > 0 ||
                         (target == ON_FILTER && source && source->uses_filter_lfo);
        bool is_plain = is_needed && lfo_is_plain(lfo) && !(target == ON_AMP && is_in_gain);
        plan->plain_lfo_hz[target] = is_plain ? lfo_rate_hz(lfo, timing->tempo_bpm) : 0;
        plan->tick_turns[target] =
            lfo_phase_step(plan->plain_lfo_hz[target] * (TICK_FRAMES * timing->frame_s));
        plan->general_lfos |= (unsigned)(is_needed && !is_plain) << target;
        plan->has_running_lfo |= is_needed;
    }
}

/* An oscillator adds to its parent's pitch, so it leaves out what that holds already. */
static float plan_pitch(const Plan *plan, const float *part)
{
    const float *controllers = plan->channel->controls.value;
    float range = plan->channel->bend_range >= 0 ? plan->channel->bend_range : part[P_PART_BEND_RANGE];
    float cents =
        100 * PER_MIDI_MAX * controllers[CONTROL_BEND] * range * plan->bend_share +
        plan->own_share * (100 * controllers[CONTROL_COARSE_TUNING] + controllers[CONTROL_FINE_TUNING]);
    return layer_pitch(plan->params, 0) + cents * (1 / CENTS_PER_OCTAVE);
}

static void plan_filter(Plan *plan, const FilterBlend *blend, const float *part)
{
    const float *controllers = plan->channel->controls.value;
    const ParamSpec *ceiling = &param_scopes[SCOPE_LAYER].specs[P_FILTER_CEILING];
    plan->ceiling_hz =
        plan->params[P_FILTER_CEILING] < ceiling->max ? plan->params[P_FILTER_CEILING] : INFINITY;
    plan->q = plan->params[P_FILTER_Q];
    if (controllers[CC_RESONANCE] != MIDI_CENTRE && plan->own_share > 0)
        plan->q *= fast_exp2(part[P_MIDI_Q_DEPTH] * midi_centred(controllers[CC_RESONANCE]));
    plan->filter_stages = filter_plain_stages(blend);
    if (plan->filter_stages > 0)
        plan->response =
            filter_response(blend->to.type, plan->filter_stages, plan->q, plan->params[P_FILTER_GAIN]);
}

static void plan_amplifier(Plan *plan, const float *part)
{
    const float *controllers = plan->channel->controls.value;
    float controlled = lerp(1, controllers[CC_VOLUME] * PER_MIDI_MAX, part[P_MIDI_VOLUME]) *
                       lerp(1, controllers[CC_EXPRESSION] * PER_MIDI_MAX, part[P_MIDI_EXPRESSION]);
    plan->gain = plan->own_share > 0 ? controlled * controlled : 1;
    plan->pan = plan->params[P_AMP_PAN] +
                plan->own_share * part[P_MIDI_PAN_DEPTH] * midi_centred(controllers[CC_PAN]);
    pan_gains(plan->pan, plan->sides);
}

static void plan_envelope(Plan *plan, const Layer *layer, int target, const Offsets *offsets)
{
    const EnvelopeOffsets *moves[MODULATION_TARGETS] = {[ON_AMP] = layer->parent ? &offsets->oscillator
                                                                                 : &offsets->amplitude,
                                                        [ON_FILTER] = &offsets->filter};
    float step_s = (layer->parent ? layer->parent : layer)->controls.value[P_LAYER_ENVELOPE_STEP];
    plan->envelope_step_s = step_s > 0 ? max_of(step_s, SHORTEST_ENVELOPE_STEP_S) : 0;
    EnvelopeShape *shape = &plan->shapes[target];
    *shape = envelope_shape(plan->params, layer->lists, envelope_params[target]);
    shape->serial = (uint32_t)plan->serial | 1U << 31;
    shape->offsets = offsets->moves_envelopes ? moves[target] : NULL;
    shape->may_stay = target == ON_AMP && layer->parent;
    if (target == ON_AMP || plan->per_envelope[target] != 0)
        shape->step_s = plan->envelope_step_s;
    plan->resting_points[target] = envelope_resting_point(shape, &plan->resting_levels[target]);
}

const float *plan_route(Layer *layer, const Note *note, const Expression *expression, const float *modulators)
{
    const Controls *controls = &layer->controls;
    const Offsets *offsets = layer->instrument->part->offsets;
    bool is_offset = offsets->moves_layers && !layer->parent;
    const Wires *wires = offsets->moves_macros ? &layer->wires : &layer->working_wires;
    if (wires->count == 0 && !is_offset)
        return controls->value;
    layer->plan.is_shared = false; /* It points to the values that are overwritten here. */
    layer->plan.must_route_all = true;
    if (layer->is_routed_stale)
        memcpy(layer->routed, controls->value, sizeof layer->routed);
    layer->is_routed_stale = is_offset || offsets->moves_macros;
    RouteInputs inputs = instrument_inputs(layer->instrument, note->channel, note, expression, modulators);
    routes_apply(&inputs, wires, controls->specs, controls->value, layer->routed);
    if (is_offset)
        offsets_move_layer(offsets, layer->routed);
    return layer->routed;
}

/* Brings the routed values up to date with the least work, and returns the parts of the plan that must
 * follow. An offset acts after the routes, so it calls for all of them. */
static unsigned route_again(Layer *layer, const Note *note, const Expression *expression,
                            const float *modulators, const Timing *timing)
{
    Plan *plan = &layer->plan;
    bool is_current = plan->is_current && plan->epoch == timing->epoch && plan->channel == note->channel;
    plan->feels_pressure = layer->has_pressure_routes;
    bool is_touched = !plan_can_be_shared(plan, expression);
    plan->serial += !is_current || layer->has_moving_routes;
    if (!is_current || is_touched || plan->must_route_all || timing->offsets->moves_layers) {
        plan->params = plan_route(layer, note, expression, modulators);
        plan->must_route_all = is_touched;
        return is_current ? layer->routed_parts : WHOLE_PLAN;
    }
    /* Where all routes are resting, the plan points at the settings themselves. */
    if (plan->params == layer->routed) {
        RouteInputs inputs =
            instrument_inputs(layer->instrument, note->channel, note, expression, modulators);
        routes_apply(&inputs, &layer->varying_wires, layer->controls.specs, layer->controls.value,
                     layer->routed);
    }
    return layer->varying_parts;
}

void plan_make(Layer *layer, const Note *note, const Expression *expression, const float *modulators,
               const Timing *timing)
{
    Plan *plan = &layer->plan;
    unsigned parts = route_again(layer, note, expression, modulators, timing);
    const float *part = layer->instrument->part->controls.value, *params = plan->params;
    plan->is_current = true;
    plan->channel = note->channel;
    plan->epoch = timing->epoch;
    plan->own_share = !layer->parent;
    plan->bend_share = params[P_PITCH_BEND] - (1 - plan->own_share);
    plan->is_shared = plan_can_be_shared(plan, expression) && !layer->has_note_routes;

    if (parts & PLAN_PITCH)
        plan->pitch = plan_pitch(plan, part);
    float brightness = midi_centred(note->channel->controls.value[CC_CUTOFF] + expression->timbre);
    plan->base = (Quad){params[P_AMP_VOLUME] * OCTAVES_PER_DB,
                        plan->own_share * part[P_MIDI_CUTOFF_DEPTH] * brightness, plan->pitch};
    plan->per_key = (Quad){0, params[P_FILTER_KEY_TRACK], params[P_PITCH_KEY_TRACK] - (1 - plan->own_share)};
    plan->per_envelope = (Quad){0, params[P_FILTER_ENV_DEPTH], params[P_PITCH_ENV_DEPTH] / CENTS_PER_OCTAVE};
    for (int target = 0; target < MODULATION_TARGETS; target++)
        if (parts & PLAN_ENVELOPE << target)
            plan_envelope(plan, layer, target, timing->offsets);
    if (parts & PLAN_LFOS)
        plan_lfos(plan, layer->source, part, timing);
    if (parts & PLAN_FILTER)
        plan_filter(plan, &layer->filter_blend, part);
    if (parts & PLAN_AMPLIFIER)
        plan_amplifier(plan, part);
}
