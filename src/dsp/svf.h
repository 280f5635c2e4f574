/* Coefficients for the zero-delay-feedback state-variable filter that the kernels run. Any thread.
 *
 * The filter's state matrix is linear in its three loop coefficients and never lengthens the state. A
 * straight ramp between two settings therefore cannot either, which keeps it stable under any sweep. */
#pragma once

#include "dsp/fastmath.h"
#include "dsp/kernel.h"

/* The analogue response (high s^2 + band s + low) / (s^2 + damping s + 1), with s = 1 at `corner` times
 * the prewarped cutoff. */
typedef struct {
    float high, band, low, damping, corner;
} SvfResponse;

#define SVF_MAX_CUTOFF 0.49F /* of the sample rate */

/* `cutoff` is in cycles per frame. */
static inline void svf_design(const SvfResponse *response, float cutoff, float coefficients[SVF_COEFFICIENTS])
{
    /* tan(x) as a ratio of polynomials, so that one division serves all. */
    float x = PI_F * clamp(cutoff, 1e-5F, SVF_MAX_CUTOFF);
    float square = x * x;
    float above = response->corner * x * (945 + square * (square - 105));
    float below = 945 + square * (15 * square - 420);
    float scale = 1 / (below * below + above * (above + response->damping * below));
    coefficients[SVF_A1] = below * below * scale;
    coefficients[SVF_A2] = above * below * scale;
    coefficients[SVF_A3] = above * above * scale;
    coefficients[SVF_INPUT] = response->high;
    coefficients[SVF_BAND] = response->band - response->high * response->damping;
    coefficients[SVF_LOW] = response->low - response->high;
}

static inline void svf_mix(const float *from, const float *to, float share, float mixed[SVF_COEFFICIENTS])
{
    for (int i = 0; i < SVF_COEFFICIENTS; i++)
        mixed[i] = lerp(from[i], to[i], share);
}

/* Ramps a section to new coefficients; `per_frame` is one over the ramp's length. A new section starts
 * empty and with those coefficients. */
static inline void svf_aim(SvfSection *section, const float coefficients[SVF_COEFFICIENTS], float per_frame,
                           bool is_new)
{
    if (is_new) {
        memset(section, 0, sizeof *section);
        memcpy(section->coefficient, coefficients, sizeof section->coefficient);
    }
    for (int i = 0; i < SVF_COEFFICIENTS; i++)
        section->delta[i] = (coefficients[i] - section->coefficient[i]) * per_frame;
}
