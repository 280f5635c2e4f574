/* What the three engines store alike: pitch, level, pan, punch and the places of partials. */
#include "import/xiz/effects.h"
#include "import/xiz/import.h"

Detune xiz_detune(const XizNode *block, int type)
{
    int coarse = xiz_integer(block, "coarse_detune", 0, 0, 16383);
    int octaves = coarse / 1024 - (coarse / 1024 >= 8 ? 16 : 0),
        steps = coarse % 1024 - (coarse % 1024 > 512 ? 1024 : 0);
    float fine = (float)(xiz_integer(block, "detune", 8192, 0, 16383) - 8192) / 8192, size = fabsf(fine);
    const float step_cents[] = {50, 10, 100, 701.955F};
    const float fine_cents[] = {35 * size, 10 * size, (powf(1000, size) - 1) / 10,
                                1200 * (powf(4096, size) - 1) / 4095};
    int row = type >= 2 && type <= 4 ? type - 1 : 0;
    return (Detune){CENTS_PER_OCTAVE * (float)octaves + step_cents[row] * (float)steps,
                    copysignf(fine_cents[row], fine)};
}

float import_pitch(Import *import, const XizNode *block, bool is_fixed, float cents)
{
    float temper = xiz_par(block, "fixed_freq_et", 0), key_track = 1;
    if (is_fixed)
        key_track = temper == 0 ? 0 : (exp2f((temper - 1) / 63) - 1) * (temper <= 64 ? 1 : log2f(3));
    float semitones = clamp(roundf(cents / 100), -96, 96), offset = xiz_par(block, "offset_hz", 64) / 64 - 1;
    import_number(import, P_PITCH_COARSE, semitones);
    import_number(import, P_PITCH_FINE, cents - 100 * semitones);
    import_number(import, P_PITCH_KEY_TRACK, key_track);
    import_number(import, P_PITCH_BEND, (xiz_par(block, "bend_adjust", 88) - 64) / 24);
    import_number(import, P_PITCH_OFFSET, copysignf(15 * powf(fabsf(offset), 1.5F), offset));
    return key_track;
}

/* Their law of panning is linear, and ours keeps the power. */
void import_level(Import *import, float db, float pan, float sensing)
{
    float left = pan * pan, right = (1 - pan) * (1 - pan);
    bool is_mirrored = import->file->is_yoshimi && import->file->version == 0; /* Yoshimi's own files */
    if (pan < 0)
        import_number(import, P_AMP_RANDOM_PAN, 1);
    else
        import_number(import, P_AMP_PAN, (is_mirrored ? left - right : right - left) / (left + right));
    import_number(import, P_AMP_VOLUME,
                  max_of(db + gain_to_db(pan < 0 ? 1.0F / 3 : (left + right) / 2) / 2, -90));
    float curve = velocity_curve(sensing);
    import_number(import, P_AMP_VELOCITY, curve > 0);
    if (curve > 0)
        import_number(import, P_AMP_VELOCITY_CURVE, curve);
}

/* Their fade-in shortens a little as the note gets brighter. This is that of a low one. */
void import_onset(Import *import, float adjustment)
{
    float frames = floorf(powf(adjustment / USUAL_FADE_IN, 2) * 31 / 3);
    import_number(import, P_LAYER_ENVELOPE_STEP, ZYN_BLOCK_S);
    import_number(import, P_LAYER_FADE_IN, min_of(frames / ZYN_RATE_HZ, ZYN_BLOCK_S));
}

void import_punch(Import *import, const XizNode *block)
{
    float strength = xiz_share(block, "punch_strength", 0);
    if (strength == 0)
        return;
    import_number(import, P_PUNCH_LEVEL, 30 * strength);
    import_number(import, P_PUNCH_TIME, 1e-4F * powf(1000, xiz_share(block, "punch_time", 60)));
    import_number(import, P_PUNCH_STRETCH, xiz_par(block, "punch_stretch", 64) / 64);
    import_number(import, P_PUNCH_VELOCITY_CURVE,
                  velocity_curve(xiz_par(block, "punch_velocity_sensing", 72)));
}

void import_positions(Import *import, int type, const float values[3], bool is_of_sub)
{
    float s = values[0] / 255, b = values[1] / 255, a = powf(1000, s - 1),
          threshold = floorf(100 * b * b) + 1;
    const float laws[][3] = {{LAW_BEND, 8 * a, threshold},
                             {LAW_BEND, -0.9F * a, threshold},
                             {LAW_COMPRESS, 100 * a, 1 - 0.8F * b},
                             {LAW_EXPAND, a, 1 + 3 * b},
                             {LAW_WAVE, 2 * sqrtf(a), 0.999F * b * b},
                             {LAW_CURVE, is_of_sub ? s : a, 4 * b * b + 0.1F},
                             {LAW_OFFSET, s, 1}};
    if (type < 1 || type > 7)
        return;
    const float *law = laws[type - 1];
    import_number(import, is_of_sub ? P_SUB_POSITIONS : P_PAD_POSITIONS, law[0]);
    import_number(import, is_of_sub ? P_SUB_POSITION_AMOUNT : P_PAD_POSITION_AMOUNT, law[1]);
    import_number(import, is_of_sub ? P_SUB_POSITION_SHAPE : P_PAD_POSITION_SHAPE, law[2]);
    import_number(import, is_of_sub ? P_SUB_POSITION_SNAP : P_PAD_POSITION_SNAP, values[2] / 255);
}

void import_shaping(Import *import, const XizNode *engine, Tracking tracking)
{
    const XizNode *amplitude = xiz_block(engine, "AMPLITUDE_PARAMETERS");
    const XizNode *pitch = xiz_block(engine, "FREQUENCY_PARAMETERS");
    const XizNode *filter = xiz_block(engine, "FILTER_PARAMETERS");

    import_onset(import, xiz_par(amplitude, "fadein_adjustment", USUAL_FADE_IN));
    import_punch(import, amplitude);
    import_envelope(import, xiz_block(amplitude, "AMPLITUDE_ENVELOPE"), &usual_amplitude, P_AMP_ENV_ATTACK,
                    tracking);
    import_lfo(import, xiz_block(amplitude, "AMPLITUDE_LFO"), P_AMP_LFO_RATE, tracking);
    import_envelope(import, xiz_block(pitch, "FREQUENCY_ENVELOPE"), &usual_pitch, P_PITCH_ENV_ATTACK,
                    tracking);
    import_lfo(import, xiz_block(pitch, "FREQUENCY_LFO"), P_PITCH_LFO_RATE, tracking);
    import_filter(import, xiz_block(filter, "FILTER"), P_FILTER_TYPE, tracking);
    import_filter_velocity(import, filter, "velocity_sensing_amplitude", "velocity_sensing");
    import_envelope(import, xiz_block(filter, "FILTER_ENVELOPE"), &usual_filter, P_FILTER_ENV_ATTACK,
                    tracking);
    import_lfo(import, xiz_block(filter, "FILTER_LFO"), P_FILTER_LFO_RATE, tracking);
}
