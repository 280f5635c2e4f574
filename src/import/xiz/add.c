/* The ADsynth engine. */
#include "import/xiz/import.h"

#define WAVE_DB 10.97F /* their oscillators' RMS over ours */
#define DOUBLE_DB 6.0206F
#define VOICE_OFF_DB (-60)
/* In 3.0.6 this engine draws a random pan from twice the range, which is louder and leans left. We keep the
 * level. */
#define RANDOM_PAN_DB 3.98F

enum { LEVELS_SCATTERED = 1, LEVELS_COMB };

static const Tracking by_key = {1, 0};
static const EnvelopeDefaults voice_amplitude = {OF_AMPLITUDE, 0, 6.978F, 6.978F, 64, 64, 64, 64, true};
static const EnvelopeDefaults voice_pitch = {OF_PITCH, 0.127F, 0, 0.499F, 30, 64, 64, 0, false};
static const EnvelopeDefaults voice_filter = {OF_FILTER, 0.97F, 0.97F, 0.009F, 90, 40, 40, 0, false};
static const EnvelopeDefaults modulator_amount = {OF_AMOUNT, 1.876F, 3.62F, 6.978F, 64, 64, 64, 64, true};
static const EnvelopeDefaults modulator_pitch = {OF_PITCH, 3.62F, 0, 1.876F, 20, 64, 40, 0, false};

typedef struct {
    const XizNode *engine;
    bool is_stereo;
    int detune_type;
    float detune_scale;
} Shared;

static int signal_of(const XizNode *voice)
{
    return SIGNAL_WAVE + xiz_integer(voice, "type", 0, 0, SIGNAL_CONSTANT - SIGNAL_WAVE);
}

/* How much louder than a wave the voice's own signal is there than here. */
static float signal_db(const XizNode *voice, bool is_stereo)
{
    static const float levels[ADD_SIGNALS_COUNT] = {
        [SIGNAL_WHITE] = 4.26F, [SIGNAL_PINK] = -4.12F, [SIGNAL_CONSTANT] = DOUBLE_DB};
    int signal = signal_of(voice);
    float far = max_of(0, 1 - 2 * xiz_share(voice, "unison_stereo_spread", 64));
    bool is_pair = signal != SIGNAL_WAVE && is_stereo && xiz_par(voice, "unison_size", 1) > 1;
    return levels[signal] + (is_pair ? gain_to_db((1 + far * far) / 2) / 2 : 0);
}

static Detune detune_of(const XizNode *block, const Shared *shared)
{
    int type = xiz_integer(block, "detune_type", 0, 0, 127);
    return xiz_detune(block, type > 0 ? type : shared->detune_type);
}

/* A voice may borrow an earlier one's wave. */
static void import_oscillator(Import *import, const Shared *shared, int id, bool is_modulator)
{
    const XizNode *voice = xiz_block_at(shared->engine, "VOICE", id);
    int lender = xiz_integer(voice, is_modulator ? "ext_fm_oscil" : "ext_oscil", -1, -1, id - 1);
    voice = lender >= 0 ? xiz_block_at(shared->engine, "VOICE", lender) : voice;
    const XizNode *wave =
        xiz_block(is_modulator ? xiz_block(xiz_block(voice, "FM_PARAMETERS"), "MODULATOR") : voice, "OSCIL");
    import_wave(import, wave, is_modulator ? P_MODULATOR_WAVE : P_ADD_WAVE);
    float randomness = xiz_par(wave, "rand", 64) / 64 - 1;
    import_number(import, is_modulator ? P_MODULATOR_PHASE_RANDOM : P_ADD_PHASE_RANDOM,
                  min_of(1, randomness < 0 ? -2 * randomness
                                           : (is_modulator ? 0.5F : 0.25F) * randomness * randomness));
    if (!is_modulator && randomness > 0)
        import_number(import, P_ADD_HARMONIC_RANDOM, randomness * randomness);
    /* The wave is brought back to its level, so one harmonic alone cannot vary. */
    int pattern = xiz_integer(wave, "amp_rand_type", 0, 0, 127);
    bool varies_levels = (pattern == LEVELS_SCATTERED || pattern == LEVELS_COMB) && !xiz_is_lone_sine(wave);
    if (!is_modulator && (randomness != 0 || varies_levels) &&
        xiz_par(xiz_block(shared->engine, "AMPLITUDE_PARAMETERS"), "harmonic_randomness_grouping", 0) > 0)
        import_number(import, P_ADD_PHASE_GROUP, (float)(lender >= 0 ? lender : id) + 1);
    if (!varies_levels)
        return;
    float power = powf(15, 2 * xiz_share(wave, "amp_rand_power", 64) - 0.5F);
    import_number(import, is_modulator ? P_MODULATOR_LEVEL_RANDOM : P_ADD_LEVEL_RANDOM,
                  pattern == LEVELS_COMB ? 2 * power : power);
    import_number(import, is_modulator ? P_MODULATOR_LEVEL_COMB : P_ADD_LEVEL_COMB, pattern == LEVELS_COMB);
}

