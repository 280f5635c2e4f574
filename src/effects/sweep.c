#include "effects/sweep.h"

#include "dsp/fastmath.h"
#include "params/params.h"

#define FASTEST_HZ 32.0F

void sweep_advance(Sweep *sweep, const float *params, float step_s, float tempo_bpm)
{
    float hz = params[SWEEP_SYNC] > 0 ? tempo_bpm / (60 * params[SWEEP_SYNC]) : params[SWEEP_RATE];
    sweep->phase += min_of(hz, FASTEST_HZ) * step_s;
    if (sweep->phase < 1)
        return;
    sweep->phase -= 1;
    for (int side = 0; side < 2; side++) {
        sweep->losses[side][0] = sweep->losses[side][1];
        sweep->losses[side][1] = random_unit(&sweep->random);
    }
}

float sweep_value(const Sweep *sweep, const float *params, int side, float lead)
{
    float phase = wrap_unit((float)sweep->phase + lead +
                            (params[SWEEP_LEAD] + (float)side * params[SWEEP_STEREO]) / 360);
    float loss = lerp(sweep->losses[side][0], sweep->losses[side][1], (float)sweep->phase);
    return 0.5F + 0.5F * lerp(sine_wave(phase), triangle_wave(phase), params[SWEEP_SHAPE]) *
                      (1 - params[SWEEP_RANDOM] * loss);
}
