/* The SUBsynth engine. */
#include "import/xiz/effects.h"
#include "import/xiz/import.h"

enum { BANDS = 64 };

static const EnvelopeDefaults sub_pitch = {OF_PITCH, 0.254F, 0, 0.499F, 30, 64, 64, 64, false};
static const EnvelopeDefaults sub_bandwidth = {OF_BANDWIDTH, 0.97F, 0, 0.499F, 100, 64, 64, 64, false};

/* Returns the root of the summed squares over the sum, as they scale by the one and we by the other. */
static float import_bands(Import *import, const XizNode *engine)
{
    const XizNode *harmonics = xiz_block(engine, "HARMONICS");
    int scale = xiz_integer(engine, "harmonic_mag_type", 0, 0, 127), count = 1, width_count = 0;
    float levels[BANDS], widths[BANDS], sum = 0, power = 0;
    for (int i = 0; i < BANDS; i++) {
        const XizNode *harmonic = xiz_block_at(harmonics, "HARMONIC", i);
        float share = xiz_share(harmonic, "mag", !harmonics && i == 0 ? 127 : 0);
        levels[i] =
            scale >= 1 && scale <= 4 && share > 0 ? powf(10, (share - 1) * (float)(scale + 1)) : share;
        widths[i] = share > 0 ? powf(100, xiz_par(harmonic, "relbw", 64) / 64 - 1) : 1;
        count = share > 0 ? i + 1 : count;
        width_count = widths[i] != 1 ? i + 1 : width_count;
        sum += levels[i];
        power += levels[i] * levels[i];
    }
    import_list(import, P_SUB_HARMONICS, levels, count);
    if (width_count > 0)
        import_list(import, P_SUB_WIDTHS, widths, width_count);
    return sqrtf(power) / (sum < 0.001F ? 1 : sum);
}

static void import_amplifier(Import *import, const XizNode *block, float rms)
{
    float db = 0, sensing = -1, pan = xiz_par(block, "panning", 64);
    if (block && !(import->file->version >= 30003 && xiz_real(block, "volume", &db)))
        db = 60 * (xiz_par(block, "volume", 0) / 96 - 1);
    if (import->file->version < 30003 || !xiz_real(block, "velocity_sensing", &sensing) || sensing < 0)
        sensing = block ? 100 * xiz_share(block, "velocity_sensing", 0) : 70;
    import_level(import, db + gain_to_db(2 * rms / 0.1F), pan > 0 ? pan / 127 : -1, floorf(sensing));
    import_number(import, P_SUB_STEREO, xiz_flag(block, "stereo", true));
}

void import_sub(Import *import, const XizNode *engine)
{
    /* The noise that each count of stages lets through, over that of one. */
    static const float noise_shares[MAX_FILTER_STAGES] = {1, 1.0F / 2, 3.0F / 8, 5.0F / 16, 35.0F / 128};
    const XizNode *amplitude = xiz_block(engine, "AMPLITUDE_PARAMETERS"),
                  *pitch = xiz_block(engine, "FREQUENCY_PARAMETERS");
    int stages = xiz_integer(engine, "num_stages", 2, 1, MAX_FILTER_STAGES),
        start = xiz_integer(engine, "start", 1, 0, 2);
    float band_rms = sqrtf(1089 * noise_shares[stages - 1] / ZYN_RATE_HZ);
    import_number(import, P_LAYER_SOURCE, SOURCE_SUB);
    import_amplifier(import, amplitude, band_rms * import_bands(import, engine));
    import_onset(import, USUAL_FADE_IN);
    import_number(import, P_SUB_STAGES, (float)stages);
    import_number(import, P_SUB_START, (float)(const int[]){START_EMPTY, START_RANDOM, START_RINGING}[start]);
    if (start > 0)
        import_number(import, P_SUB_START_LEVEL, gain_to_db(0.1F / band_rms));
    import_number(import, P_SUB_BANDWIDTH,
                  CENTS_PER_OCTAVE * (float)stages * powf(10, 4 * (xiz_share(pitch, "bandwidth", 40) - 1)));
    import_number(import, P_SUB_BANDWIDTH_SCALE, 3 * (1 - xiz_par(pitch, "bandwidth_scale", 64) / 64));
    const float law[] = {(float)xiz_integer(pitch, "overtone_spread_par1", 0, 0, 255),
                         (float)xiz_integer(pitch, "overtone_spread_par2", 0, 0, 255),
                         (float)xiz_integer(pitch, "overtone_spread_par3", 0, 0, 255)};
    import_positions(import, xiz_integer(pitch, "overtone_spread_type", 0, 0, 127), law, true);

    Detune detune = xiz_detune(pitch, xiz_integer(pitch, "detune_type", 1, 0, 127));
    bool is_fixed = xiz_flag(pitch, "fixed_freq", false);
    float cents = detune.coarse_cents + detune.fine_cents;
    Tracking tracking = {import_pitch(import, pitch, is_fixed, cents) + (float)is_fixed,
                         cents / CENTS_PER_OCTAVE};
    import_envelope(import, xiz_block(amplitude, "AMPLITUDE_ENVELOPE"), &usual_amplitude, P_AMP_ENV_ATTACK,
                    tracking);
    if (xiz_flag(pitch, "freq_envelope_enabled", false))
        import_envelope(import, xiz_block(pitch, "FREQUENCY_ENVELOPE"), &sub_pitch, P_PITCH_ENV_ATTACK,
                        tracking);
    if (xiz_flag(pitch, "band_width_envelope_enabled", false))
        import_envelope(import, xiz_block(pitch, "BANDWIDTH_ENVELOPE"), &sub_bandwidth, P_SUB_ENV_ATTACK,
                        tracking);
    const XizNode *filter = xiz_block(engine, "FILTER_PARAMETERS");
    if (!xiz_flag(filter, "enabled", false))
        return;
    import_filter(import, xiz_block(filter, "FILTER"), P_FILTER_TYPE, tracking);
    import_filter_velocity(import, filter, "filter_velocity_sensing_amplitude", "filter_velocity_sensing");
    import_envelope(import, xiz_block(filter, "FILTER_ENVELOPE"), &usual_filter, P_FILTER_ENV_ATTACK,
                    tracking);
}
