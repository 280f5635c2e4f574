#include "import/xiz/effects.h"

#include "effects/effect.h"
#include "import/xiz/curves.h"
#include "params/travel.h"

#define CENTRE_GAIN 0.70711F /* of its panning */
#define OPEN_HZ 40000.0F

/* Each translator takes the values as they are and as shares of 127, and returns its wet level over ours. */
typedef float Translator(const float *p, const float *u, float *out);

static float to_db(float gain)
{
    return 20 * log10f(max_of(gain, 1e-9F));
}

static float lowpass_hz(float share)
{
    return share == 1 ? OPEN_HZ : 40 + powf(25000, sqrtf(share));
}

static void sweep(const float *p, const float *u, float *out)
{
    out[SWEEP_RATE] = 0.03F * (exp2f(10 * u[2]) - 1);
    out[SWEEP_RANDOM] = u[3];
    out[SWEEP_SHAPE] = p[4] > 0;
    out[SWEEP_STEREO] = (p[5] - 64) * 360 / 127;
}

static float reverb(const float *p, const float *u, float *out)
{
    float size = p[11] == 0 ? 0 : (p[11] - 64) / 64;
    out[FX_REVERB_ALGORITHM] = p[10] == 0   ? REVERB_RANDOM_COMBS
                               : p[10] == 1 ? REVERB_COMBS
                                            : REVERB_DETUNED_COMBS;
    out[FX_REVERB_DECAY] = powf(60, u[2]) - 0.97F;
    out[FX_REVERB_PREDELAY] = (2500 * u[3] * u[3] - 1) / 1000;
    out[FX_REVERB_FEEDBACK] = p[3] > 2 ? p[4] / 128 : 0;
    out[FX_REVERB_LOWPASS] = lowpass_hz(u[7]);
    out[FX_REVERB_HIGHPASS] = p[8] == 0 ? 0 : 20 + powf(10000, sqrtf(u[8]));
    out[FX_REVERB_DAMPING] = powf(max_of(0, p[9] - 64) / 64.1F, 2) / 0.99F;
    out[FX_REVERB_SIZE] = powf(size < 0 ? 10 : 100, size);
    out[FX_REVERB_DETUNE] = 200 * u[12] * u[12];
    return 1;
}

static float echo(const float *p, const float *u, float *out)
{
    out[FX_ECHO_TIME] = 1.5F * u[2];
    out[FX_ECHO_SPREAD] = copysignf(exp2f(9 * fabsf(p[3] - 64) / 64) - 1, p[3] - 64) / 1000;
    out[FX_ECHO_CROSS] = u[4];
    out[FX_ECHO_FEEDBACK] = -p[5] / 128;
    out[FX_ECHO_LOWPASS] = p[6] == 0 ? OPEN_HZ : min_of(-logf(u[6]) * ZYN_RATE_HZ / (2 * PI_F), OPEN_HZ / 2);
    return 2 * CENTRE_GAIN;
}

static float chorus(const float *p, const float *u, float *out)
{
    sweep(p, u, out + FX_CHORUS_RATE);
    out[FX_CHORUS_DEPTH] = p[10] > 0 ? 0 : (powf(64, u[6]) - 1) / 1000;
    out[FX_CHORUS_DELAY] = p[10] > 0 ? 0.25F : (powf(100, u[7]) - 1) / 1000;
    out[FX_CHORUS_FEEDBACK] = (p[8] - 64) / 64.1F;
    out[FX_CHORUS_CROSS] = u[9];
    out[FX_CHORUS_INVERT] = p[11] > 0;
    return CENTRE_GAIN;
}

/* Where an all-pass turns the phase by a quarter, at a place in the sweep from 0 to 1. */
static float phaser_corner_hz(const float *p, const float *u, float place)
{
    float tangent = 0;
    if (p[14] > 0) {
        float swept = clamp(u[11] * place + u[6] - 0.5F, 1e-5F, 0.99999F);
        tangent = 16000 * (1.0284F - sqrtf(1 - (p[12] > 0 ? swept * swept : swept))) / ZYN_RATE_HZ;
    } else {
        float pole = 1 - u[11] * (1 - u[6]) - (1 - u[11]) * u[6] * expm1f(2 * place) / expm1f(2);
        pole = clamp(pole, 1e-5F, 0.999F);
        tangent = (1 - pole) / (1 + pole);
    }
    return atanf(tangent) * ZYN_RATE_HZ / PI_F;
}

