#include "engine/modulation/modulators.h"

_Static_assert((int)MOD_ENV_PARAM_COUNT <= (int)MOD_LFO_PARAM_COUNT, "an LFO has the most parameters");

typedef struct {
    const RouteInputs *inputs;
    float age_s, released_s, step_s, tempo_bpm;
    bool is_new;
} Step;

static const float *params_of(const RouteInputs *inputs, int index, float routed[MOD_LFO_PARAM_COUNT])
{
    const Matrix *matrix = inputs->matrix;
    const float *stored = matrix_modulator(matrix, index);
    if (matrix->to_modulators[index].count == 0)
        return stored;
    const Controls *controls = index < MOD_LFOS ? &matrix->lfos : &matrix->envelopes;
    memcpy(routed, stored, controls->spec_count * sizeof *routed);
    routes_apply(inputs, &matrix->to_modulators[index], controls->specs, stored, routed);
    return routed;
}

static float step_lfo(Modulators *modulators, int index, const Step *step)
{
    const Matrix *matrix = step->inputs->matrix;
    float routed[MOD_LFO_PARAM_COUNT];
    const float *params = params_of(step->inputs, index, routed);
    Lfo *lfo = &modulators->lfos[index];
    if (step->is_new)
        lfo_start(lfo, params, matrix->points[index], &modulators->random);
    if (matrix->free >> index & 1)
        return matrix->free_values[index] *
               lfo_presence(matrix->free_params[index], step->age_s, step->released_s);
    float running_s = min_of(step->step_s, step->age_s - params[LFO_DELAY]);
    if (running_s > 0)
        lfo_advance(lfo, params, matrix->points[index], running_s, step->inputs->note->pitch, step->tempo_bpm,
                    &modulators->random);
    return lfo->value * params[LFO_DEPTH] * lfo_presence(params, step->age_s, step->released_s);
}

static float step_envelope(Modulators *modulators, int index, const Step *step)
{
    float routed[MOD_LFO_PARAM_COUNT];
    EnvelopeShape shape = {.params = params_of(step->inputs, index, routed),
                           .points = step->inputs->matrix->points[index]};
    Envelope *envelope = &modulators->envelopes[index - MOD_LFOS];
    if (step->is_new)
        envelope_start(envelope, &shape, step->inputs->note->pitch);
    if (step->released_s >= 0 && !envelope->is_released)
        envelope_release(envelope, &shape, 0, 0);
    envelope_advance(envelope, &shape, step->step_s);
    return envelope->value;
}

void modulators_step(Modulators *modulators, ModulatorValues *values, const RouteInputs *inputs,
                     uint64_t age_frames, float released_s, const Timing *timing)
{
    if (!values->started) {
        modulators->random =
            random_mix(inputs->note->serial + (uint64_t)(0x1p40F * (inputs->note->random + 2)));
        modulators->age_frames = age_frames;
    }
    Step step = {inputs,
                 (float)age_frames * timing->frame_s,
                 released_s,
                 (float)(age_frames - modulators->age_frames) * timing->frame_s,
                 timing->tempo_bpm,
                 false};
    modulators->age_frames = age_frames;
    /* Envelopes come first, as they more often move an LFO than the other way round. */
    for (int index = MODULATORS - 1; index >= 0; index--) {
        if (!(inputs->matrix->per_note >> index & 1))
            continue;
        step.is_new = !(values->started >> index & 1);
        values->started |= 1U << index;
        values->values[index] = (index < MOD_LFOS ? step_lfo : step_envelope)(modulators, index, &step);
    }
}