static void import_unison(Import *import, const XizNode *voice, const Shared *shared)
{
    float count = min_of(xiz_par(voice, "unison_size", 1), MAX_UNISON);
    if (count < 2)
        return;
    import_number(import, P_UNISON_COUNT, count);
    import_number(import, P_UNISON_SPREAD,
                  200 * powf(xiz_share(voice, "unison_frequency_spread", 60), 2) * shared->detune_scale);
    import_number(import, P_UNISON_VIBRATO, xiz_share(voice, "unison_vibratto", 64));
    import_number(import, P_UNISON_RATE, powf(16, xiz_share(voice, "unison_vibratto_speed", 64)) / 4);
    import_number(import, P_UNISON_STEREO,
                  shared->is_stereo ? 2 * xiz_share(voice, "unison_stereo_spread", 64) : 0);
    import_number(import, P_UNISON_PHASE_RANDOM, xiz_share(voice, "unison_phase_randomness", 127));
    if (shared->is_stereo && xiz_par(voice, "fm_enabled", 0) != MODULATE_PULSE)
        import_number(import, P_UNISON_INVERT, xiz_par(voice, "unison_invert_phase", 0));
}

/* The two halves of their pulse count as unison copies, for the phase and for the sign. */
static void import_pulse(Import *import, const XizNode *voice, const Shared *shared)
{
    float lag = wrap_unit((64 - xiz_par(voice, "oscil_phase", 64)) / 128);
    bool is_difference = shared->is_stereo && xiz_par(voice, "unison_invert_phase", 0) == 2;
    bool is_random = xiz_par(voice, "unison_phase_randomness", 127) > 32;
    import_number(import, P_MODULATOR_WIDTH,
                  is_random ? 0 : (lag > 0 ? lag : 1) * (is_difference ? 1.0F : -1.0F));
}

/* Whether a voice is moved from the key's pitch, which its modulator then may or may not follow. */
static bool is_detuned(const XizNode *voice, const Shared *shared)
{
    const XizNode *pitch = xiz_block(voice, "FREQUENCY_PARAMETERS");
    Detune own = detune_of(pitch, shared),
           common = detune_of(xiz_block(shared->engine, "FREQUENCY_PARAMETERS"), shared);
    return own.coarse_cents != 0 || own.fine_cents != 0 || common.coarse_cents != 0 ||
           common.fine_cents != 0 || xiz_flag(pitch, "fixed_freq", false) ||
           xiz_par(voice, "unison_size", 1) > 1;
}

static void import_own_modulator(Import *import, const XizNode *voice, const Shared *shared, int id)
{
    const XizNode *block = xiz_block(xiz_block(voice, "FM_PARAMETERS"), "MODULATOR");
    Detune detune = detune_of(block, shared);
    import_oscillator(import, shared, id, true);
    import_number(import, P_MODULATOR_RATIO,
                  exp2f(clamp((detune.coarse_cents + detune.fine_cents) / CENTS_PER_OCTAVE, -20, 20)));
    import_number(import, P_MODULATOR_FIXED, xiz_flag(block, "fixed_freq", false));
    import_number(import, P_MODULATOR_PHASE, (xiz_par(voice, "oscil_fm_phase", 64) - 64) * 360 / 128);
    if (xiz_flag(block, "freq_envelope_enabled", false))
        import_envelope(import, xiz_block(block, "FREQUENCY_ENVELOPE"), &modulator_pitch,
                        P_MODULATOR_PITCH_ATTACK, by_key);
    if (!xiz_flag(block, "detune_from_base_osc", true) && is_detuned(voice, shared))
        import_warn(import, block,
                    "a modulator follows its oscillator's detune, which in Yoshimi it does not");
}

