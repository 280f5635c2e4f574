#include "engine/sources/wave_shaper.h"

#include "dsp/dc.h"
#include "tables/waves.h"

static void make_curve(ShapingCurve *curve, float wave, float shape)
{
    float peak = 1e-6F;
    for (int i = 0; i < CURVE_POINTS; i++) {
        float x = (float)i / CURVE_POINTS;
        /* Where the wave has a step at its start, silence lands halfway up it. */
        curve->points[i] =
            i > 0 ? wave_at((int)wave, shape, x)
                  : (wave_at((int)wave, shape, 1e-6F) + wave_at((int)wave, shape, 1 - 1e-6F)) / 2;
        peak = max_of(peak, fabsf(curve->points[i]));
    }
    for (int i = 0; i < CURVE_POINTS; i++)
        curve->points[i] *= CYCLE_PEAK / peak;
    curve->points[CURVE_POINTS] = curve->points[0];
    curve->is_made = true;
    curve->wave = wave;
    curve->shape = shape;
}

void wave_shaper_open(WaveShaper *shaper, const float *params, ShapingCurve *curve)
{
    float wave = params[P_WAVE_SHAPER_WAVE], shape = params[P_WAVE_SHAPER_SHAPE];
    shaper->mode = (int)params[P_WAVE_SHAPER];
    shaper->has_own_curve = shaper->mode != SHAPING_OFF && wave != WAVE_CUSTOM;
    if (!shaper->has_own_curve)
        return;
    if (!curve->is_made || curve->wave != wave || curve->shape != shape)
        make_curve(curve, wave, shape);
    memcpy(shaper->points, curve->points, sizeof shaper->points);
}

void wave_shaper_run(const WaveShaper *shaper, const CycleReader *second, Ramp drive, Ramp amount,
                     float *samples, int frames)
{
    alignas(64) uint32_t phases[TICK_FRAMES];
    alignas(64) float shaped[TICK_FRAMES];
    float per_frame = 1 / (float)frames, bias = shaper->mode == SHAPING_UNIPOLAR ? 0.25F : 0;
    for (int i = 0; i < TICK_FRAMES; i += WIDE_LANES) {
        Wide share = wide_from_ints(wide_lane_numbers() + i + 1) * per_frame;
        *(Phases *)(phases + i) = cycle_phases((wide_load(samples + i) * (0.25F / CYCLE_PEAK) + bias) *
                                               (drive.start + (drive.end - drive.start) * share));
    }
    if (shaper->has_own_curve)
        cycles_read_points(shaper->points, CURVE_BITS, phases, shaped);
    else
        cycles_read(second, phases, shaped, frames);
    for (int i = 0; i < TICK_FRAMES; i++)
        samples[i] = lerp(samples[i], shaped[i], lerp(amount.start, amount.end, (float)(i + 1) * per_frame));
}

void wave_shaper_finish(WaveShaper *shaper, const float *oversampled, float cycles_per_frame, float *out,
                        int frames)
{
    Quad quads[SHAPER_OVERSAMPLING * TICK_FRAMES];
    for (int i = 0; i < SHAPER_OVERSAMPLING * TICK_FRAMES; i++)
        quads[i] = (Quad){i < SHAPER_OVERSAMPLING * frames ? oversampled[i] : 0};
    halfband_down(&shaper->gentle, HALFBAND_GENTLE, quads, 2 * frames);
    halfband_down(&shaper->steep, HALFBAND_STEEP, quads, frames);
    for (int i = 0; i < frames; i++)
        out[i] = quads[i][0];
    dc_remove(&shaper->dc, cycles_per_frame, out, frames);
}
