#include "import/xiz/curves.h"

#include "dsp/fastmath.h"
#include "params/choices.h"

ZynShaper zyn_shaper(int shape, float amount)
{
    float square = amount * amount, cube = square * amount;
    float drive = 32 * cube + 1e-4F;
    switch (shape) {
    case SHAPER_ARCTANGENT:
        drive = powf(1000, square) - 0.999F;
        return (ZynShaper){drive, 1 / atanf(drive)};
    case SHAPER_SKEWED_SINE:
        drive = 32 * square + 1e-4F;
        return (ZynShaper){drive, 1 / (drive < 1 ? 0.1F + sinf(drive) : 1.1F)};
    case SHAPER_CUBIC_FOLD:
        drive = 20 * cube + 1e-4F;
        return (ZynShaper){drive, 1 / min_of(drive, 1)};
    case SHAPER_SINE:
        return (ZynShaper){drive, drive < 1.57F ? 1 / sinf(drive) : 1};
    case SHAPER_QUANTIZE:
        return (ZynShaper){1 / (square + 1e-6F), 1};
    case SHAPER_TRIANGLE_FOLD:
        return (ZynShaper){drive, drive < 1 ? 1 / sinf(drive) : 1};
    case SHAPER_CLIP:
        return (ZynShaper){exp2f(8 * square), 1};
    case SHAPER_CLIP_TOP:
    case SHAPER_CLIP_BOTTOM:
        return (ZynShaper){exp2f(8 * square), exp2f(1 - 8 * square)};
    case SHAPER_DEAD_ZONE:
        return (ZynShaper){64 / (powf(64, amount) - 0.9999F), 1};
    case SHAPER_WRAP:
        return (ZynShaper){0.9999F * (powf(5, square) - 0.5F), 1};
    case SHAPER_SKEWED_CUBIC:
        drive = 30 * cube + 0.001F;
        return (ZynShaper){drive, drive < 0.3F ? 1 / drive : 1};
    case SHAPER_PARABOLA:
        return (ZynShaper){drive, drive < 1 ? 2 / (drive * (1 + drive)) : 1};
    case SHAPER_TANH:
        drive = 40 * cube * square + 5e-5F;
        return (ZynShaper){drive, 1 / tanhf(drive)};
    case SHAPER_SOFT:
        return (ZynShaper){35 * square + 1, 1};
    default:
        return (ZynShaper){20 * cube + 0.168F, 1};
    }
}

ZynFilter zyn_analogue_filter(int type, int stages, float q, float gain_db)
{
    static const int types[] = {FILTER_LOWPASS1, FILTER_HIGHPASS1, FILTER_LOWPASS,
                                FILTER_HIGHPASS, FILTER_BANDPASS,  FILTER_NOTCH,
                                FILTER_PEAK,     FILTER_LOWSHELF,  FILTER_HIGHSHELF};
    type = types[type];
    float each = q > 1 ? powf(q, 1 / (float)stages) : q;
    if (type == FILTER_BANDPASS)
        gain_db += 10 * (float)stages * log10f(each + 1);
    else if (type >= FILTER_PEAK)
        gain_db *= 2;
    if (type == FILTER_PEAK)
        each *= 3;
    else if (type == FILTER_NOTCH || type > FILTER_PEAK)
        each = sqrtf(each);
    return (ZynFilter){type, each > 1 ? powf(each, (float)stages) : each, gain_db};
}