static void import_modulator(Import *import, const XizNode *voice, const Shared *shared, int id)
{
    int type = xiz_integer(voice, "fm_enabled", 0, 0, MODULATE_PULSE);
    if (type == MODULATE_OFF)
        return;
    const XizNode *block = xiz_block(voice, "FM_PARAMETERS");
    int from = xiz_integer(block, "input_voice", -1, -1, id - 1);
    float amount = block ? xiz_share(block, "volume", 0) : 0.7F, percent = -1;
    if (import->file->version >= 30003 && xiz_real(block, "volume", &percent) && percent >= 0)
        amount = min_of(percent / 100, 1);
    import->is_unheard |= amount == 0;
    float damping = xiz_par(block, "volume_damp", 64) / 64, swing = expm1f(14.712806F * amount) / 65536;
    import_number(import, P_MODULATOR_TYPE, (float)type);
    import_number(import, P_MODULATOR_FROM, (float)from + 1);
    import_number(import, P_MODULATOR_KEY_TRACK, type <= MODULATE_RING ? 1 - damping : -damping);
    import_number(import, P_MODULATOR_VELOCITY_CURVE, velocity_curve(xiz_par(block, "velocity_sensing", 64)));
    if (type <= MODULATE_RING)
        import_number(import, P_MODULATOR_MIX, amount);
    else
        import_number(import, P_MODULATOR_INDEX,
                      swing * (type == MODULATE_FREQUENCY ? 22050 / REFERENCE_HZ : PI_F));
    import_number(import, P_MODULATOR_STEADY, type == MODULATE_FREQUENCY);

    /* Their sine peaks at a half, and another voice counts with both its sides. */
    float db = type == MODULATE_RING ? -DOUBLE_DB : 0;
    if (from >= 0)
        db += signal_db(xiz_block_at(shared->engine, "VOICE", from), shared->is_stereo) +
              (shared->is_stereo ? DOUBLE_DB : 0);
    import_number(import, P_MODULATOR_LEVEL, db);
    if (xiz_flag(block, "amp_envelope_enabled", false))
        import_envelope(import, xiz_block(block, "AMPLITUDE_ENVELOPE"), &modulator_amount,
                        P_MODULATOR_ENV_ATTACK, by_key);
    if (type == MODULATE_PULSE)
        import_pulse(import, voice, shared);
    if (from < 0)
        import_own_modulator(import, voice, shared, id);
}

static float voice_db(const Import *import, const XizNode *voice)
{
    const XizNode *block = xiz_block(voice, "AMPLITUDE_PARAMETERS");
    float db = block ? 60 * (xiz_share(block, "volume", 0) - 1) : -12.76F;
    if (import->file->version >= 30003)
        xiz_real(block, "volume", &db);
    return db;
}

/* A voice whose volume is off may still feed a later one. */
static bool is_heard(const Import *import, const Shared *shared, int id)
{
    for (int later = id + 1; later < MAX_OSCILLATORS; later++) {
        const XizNode *voice = xiz_block_at(shared->engine, "VOICE", later);
        if (xiz_flag(voice, "enabled", false) && xiz_par(voice, "fm_enabled", 0) > 0 &&
            xiz_integer(xiz_block(voice, "FM_PARAMETERS"), "input_voice", -1, -1, later - 1) == id)
            return true;
    }
    return voice_db(import, xiz_block_at(shared->engine, "VOICE", id)) != VOICE_OFF_DB;
}

static void import_voice_level(Import *import, const XizNode *voice, const Shared *shared)
{
    const XizNode *block = xiz_block(voice, "AMPLITUDE_PARAMETERS");
    float db = voice_db(import, voice), pan = xiz_par(block, "panning", 64);
    db = db == VOICE_OFF_DB ? -200 : db + WAVE_DB + DOUBLE_DB + signal_db(voice, shared->is_stereo);
    import_level(import, db + (shared->is_stereo && pan == 0 ? RANDOM_PAN_DB : 0),
                 !shared->is_stereo ? 0.5F
                 : pan > 0          ? pan / 128
                                    : -1,
                 xiz_par(block, "velocity_sensing", 127));
    import_number(import, P_ADD_INVERT, xiz_flag(block, "volume_minus", false));
    if (xiz_flag(block, "amp_envelope_enabled", false))
        import_envelope(import, xiz_block(block, "AMPLITUDE_ENVELOPE"), &voice_amplitude, P_AMP_ENV_ATTACK,
                        by_key);
    if (xiz_flag(block, "amp_lfo_enabled", false))
        import_lfo(import, xiz_block(block, "AMPLITUDE_LFO"), P_AMP_LFO_RATE, by_key);
}

static void import_voice_filter(Import *import, const XizNode *block)
{
    import_filter(import, xiz_block(block, "FILTER"), P_FILTER_TYPE, by_key);
    import_filter_velocity(import, block, "velocity_sensing_amplitude", "velocity_sensing");
    if (xiz_flag(block, "filter_envelope_enabled", false))
        import_envelope(import, xiz_block(block, "FILTER_ENVELOPE"), &voice_filter, P_FILTER_ENV_ATTACK,
                        by_key);
    if (xiz_flag(block, "filter_lfo_enabled", false))
        import_lfo(import, xiz_block(block, "FILTER_LFO"), P_FILTER_LFO_RATE, by_key);
}

