#include "dsp/shaper.h"

#include "dsp/fastmath.h"

#define GOLDEN_RATIO 1.618034F

#define CURVE(name, expression)             \
    static float name(float x, float drive) \
    {                                       \
        float y = x * drive;                \
        return expression;                  \
    }

static float clipped(float y)
{
    return clamp(y, -1, 1);
}

CURVE(linear, y)
CURVE(arctangent, atanf(y))
CURVE(skewed_sine, sinf(x *(0.1F + drive - y)))
CURVE(cubic_fold, fabsf(y) < 1 ? 3 * (y - y * y * y) : 0)
CURVE(sine, sinf(y))
CURVE(quantize, floorf(y + 0.5F) / drive)
CURVE(triangle_fold, asinf(sinf(y)))
CURVE(clip, clipped(y))
CURVE(clip_top, min_of(y, 1))
CURVE(clip_bottom, max_of(y, -1))
CURVE(dead_zone, (y - clipped(y)) / drive)
CURVE(wrap, y - floorf(y + 0.5F))
CURVE(skewed_cubic, y > -2 && y < 1 ? y * (1 - y) * (y + 2) : 0)
CURVE(parabola, clamp(y, -1, GOLDEN_RATIO) * (1 - clamp(y, -1, GOLDEN_RATIO)))
CURVE(hyperbolic_tangent, tanhf(y))
CURVE(soft, y / (1 + fabsf(y)))
CURVE(cubic, clipped(y) * (1.5F - 0.5F * clipped(y) * clipped(y)))
CURVE(quadratic, clipped(y) * (2 - fabsf(clipped(y))))

ShaperCurve *const shaper_curves[] = {
    linear,        arctangent, skewed_sine,        cubic_fold,  sine,      quantize,
    triangle_fold, clip,       clip_top,           clip_bottom, dead_zone, wrap,
    skewed_cubic,  parabola,   hyperbolic_tangent, soft,        cubic,     quadratic,
};
