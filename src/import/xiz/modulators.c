/* Envelopes and LFOs. */
#include "import/xiz/import.h"

enum { MOST_POINTS = 40, CENTRE = 64 };

const EnvelopeDefaults usual_amplitude = {OF_AMPLITUDE, 0, 0.127F, 0.041F, CENTRE, CENTRE, CENTRE, 64, true};
const EnvelopeDefaults usual_pitch = {OF_PITCH, 0.254F, 0, 0.499F, CENTRE, CENTRE, CENTRE, 0, false};
const EnvelopeDefaults usual_filter = {OF_FILTER, 0.127F, 0.97F, 0.499F, CENTRE, CENTRE, CENTRE, 0, true};

typedef struct {
    float points[MOST_POINTS][2]; /* the time, and the level as stored */
    int count, sustain;           /* the sustain point counts from 1 */
} Shape;

static float time_of(const XizNode *block, const char *name, bool is_real, float otherwise)
{
    float time_s = otherwise;
    if (block && !(is_real && xiz_real(block, name, &time_s)) && !is_real)
        time_s = (exp2f(12 * xiz_share(block, name, 0)) - 1) / 100;
    return max_of(time_s, 0);
}

/* Old files stored amplitudes on another scale. */
static float level_of(const Import *import, const XizNode *block, const char *name, int otherwise,
                      EnvelopeUse use)
{
    float level = xiz_par(block, name, otherwise);
    if (use != OF_AMPLITUDE || import->file->version >= 20404)
        return level;
    return roundf(127 * (1 + 0.5F * log10f(0.01F + 0.99F * powf(100, level / 127 - 1))));
}

static Shape free_shape(const Import *import, const XizNode *block, EnvelopeUse use)
{
    Shape shape = {.count = xiz_integer(block, "env_points", 1, 1, MOST_POINTS)};
    int sustain = xiz_integer(block, "env_sustain", 0, 0, 127);
    shape.sustain = sustain > 0 && sustain < shape.count ? sustain + 1 : 0;
    for (int i = 0; i < shape.count; i++) {
        const XizNode *point = xiz_block_at(block, "POINT", i);
        float unused = 0;
        shape.points[i][0] = i > 0 ? time_of(point, "dt", xiz_real(point, "dt", &unused), 0) : 0;
        shape.points[i][1] = level_of(import, point, "val", CENTRE, use);
    }
    return shape;
}

static Shape fixed_shape(const Import *import, const XizNode *block, const EnvelopeDefaults *usual)
{
    float unused = 0;
    bool is_real = xiz_real(block, "A_dt", &unused);
    float attack_s = time_of(block, "A_dt", is_real, usual->attack_s);
    float decay_s = time_of(block, "D_dt", is_real, usual->decay_s);
    float release_s = time_of(block, "R_dt", is_real, usual->release_s);
    float start = xiz_par(block, "A_val", usual->attack), end = xiz_par(block, "R_val", usual->release);
    if (usual->use <= OF_AMOUNT)
        return (Shape){{{0, 0},
                        {attack_s, 127},
                        {decay_s, level_of(import, block, "S_val", 127, usual->use)},
                        {release_s, 0}},
                       4,
                       3};
    if (usual->use == OF_FILTER)
        return (Shape){{{0, start},
                        {attack_s, xiz_par(block, "D_val", usual->decay)},
                        {decay_s, CENTRE},
                        {release_s, end}},
                       4,
                       3};
    return (Shape){{{0, start}, {attack_s, CENTRE}, {release_s, end}}, 3, 2};
}

static float meaning_of(float level, EnvelopeUse use, bool is_linear)
{
    float centred = level / CENTRE - 1;
    if (use <= OF_AMOUNT)
        return is_linear ? level / 127 : max_of(0, (powf(100, level / 127 - 1) - 0.01F) / 0.99F);
    if (use == OF_PITCH)
        return copysignf(100 * (exp2f(6 * fabsf(centred)) - 1), centred);
    return centred * (use == OF_FILTER ? 6.0F : 10.0F);
}

void import_envelope(Import *import, const XizNode *block, const EnvelopeDefaults *defaults, int first,
                     Tracking tracking)
{
    const float shortest_release_s = 0.0001F; /* as 0 would be none at all for an oscillator */
    bool is_free = xiz_flag(block, "free_mode", false), is_linear = xiz_flag(block, "linear_envelope", false);
    bool is_gain = defaults->use <= OF_AMOUNT;
    Shape shape = is_free ? free_shape(import, block, defaults->use) : fixed_shape(import, block, defaults);
    float stretch = xiz_par(block, "env_stretch", defaults->stretch) / 64, depth = 0;
    for (int i = 0; i < shape.count; i++) {
        shape.points[i][0] = min_of(shape.points[i][0] * exp2f(-stretch * tracking.offset), 60);
        shape.points[i][1] = meaning_of(shape.points[i][1], defaults->use, is_linear);
        depth = max_of(depth, fabsf(shape.points[i][1]));
    }
    if (!is_gain && depth == 0)
        return;
    for (int i = 0; i < shape.count && !is_gain; i++)
        shape.points[i][1] /= depth;

    if (is_gain && !is_free) {
        import_number(import, first + ENV_ATTACK, shape.points[1][0]);
        import_number(import, first + ENV_DECAY, shape.points[2][0]);
        import_number(import, first + ENV_SUSTAIN, shape.points[2][1]);
        import_number(import, first + ENV_RELEASE, max_of(shape.points[3][0], shortest_release_s));
    } else {
        import_list(import, first + ENV_POINTS, (float *)shape.points, 2 * shape.count);
        import_number(import, first + ENV_SUSTAIN_POINT, (float)shape.sustain);
    }
    import_number(import, first + ENV_STRETCH, stretch * tracking.per_key);
    import_number(import, first + ENV_FORCED_RELEASE, xiz_flag(block, "forced_release", defaults->is_forced));
    import_number(import, first + ENV_LOOP,
                  shape.sustain > 0 && xiz_flag(block, "repeating_envelope", false));
    import_number(import, first + ENV_PARAM_COUNT,
                  is_gain ? (float)(is_linear ? AMP_CURVE_LINEAR : AMP_CURVE_DB) : depth);
}