static void import_voice(Import *import, const Shared *shared, int id)
{
    const XizNode *voice = xiz_block_at(shared->engine, "VOICE", id),
                  *pitch = xiz_block(voice, "FREQUENCY_PARAMETERS");
    import_number_over(import, P_ADD_SIGNAL, (float)signal_of(voice), NAN);
    import_number(import, P_ADD_DELAY, (powf(50, xiz_share(voice, "delay", 0)) - 1) / 10);
    import_number(import, P_ADD_BYPASS, xiz_flag(voice, "filter_bypass", false));
    import_voice_level(import, voice, shared);
    import_unison(import, voice, shared);
    if (xiz_flag(voice, "filter_enabled", false))
        import_voice_filter(import, xiz_block(voice, "FILTER_PARAMETERS"));
    int source = xiz_integer(voice, "input_voice", -1, -1, MAX_OSCILLATORS);
    if (source >= 0 && source < id)
        import_warn(import, voice,
                    "a voice plays its own wave, where in Yoshimi it takes another voice's sound");
    if (import->file->is_yoshimi && signal_of(voice) == SIGNAL_CONSTANT)
        import_warn(import, voice, "Yoshimi's spot noise becomes a constant, as it does in ZynAddSubFX");
    if (signal_of(voice) != SIGNAL_WAVE)
        return;

    import_oscillator(import, shared, id, false);
    import_number(import, P_ADD_PHASE, (xiz_par(voice, "oscil_phase", 64) - 64) * 360 / 128);
    import_number(import, P_ADD_RESONATES, xiz_flag(voice, "resonance", true));
    Detune detune = detune_of(pitch, shared);
    import_pitch(import, pitch, xiz_flag(pitch, "fixed_freq", false),
                 detune.coarse_cents + shared->detune_scale * detune.fine_cents);
    if (xiz_flag(pitch, "freq_envelope_enabled", false))
        import_envelope(import, xiz_block(pitch, "FREQUENCY_ENVELOPE"), &voice_pitch, P_PITCH_ENV_ATTACK,
                        by_key);
    if (xiz_flag(pitch, "freq_lfo_enabled", false))
        import_lfo(import, xiz_block(pitch, "FREQUENCY_LFO"), P_PITCH_LFO_RATE, by_key);
    import_modulator(import, voice, shared, id);
}

static float global_db(const Import *import, const XizNode *block)
{
    float db = 0;
    if (import->file->version >= 30003 && xiz_real(block, "volume", &db))
        return import->file->version >= 30005 ? db : db + 2 * DOUBLE_DB;
    return block ? 2 * DOUBLE_DB + 60 * (xiz_par(block, "volume", 0) / 96 - 1) : 8.29F;
}

void import_add(Import *import, const XizNode *engine)
{
    const XizNode *amplitude = xiz_block(engine, "AMPLITUDE_PARAMETERS"),
                  *pitch = xiz_block(engine, "FREQUENCY_PARAMETERS");
    float widening = xiz_par(pitch, "bandwidth", 64) / 64 - 1, pan = xiz_par(amplitude, "panning", 64);
    Shared shared = {engine, xiz_flag(engine, "stereo", true), xiz_integer(pitch, "detune_type", 1, 0, 127),
                     exp2f(copysignf(5 * powf(fabsf(widening), 1.2F), widening))};
    import_number(import, P_LAYER_SOURCE, SOURCE_ADD);
    import_level(import, global_db(import, amplitude) + (pan == 0 ? RANDOM_PAN_DB : 0),
                 pan > 0 ? pan / 128 : -1, xiz_par(amplitude, "velocity_sensing", 64));
    Detune detune = xiz_detune(pitch, shared.detune_type);
    import_pitch(import, NULL, false, detune.coarse_cents + detune.fine_cents);
    import_shaping(import, engine, by_key);
    const XizNode *resonance = xiz_block(engine, "RESONANCE");
    if (import_resonance(import, resonance, P_ADD_RESONANCE))
        import_number(import, P_ADD_PROTECT_FUNDAMENTAL,
                      xiz_flag(resonance, "protect_fundamental_frequency", false));

    int layer = import->at.index;
    for (int id = 0; id < MAX_OSCILLATORS; id++) {
        import->at = (ParamAddress){SCOPE_OSCILLATOR, .index = layer * MAX_OSCILLATORS + id};
        import->is_unheard = !is_heard(import, &shared, id);
        if (xiz_flag(xiz_block_at(engine, "VOICE", id), "enabled", false))
            import_voice(import, &shared, id);
        else if (id == 0)
            import_number(import, P_ADD_SIGNAL, SIGNAL_OFF);
    }
    import->is_unheard = false;
}