static float phaser(const float *p, const float *u, float *out)
{
    bool is_analogue = p[14] > 0;
    int sections = clamp_int((int)p[8], 1, 12);
    float low_hz = phaser_corner_hz(p, u, 0), high_hz = phaser_corner_hz(p, u, 1);
    sweep(p, u, out + FX_PHASER_RATE);
    out[FX_PHASER_FREQUENCY] = sqrtf(sqrtf(low_hz * high_hz) * phaser_corner_hz(p, u, 0.5F));
    out[FX_PHASER_DEPTH] = log2f(high_hz / low_hz) / 2;
    out[FX_PHASER_STAGES] = (float)(is_analogue ? sections : 2 * sections);
    /* The analogue kind's sections each invert. */
    bool is_inverted = is_analogue && sections % 2 == 1;
    out[FX_PHASER_FEEDBACK] = (is_inverted ? 64 - p[7] : p[7] - 64) / 64.2F;
    out[FX_PHASER_CROSS] = is_analogue ? 0 : u[9];
    out[FX_PHASER_INVERT] = (p[10] > 0) != is_inverted;
    return CENTRE_GAIN;
}

static float alienwah(const float *p, const float *u, float *out)
{
    float feedback = copysignf(max_of(0.4F, sqrtf(fabsf(p[7] - 64) / 64.1F)), p[7] - 64);
    sweep(p, u, out + FX_ALIENWAH_RATE);
    out[FX_ALIENWAH_DEPTH] = 360 * u[6];
    out[FX_ALIENWAH_FEEDBACK] = feedback;
    out[FX_ALIENWAH_DELAY] = clamp(p[8], 1, 100) / ZYN_RATE_HZ;
    out[FX_ALIENWAH_CROSS] = u[9];
    out[FX_ALIENWAH_PHASE] = (p[10] - 64) * 180 / 64;
    return CENTRE_GAIN * fabsf(10 * feedback + 1) / (0.5F + 5 * fabsf(feedback));
}

static float distortion(const float *p, const float *u, float *out)
{
    int shape = (int)min_of(p[5] + 1, SHAPER_QUADRATIC);
    ZynShaper shaper = zyn_shaper(shape, u[3]);
    float gain = powf(5, (p[3] - 32) / 127) * CENTRE_GAIN * (p[9] > 0 ? 1 : 2);
    float drive = shape == SHAPER_SKEWED_SINE ? gain * (shaper.drive + 0.1F) - 0.1F : gain * shaper.drive;
    float bias = (p[12] - 64) / 64;
    if (shape == SHAPER_ARCTANGENT || shape == SHAPER_CLIP || shape == SHAPER_DEAD_ZONE ||
        shape == SHAPER_TANH)
        out[FX_DISTORTION_BIAS] = bias * shaper.drive;
    else if (shape >= SHAPER_SOFT)
        out[FX_DISTORTION_BIAS] = bias;
    if (shape == SHAPER_SOFT && u[11] > 0.17F) /* Its knee hardens this one. */
        shape = u[11] > 0.5F ? SHAPER_CLIP : SHAPER_TANH;

    /* Past the ends of our drive a curve is straight, and the output makes up the difference. */
    const ParamSpec *spec = &param_scopes[SCOPE_EFFECT].specs[FX_DISTORTION_DRIVE];
    out[FX_DISTORTION_DRIVE] = param_snap(spec, to_db(drive));
    float used = db_to_gain(out[FX_DISTORTION_DRIVE]);
    float scale = shaper.scale * min_of(1, drive / used);
    if (shape == SHAPER_SKEWED_SINE)
        scale = shaper.scale * (drive + 0.1F) / (used + 0.1F);
    else if (shape == SHAPER_QUANTIZE || shape == SHAPER_DEAD_ZONE)
        scale = gain / used;
    out[FX_DISTORTION_OUTPUT] = to_db(scale / distortion_makeup(shape, used)) + 60 * u[4] - 33.98F;
    out[FX_DISTORTION_SHAPE] = (float)shape;
    out[FX_DISTORTION_CROSS] = u[2];
    out[FX_DISTORTION_INVERT] = p[6] > 0;
    out[FX_DISTORTION_LOWPASS] = lowpass_hz(u[7]);
    out[FX_DISTORTION_HIGHPASS] = p[8] == 0 ? 0 : 20 + powf(25000, sqrtf(u[8]));
    out[FX_DISTORTION_STEREO] = p[9] > 0;
    out[FX_DISTORTION_FILTER_FIRST] = p[10] > 0;
    return 1;
}

