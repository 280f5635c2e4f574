/* Filters of every category. */
#include "base/memory.h"
#include "import/xiz/curves.h"
#include "import/xiz/effects.h"
#include "import/xiz/import.h"

enum { ANALOGUE, FORMANT, STATE_VARIABLE, LADDER, COMB };
enum { FIRST_OF_TWO_POLES = 2 }; /* of the analogue types */

#define LAG_S 0.00935F
#define STATE_VARIABLE_START_HZ 1000.0F

typedef struct {
    ZynFilter response;
    int stages;
    float hz, ceiling_hz, tracking, start_hz;
} Design;

static Design read_design(const Import *import, const XizNode *block)
{
    Design design = {{.q = 10}, xiz_integer(block, "stages", 0, 0, MAX_FILTER_STAGES - 1) + 1, 1000, 40000, 0,
                     0};
    ZynFilter *response = &design.response;
    if (!block) {
        bool is_effect = import->at.scope == SCOPE_EFFECT;
        design.hz = is_effect ? 1000 : 30300;
        response->q = is_effect ? 4.88F : import->at.scope == SCOPE_OSCILLATOR ? 3.77F : 1.084F;
    } else if (xiz_real(block, "basefreq", &design.hz) || import->file->version >= 30002) {
        xiz_real(block, "baseq", &response->q);
        xiz_real(block, "gain", &response->gain_db);
        xiz_real(block, "freq_tracking", &design.tracking);
        design.tracking /= 100;
    } else {
        design.hz = 1000 * exp2f(5 * (xiz_par(block, "freq", 0) / 64 - 1));
        response->q = powf(1000, powf(xiz_share(block, "q", 0), 2)) - 0.9F;
        response->gain_db = 30 * (xiz_par(block, "gain", 0) / 64 - 1);
        design.tracking = xiz_par(block, "freq_track", 0) / 64 - 1;
    }
    response->q = clamp(response->q, 0.01F, 1e4F);
    design.hz = clamp(design.hz, 1, 1e5F);
    return design;
}

/* Where the poles of its Chamberlin filter lie, for a coefficient and a damping. */
static float chamberlin_hz(float f, float damping)
{
    return atanf(f / sqrtf(4 - f * f - 2 * f * damping)) * ZYN_RATE_HZ / PI_F;
}

static void design_state_variable(Design *design, int type)
{
    static const int types[] = {FILTER_LOWPASS, FILTER_HIGHPASS, FILTER_BANDPASS, FILTER_NOTCH};
    ZynFilter *response = &design->response;
    float whole = 1 - atanf(sqrtf(response->q)) * 2 / PI_F, damping = powf(whole, 1 / (float)design->stages);
    response->type = types[type < 4 ? type : 0];
    response->q = 1 / whole;
    response->gain_db = min_of(response->gain_db, response->gain_db / 2) +
                        gain_to_db(whole) / (response->type == FILTER_BANDPASS ? -2.0F : 2.0F);
    float f = 4 * design->hz / ZYN_RATE_HZ;
    design->hz = chamberlin_hz(min_of(f, 1), damping) * max_of(f, 1);
    design->start_hz = chamberlin_hz(4 * STATE_VARIABLE_START_HZ / ZYN_RATE_HZ, damping);
    /* Its corner stops rising, but by then a damped low-pass is all but flat. */
    if (response->type != FILTER_LOWPASS || damping < 0.5F)
        design->ceiling_hz = chamberlin_hz(1, damping);
}

static void import_vowel(Import *import, const XizNode *block, int vowel, const Design *design, int first)
{
    float centre_hz = 100 * powf(100, xiz_share(block, "center_freq", 64));
    float octaves = 0.25F + 10 * xiz_share(block, "octaves_freq", 64);
    int count = xiz_integer(block, "num_formants", 3, 0, MAX_FORMANTS);
    float formants[MAX_FORMANTS][3];
    for (int i = 0; i < count; i++) {
        const XizNode *formant = xiz_block_at(xiz_block_at(block, "VOWEL", vowel), "FORMANT", i);
        float q = powf(25, (xiz_par(formant, "q", 64) - 32) / 64) * design->response.q;
        formants[i][0] = centre_hz * exp2f(octaves * (xiz_share(formant, "freq", 64) - 0.5F));
        formants[i][1] =
            zyn_analogue_filter(4, design->stages, q, 80 * (xiz_share(formant, "amp", 127) - 1)).gain_db;
        formants[i][2] = q;
    }
    import_list(import, first + FILTER_VOWEL_1 + vowel, (float *)formants, 3 * count);
}