static void import_depth(Import *import, int first, float share)
{
    float depth = first == P_FILTER_LFO_RATE ? 4 * share : exp2f(11 * share) - 1;
    if (first == P_AMP_LFO_RATE) {
        float lowest = 1 - 2 * share;
        depth = clamp(-gain_to_db(fabsf(lowest)) / 2, 0.01F, 48);
        import_number(import, P_AMP_LFO_CURVE, lowest < 0 ? TREMOLO_BIPOLAR : TREMOLO_LINEAR);
    }
    import_number(import, first + LFO_DEPTH, depth);
}

/* Its random rate only ever slows a cycle. This is the mean of that factor. */
static float mean_slowing(float octaves)
{
    enum { DRAWS = 16 };
    float sum = 0;
    for (int i = 0; i < DRAWS; i++)
        sum += min_of(1, exp2f(-octaves) + ((float)i + 0.5F) / DRAWS * (exp2f(octaves) - 1));
    return sum / DRAWS;
}

static void import_rate(Import *import, const XizNode *block, int first, float per_cycle, Tracking tracking)
{
    float hz = first == P_PITCH_LFO_RATE ? 3.71F : 6.49F;
    if (xiz_real(block, "freq", &hz) && import->file->version < 30004)
        hz = (exp2f(10 * clamp(hz, 0, 1)) - 1) / 12;
    float stretch = (max_of(xiz_par(block, "stretch", 64), 1) - 64) / 63;
    float slowing = mean_slowing(4 * powf(xiz_share(block, "randomness_frequency", 0), 2));
    import_number(import, first + LFO_RATE,
                  max_of(hz * per_cycle * slowing * exp2f(stretch * tracking.offset), 0.001F));
    import_number(import, first + LFO_STRETCH, stretch * tracking.per_key);
    import_number(import, first + LFO_RANDOM_RATE, -2 * log2f(slowing));
    float above = (float)xiz_integer(block, "numerator", 0, 0, 99),
          below = (float)xiz_integer(block, "denominator", 4, 0, 99);
    if (above > 0 && below > 0)
        import_number(import, first + LFO_SYNC, 4 * above / below / per_cycle);
    if (xiz_flag(block, "bpm", false))
        import_warn(import, block, "an LFO that follows Yoshimi's tempo runs at its stored rate");
}

void import_lfo(Import *import, const XizNode *block, int first, Tracking tracking)
{
    static const float leads[LFO_SHAPES_COUNT] = {[LFO_SINE] = 0.25F, [LFO_SQUARE] = 0.5F};
    float share = xiz_share(block, "intensity", 0);
    if (share == 0)
        return;
    int shape = xiz_integer(block, "lfo_type", 0, 0, LFO_SAMPLE_HOLD);
    import_depth(import, first, share);
    import_rate(import, block, first, shape == LFO_SAMPLE_HOLD ? 2 : 1, tracking);
    import_number(import, first + LFO_SHAPE, (float)shape);
    float start = xiz_par(block, "start_phase", 64);
    int kind = start == 0 ? LFO_AT_RANDOM : LFO_AT_PHASE;
    import_number(import, first + LFO_START,
                  (float)(xiz_flag(block, "continous", false) ? LFO_CONTINUOUS : kind));
    if (start > 0)
        import_number(
            import, first + LFO_PHASE,
            360 * wrap_unit((start - 64) / 127 + leads[shape] - (first == P_PITCH_LFO_RATE ? 0.25F : 0)));
    float delay_s = 4 * xiz_share(block, "delay", 0), fade_in_s = 0, fade_out_s = 10;
    xiz_real(block, "delay", &delay_s);
    xiz_real(block, "fadein", &fade_in_s);
    xiz_real(block, "fadeout", &fade_out_s);
    import_number(import, first + LFO_DELAY, delay_s);
    import_number(import, first + LFO_POISED, delay_s > 0 && fade_in_s <= 0);
    import_number(import, first + LFO_FADE_IN, fade_in_s);
    if (fade_out_s != 10 && import->at.scope == SCOPE_LAYER)
        import_number(import, first + LFO_FADE_OUT, max_of(fade_out_s, 0.001F));
    import_number(import, first + LFO_RANDOM_DEPTH, xiz_share(block, "randomness_amplitude", 0));
    float cutoff = xiz_par(block, "cutoff", 127);
    bool is_smoothed = cutoff < 127 && (shape == LFO_SQUARE || shape == LFO_SAMPLE_HOLD);
    if (shape > LFO_TRIANGLE)
        import_number(import, first + LFO_SMOOTHING,
                      is_smoothed ? min_of(100 / powf(cutoff + 7, 2), 0.15F) : 0.0005F);
}