static float eq(const float *p, const float *u, float *out)
{
    enum { TYPE, FREQUENCY, GAIN, Q, STAGES, ROWS }; /* of its own bands */
    out[FX_EQ_GAIN] = 20 + to_db(200) * (u[0] - 1);
    for (int band = 0; band < EQ_BANDS; band++) {
        const float *from = p + 10 + ROWS * band;
        float *to = out + EQ_BAND_ROW(band);
        int type = (int)from[TYPE] - 1;
        bool is_on = type >= 0 && type <= 8;
        to[EQ_STAGES] = min_of(from[STAGES], 4) + 1;
        /* Only the peak and the shelves heed the gain. */
        ZynFilter filter =
            zyn_analogue_filter(is_on ? type : 6, (int)to[EQ_STAGES], powf(30, from[Q] / 64 - 1),
                                type >= 6 || !is_on ? 30 * (from[GAIN] / 64 - 1) : 0);
        to[EQ_TYPE] = (float)(is_on ? filter.type : BAND_OFF);
        to[EQ_FREQUENCY] = 600 * powf(30, from[FREQUENCY] / 64 - 1);
        to[EQ_GAIN] = filter.gain_db;
        to[EQ_Q] = filter.q;
    }
    return 1;
}

static float dynamic_filter(const float *p, const float *u, float *out)
{
    const float block_frames = 32;
    float share = 0.99F * expf(-10 * u[9]);
    sweep(p, u, out + FX_DYNAMIC_RATE);
    out[FX_DYNAMIC_DEPTH] = 5 * u[6] * u[6];
    out[FX_DYNAMIC_SENSITIVITY] = (p[8] > 0 ? -10.0F : 10.0F) * powf(u[7], 2.5F);
    out[FX_DYNAMIC_SMOOTHING] = (1 / share + 10 * block_frames / powf(share, 0.2F)) / ZYN_RATE_HZ;
    return CENTRE_GAIN;
}

static float return_gain(int type, float volume)
{
    bool is_muted = volume == 0 && type != EFFECT_DISTORTION;
    if (type == EFFECT_REVERB || type == EFFECT_ECHO || type == EFFECT_DISTORTION)
        return is_muted ? 0 : (type == EFFECT_REVERB ? 4.0F : 8.0F) * powf(100, volume - 1);
    return 2 * volume;
}

static void mix(const ZynEffect *effect, float volume, float wet, float *out)
{
    bool is_squared = effect->type == EFFECT_REVERB || effect->type == EFFECT_ECHO;
    if (effect->is_send) {
        wet *= return_gain(effect->type, volume);
        out[FX_MIX] = min_of(wet, 1);
        out[FX_LEVEL] = to_db(max_of(wet, 1));
        return;
    }
    float dry = min_of(1, 2 - 2 * volume);
    wet *= powf(min_of(1, 2 * volume), is_squared ? 2 : 1);
    bool is_diffuse = effect->type != EFFECT_OFF && effect_kind(effect->type)->is_diffuse;
    out[FX_MIX] = is_diffuse ? atan2f(wet, dry) / atan2f(1, 0) : wet / (wet + dry);
    out[FX_LEVEL] = to_db(is_diffuse ? hypotf(wet, dry) : wet + dry);
}

void zyn_effect_translate(const ZynEffect *effect, float numbers[FX_PARAM_COUNT])
{
    static Translator *const translators[EFFECT_TYPES_COUNT] = {[EFFECT_REVERB] = reverb,
                                                                [EFFECT_ECHO] = echo,
                                                                [EFFECT_CHORUS] = chorus,
                                                                [EFFECT_PHASER] = phaser,
                                                                [EFFECT_ALIENWAH] = alienwah,
                                                                [EFFECT_DISTORTION] = distortion,
                                                                [EFFECT_EQ] = eq,
                                                                [EFFECT_DYNAMIC] = dynamic_filter};
    const ParamSpec *specs = param_scopes[SCOPE_EFFECT].specs;
    float p[ZYN_EFFECT_PARAMS], u[ZYN_EFFECT_PARAMS];
    for (int i = 0; i < ZYN_EFFECT_PARAMS; i++) {
        p[i] = effect->values[i];
        u[i] = p[i] / 127;
    }
    for (int item = 0; item < FX_PARAM_COUNT; item++)
        numbers[item] = specs[item].initial;
    numbers[FX_TYPE] = (float)effect->type;
    float wet = translators[effect->type] ? translators[effect->type](p, u, numbers) : 1;
    if (effect->type != EFFECT_EQ) {
        mix(effect, u[0], wet, numbers);
        numbers[FX_PAN] = p[1] == 64 ? 0 : -cosf(PI_F * max_of(0, p[1] - 1) / 126);
    }
    for (int item = 0; item < FX_PARAM_COUNT; item++)
        numbers[item] = param_snap(&specs[item], numbers[item]);
}

void zyn_effect_start_sweep(const ZynEffect *effect, float numbers[FX_PARAM_COUNT])
{
    const EffectKind *kind = effect_kind(effect->type);
    if (kind->has_sweep && numbers[kind->first_row + SWEEP_SHAPE] == SWEEP_SINE)
        numbers[kind->first_row + SWEEP_LEAD] = 90; /* Theirs is a cosine. */
}