static void import_formants(Import *import, const XizNode *block, Design *design, int first)
{
    enum { LONGEST_SEQUENCE = 8 };
    int size = xiz_integer(block, "sequence_size", 3, 1, LONGEST_SEQUENCE);
    float sequence[LONGEST_SEQUENCE];
    unsigned used = 0;
    for (int i = 0; i < size; i++) {
        int vowel = xiz_integer(xiz_block_at(block, "SEQUENCE_POS", i), "vowel_id", i % FILTER_VOWELS, 0,
                                FILTER_VOWELS - 1);
        if (!(used >> vowel & 1))
            import_vowel(import, block, vowel, design, first);
        used |= 1U << vowel;
        sequence[i] = (float)vowel + 1;
    }
    import_list(import, first + FILTER_SEQUENCE, sequence, size);
    float cycles = powf(10, (32 - xiz_par(block, "sequence_stretch", 40)) / 48);
    cycles = xiz_flag(block, "sequence_reversed", false) ? -cycles : cycles;
    import_number(import, first + FILTER_STRETCH, cycles * (float)size);
    import_number(import, first + FILTER_POSITION,
                  wrap_unit(cycles) * (float)size); /* Ours counts from an octave higher. */
    import_number(import, first + FILTER_CLEARNESS,
                  powf(10, (xiz_par(block, "vowel_clearness", 64) - 32) / 48));
    import_number(import, first + FILTER_GLIDE,
                  min_of(ZYN_BLOCK_S / powf(1 - xiz_par(block, "formant_slowness", 64) / 128, 3), 10));
    design->response = (ZynFilter){FILTER_FORMANT, 0.707F, design->response.gain_db};
}

void import_filter(Import *import, const XizNode *block, int first, Tracking tracking)
{
    static const int ladder_types[] = {FILTER_HIGHPASS, FILTER_BANDPASS, FILTER_LOWPASS};
    bool is_effect = import->at.scope == SCOPE_EFFECT;
    Design design = read_design(import, block);
    ZynFilter *response = &design.response;
    int category = xiz_integer(block, "category", ANALOGUE, 0, COMB);
    int type = xiz_integer(block, "type", is_effect && !block ? 0 : 2, 0, 8);
    if (category == ANALOGUE) {
        *response = zyn_analogue_filter(type, design.stages, response->q, response->gain_db);
        design.ceiling_hz = 20000;
    } else if (category == FORMANT) {
        import_formants(import, xiz_block(block, "FORMANT_FILTER"), &design, first);
    } else if (category == STATE_VARIABLE) {
        design_state_variable(&design, type);
    } else if (category == LADDER) {
        import_warn(import, block, "the ladder filter becomes two plain stages, with no saturation");
        *response =
            (ZynFilter){ladder_types[type < 2 ? type : 2], 0.4F + cbrtf(response->q), response->gain_db};
        design.stages = 2;
    } else {
        import_warn(import, block, "the comb filter is left out");
        response->type = FILTER_OFF;
    }
    /* An effect's defaults depend on its type, so all of its values are written. */
    const struct {
        int row;
        float number;
    } values[] = {{FILTER_TYPE, (float)response->type},
                  {FILTER_CUTOFF, design.hz * exp2f(design.tracking * tracking.offset)},
                  {FILTER_Q, response->q},
                  {FILTER_GAIN, response->gain_db},
                  {FILTER_STAGES, (float)design.stages}};
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        int item = first + values[i].row;
        import_number_over(import, item, values[i].number,
                           is_effect ? NAN : param_spec(param_beside(import->at, item))->initial);
    }
    if (is_effect)
        return;
    import_number(import, P_FILTER_KEY_TRACK, design.tracking * tracking.per_key);
    import_number(import, P_FILTER_CEILING, design.ceiling_hz);
    import_number(import, P_FILTER_LAG, category == ANALOGUE || category == STATE_VARIABLE ? LAG_S : 0);
    import_number(import, P_FILTER_LAG_FROM, design.start_hz);
    import_number(import, P_FILTER_SURGE, category == ANALOGUE && type >= FIRST_OF_TWO_POLES);
}

void import_filter_velocity(Import *import, const XizNode *block, const char *amount, const char *sensing)
{
    float octaves = 6 * xiz_share(block, amount, 0);
    import_number(import, P_FILTER_VELOCITY, octaves);
    if (octaves > 0)
        import_number(import, P_FILTER_VELOCITY_CURVE, velocity_curve(xiz_par(block, sensing, 64)));
}
