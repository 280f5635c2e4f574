#include "tables/profile.h"

#include "dsp/fastmath.h"

#define FLOOR_NEPERS 11.5F /* the skirts end at -100 dB */

/* `x` is in half-widths, times the root of the sharpness. */
static float plain_shape(int kind, float x)
{
    if (kind == PROFILE_SQUARE)
        return fabsf(x) <= 1.0001F ? 1 : 0;
    return expf(kind == PROFILE_GAUSS ? -x * x : -fabsf(x));
}

/* From a place in the span to a place in the shape, both from -1 to 1. */
static float rearrange(const float *numbers, float place)
{
    float along = 0.5F + 0.5F * place;
    if (numbers[P_PAD_PROFILE_HALF] != HALF_BOTH)
        along = 0.5F * (along + (numbers[P_PAD_PROFILE_HALF] == HALF_UPPER));
    along *= numbers[P_PAD_PROFILE_REPEATS];
    if (numbers[P_PAD_PROFILE_WOBBLE] > 0)
        along += numbers[P_PAD_PROFILE_WOBBLE] *
                 sinf(PI_F * numbers[P_PAD_PROFILE_WOBBLE_RATE] * along / numbers[P_PAD_PROFILE_REPEATS]);
    return 2 * wrap_unit(along) - 1;
}

static float apply_window(const float *numbers, float place, float shape)
{
    float sharpness = numbers[P_PAD_WINDOW_SHARPNESS];
    float amount = numbers[P_PAD_WINDOW_AMOUNT];
    float window = expf(-10 * sharpness * place * place);
    if (numbers[P_PAD_WINDOW] == WINDOW_COSINE)
        window = 0.5F + 0.5F * cosf(PI_F * place * sqrtf(4 * sharpness + 1));
    else if (numbers[P_PAD_WINDOW] == WINDOW_FLAT)
        window = 1 / (1 + powf(min_of(fabsf(place) * (2 * sharpness + 0.8F), 100), 14));

    float cushion = 20 * powf(1 - amount, 4) + 1e-4F; /* for the divisions */
    switch ((int)numbers[P_PAD_WINDOW_MODE]) {
    case WINDOW_MODE_MIX:
        return shape + (window - shape) * amount;
    case WINDOW_MODE_MULTIPLY:
        return shape * lerp(1, window, amount);
    case WINDOW_MODE_DIVIDE:
        return shape / (window + cushion);
    default:
        return window / (shape + cushion);
    }
}

float profile_at(const float *numbers, float place, float reach)
{
    float width = numbers[P_PAD_PROFILE_WIDTH], root = sqrtf(numbers[P_PAD_PROFILE_SHAPE]), shape = 0;
    if (fabsf(place) < width)
        shape = plain_shape((int)numbers[P_PAD_PROFILE], rearrange(numbers, place / width) * reach * root);
    return numbers[P_PAD_WINDOW] == WINDOW_OFF ? shape : apply_window(numbers, place, shape);
}

static void accumulate_power(Profile *profile)
{
    double total = 0;
    profile->power_below[0] = profile->amplitude_below[0] = 0;
    for (int i = 1; i <= PROFILE_STEPS; i++) {
        double middle = 0.5 * (profile->amplitude[i - 1] + profile->amplitude[i]);
        total += middle * middle;
        profile->power_below[i] = total;
        profile->amplitude_below[i] = profile->amplitude_below[i - 1] + middle;
    }
    double scale = total > 0 ? 1 / sqrt(total) : 0;
    for (int i = 1; i <= PROFILE_STEPS; i++)
        profile->amplitude_below[i] *= scale;
    /* A shape too thin to be seen at all becomes a line. */
    for (int i = 1; i <= PROFILE_STEPS; i++)
        profile->power_below[i] = total > 0 ? profile->power_below[i] / total : 2 * i > PROFILE_STEPS;
}

void profile_init(Profile *profile, const LayerValues *values)
{
    const float *numbers = values->numbers;
    int kind = (int)numbers[P_PAD_PROFILE];
    float root = sqrtf(numbers[P_PAD_PROFILE_SHAPE]);
    float width = numbers[P_PAD_PROFILE_WIDTH];
    float natural = kind == PROFILE_GAUSS ? sqrtf(FLOOR_NEPERS) : kind == PROFILE_SQUARE ? 1 : FLOOR_NEPERS;
    float reach =
        numbers[P_PAD_PROFILE_SPAN] > 0 ? max_of(numbers[P_PAD_PROFILE_SPAN], 1e-3F) : natural / root;
    profile->reach = reach;
    profile->detail =
        min_of(1 / root, reach) * width / (numbers[P_PAD_PROFILE_REPEATS] + numbers[P_PAD_PROFILE_WOBBLE]);

    bool is_even = numbers[P_PAD_PROFILE_HALF] == HALF_BOTH && numbers[P_PAD_PROFILE_WOBBLE] == 0;
    for (int i = 0; i <= PROFILE_STEPS; i++)
        profile->amplitude[i] =
            is_even && 2 * i > PROFILE_STEPS
                ? profile->amplitude[PROFILE_STEPS - i]
                : profile_at(numbers, (2.0F * (float)i / PROFILE_STEPS - 1) * 0.999999F, reach);
    accumulate_power(profile);
}
