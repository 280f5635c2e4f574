#include "filters/formant.h"

#include "filters/response.h"

enum { FORMANT_HZ, FORMANT_DB, FORMANT_Q, FORMANT_COLUMNS };

/* At the filter's default cutoff and Q, the position and the formants' Q are as written. */
#define NEUTRAL_CUTOFF_HZ 2000.0F
#define NEUTRAL_Q 0.707F
#define FAINTEST_GAIN 1e-5F

/* The two vowels that the cutoff lies between, and the share of the second. */
static float find_vowels(const FormantAim *aim, const NumberList *vowels[2])
{
    const NumberList *sequence = aim->lists[FILTER_SEQUENCE];
    float place = aim->params[FILTER_POSITION] - 1 +
                  aim->params[FILTER_STRETCH] * log2f(aim->cutoff_hz / NEUTRAL_CUTOFF_HZ);
    place = wrap_unit(place / (float)sequence->count) * (float)sequence->count;
    for (int i = 0; i < 2; i++)
        vowels[i] =
            aim->lists[FILTER_VOWEL_1 + (int)sequence->values[((int)place + i) % sequence->count] - 1];
    float clearness = aim->params[FILTER_CLEARNESS];
    return 0.5F + atanf(clearness * (2 * wrap_unit(place) - 1)) / (2 * atanf(clearness));
}

/* A formant that only one of the vowels has fades in place; one that neither has fades where it is. */
static void follow(Formant *formant, int index, const NumberList *const vowels[2], float share, float glide)
{
    const float *rows[2];
    float gains[2];
    for (int i = 0; i < 2; i++) {
        rows[i] = FORMANT_COLUMNS * index < list_length(vowels[i])
                      ? vowels[i]->values + FORMANT_COLUMNS * index
                      : NULL;
        gains[i] = rows[i] ? db_to_gain(rows[i][FORMANT_DB]) : 0;
    }
    formant->gain = lerp(formant->gain, lerp(gains[0], gains[1], share), glide);
    const float *from = rows[0] ? rows[0] : rows[1];
    const float *to = rows[1] ? rows[1] : rows[0];
    if (!from)
        return;
    glide = formant->hz == 0 ? 1 : glide;
    formant->hz = lerp(formant->hz, lerp(from[FORMANT_HZ], to[FORMANT_HZ], share), glide);
    formant->q = lerp(formant->q, lerp(from[FORMANT_Q], to[FORMANT_Q], share), glide);
}

static void design(const Formant *formant, int type, int stages, const FormantAim *aim, float *coefficients)
{
    SvfResponse response = filter_response(type, stages, max_of(formant->q * aim->q / NEUTRAL_Q, 0.01F), 0);
    svf_design(&response, formant->hz * aim->frame_s, coefficients);
}

static void aim_formant(Formant *formant, const FormantAim *aim, int stages, int running_stages)
{
    float from[SVF_COEFFICIENTS], to[SVF_COEFFICIENTS], clear[SVF_COEFFICIENTS];
    bool is_blending = aim->from_stages != aim->to_stages;
    design(formant, FILTER_BANDPASS, aim->to_stages, aim, to);
    if (is_blending) {
        design(formant, FILTER_BANDPASS, aim->from_stages, aim, from);
        design(formant, FILTER_OFF, aim->to_stages, aim, clear);
    }
    for (int stage = 0; stage < stages; stage++) {
        float mixed[SVF_COEFFICIENTS];
        memcpy(mixed, to, sizeof mixed);
        if (is_blending)
            svf_mix(stage < aim->from_stages ? from : clear, stage < aim->to_stages ? to : clear, aim->share,
                    mixed);
        if (stage == 0)
            mixed[SVF_BAND] *= formant->gain * aim->wet * db_to_gain(aim->params[FILTER_GAIN]);
        svf_aim(&formant->stages[stage], mixed, aim->per_frame, stage >= running_stages);
    }
}

void formants_aim(FormantBank *bank, const FormantAim *aim, bool is_new)
{
    const NumberList *vowels[2];
    float share = find_vowels(aim, vowels);
    float glide_s = aim->params[FILTER_GLIDE];
    float glide = is_new || glide_s == 0 ? 1 : 1 - fast_exp2(-(float)M_LOG2E * aim->step_s / glide_s);
    int running = is_new ? 0 : bank->count;
    int count =
        (list_length(vowels[0]) > list_length(vowels[1]) ? list_length(vowels[0]) : list_length(vowels[1])) /
        FORMANT_COLUMNS;
    for (int i = count; i < running; i++)
        count = bank->formants[i].gain > FAINTEST_GAIN ? i + 1 : count;

    int stages = aim->from_stages > aim->to_stages ? aim->from_stages : aim->to_stages;
    for (int i = 0; i < count; i++) {
        Formant *formant = &bank->formants[i];
        if (i >= running)
            formant->hz = formant->gain = formant->q = 0;
        follow(formant, i, vowels, share, glide);
        aim_formant(formant, aim, stages, i < running ? bank->stage_count : 0);
    }
    bank->count = count;
    bank->stage_count = stages;
    svf_aim(&bank->dry, (float[SVF_COEFFICIENTS]){[SVF_INPUT] = 1 - aim->wet}, aim->per_frame, is_new);
}
