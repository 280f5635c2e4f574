/* The PADsynth engine. */
#include "base/memory.h"
#include "import/xiz/import.h"
#include "tables/profile.h"

enum { THEIR_PROFILE_STEPS = 512, MOST_TABLES = 64 };

#define TABLE_DB (-0.206F) /* their tables' RMS over ours */

/* The share of the profile's span that their bandwidth refers to. */
static float effective_width(const LayerValues *values)
{
    enum { FINER = 16 }; /* The sum can hang on a narrow peak, so it is sampled just as theirs is. */
    float steps[THEIR_PROFILE_STEPS] = {0}, highest = 1e-10F, sum = 0;
    for (int i = 0; i < FINER * THEIR_PROFILE_STEPS; i++) {
        steps[i / FINER] +=
            profile_at(values->numbers, 2.0F * (float)i / (FINER * THEIR_PROFILE_STEPS) - 1, 1);
        highest = max_of(highest, steps[i / FINER]);
    }
    int edge = 0;
    for (; edge < THEIR_PROFILE_STEPS / 2 - 2; edge++) {
        sum += powf(steps[edge] / highest, 2) + powf(steps[THEIR_PROFILE_STEPS - 1 - edge] / highest, 2);
        if (sum >= 4)
            break;
    }
    return 1 - 2 * (float)edge / THEIR_PROFILE_STEPS;
}

static void import_profile(Import *import, const XizNode *block)
{
    static const int rows[] = {P_PAD_PROFILE,          P_PAD_PROFILE_SHAPE,       P_PAD_PROFILE_SPAN,
                               P_PAD_PROFILE_WIDTH,    P_PAD_PROFILE_HALF,        P_PAD_PROFILE_REPEATS,
                               P_PAD_PROFILE_WOBBLE,   P_PAD_PROFILE_WOBBLE_RATE, P_PAD_WINDOW,
                               P_PAD_WINDOW_SHARPNESS, P_PAD_WINDOW_MODE,         P_PAD_WINDOW_AMOUNT};
    LayerValues values = {0};
    float *numbers = values.numbers;
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        numbers[rows[i]] = param_scopes[SCOPE_LAYER].specs[rows[i]].initial;
    numbers[P_PAD_PROFILE] = (float)xiz_integer(block, "base_type", 0, 0, PROFILE_EXPONENTIAL);
    numbers[P_PAD_PROFILE_SPAN] = 1;
    numbers[P_PAD_PROFILE_SHAPE] = powf(4096, 1 - xiz_share(block, "base_par1", 80)) /
                                   (numbers[P_PAD_PROFILE] == PROFILE_SQUARE ? -logf(0.4F) : 1);
    numbers[P_PAD_PROFILE_WIDTH] = powf((xiz_par(block, "width", 127) + 22) / 150, 2);
    numbers[P_PAD_PROFILE_HALF] = (float)xiz_integer(block, "one_half", 0, 0, HALF_LOWER);
    numbers[P_PAD_PROFILE_REPEATS] = floorf(powf(32, xiz_share(block, "frequency_multiplier", 0)) + 1e-4F);
    float wobble = 5 * powf(xiz_share(block, "modulator_par1", 0), 4);
    if (wobble > 0) {
        numbers[P_PAD_PROFILE_WOBBLE_RATE] =
            floorf(powf(32, xiz_share(block, "modulator_frequency", 30)) + 1e-4F);
        numbers[P_PAD_PROFILE_WOBBLE] = wobble / sqrtf(numbers[P_PAD_PROFILE_WOBBLE_RATE]);
    }
    numbers[P_PAD_WINDOW] = (float)xiz_integer(block, "amplitude_multiplier_type", 0, 0, WINDOW_FLAT);
    if (numbers[P_PAD_WINDOW] != WINDOW_OFF) {
        numbers[P_PAD_WINDOW_SHARPNESS] =
            powf(1024, powf(xiz_share(block, "amplitude_multiplier_par1", 80), 2)) - 0.999F;
        numbers[P_PAD_WINDOW_MODE] =
            (float)xiz_integer(block, "amplitude_multiplier_mode", 0, 0, WINDOW_MODE_DIVIDE_INTO);
        numbers[P_PAD_WINDOW_AMOUNT] = 0.001F + 0.998F * xiz_share(block, "amplitude_multiplier_par2", 64);
    }
    float width = xiz_flag(block, "autoscale", true) ? effective_width(&values) : 0.5F;
    numbers[P_PAD_PROFILE_SPAN] = 1 / width;
    numbers[P_PAD_PROFILE_SHAPE] *= width * width;
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        import_number(import, rows[i], numbers[rows[i]]);
}

/* Where the spectrum depends on the pitch, it is the pitches of their tables that count. */
static void import_anchors(Import *import, const XizNode *block)
{
    int note = xiz_integer(block, "basenote", 4, 0, 16), octave = note / 2;
    int octaves = xiz_integer(block, "octaves", 3, 0, 16) + 1,
        each = xiz_integer(block, "samples_per_octave", 2, 0, 6);
    int count = clamp_int(each == 0 ? octaves / 2 + 1 : octaves * (each > 4 ? 12 : each), 1, MOST_TABLES);
    float anchors[MOST_TABLES], centre_hz = ldexpf(note % 2 == 1 ? 98.109F : 65.406F, octave);
    for (int i = 0; i < count; i++)
        anchors[i] = centre_hz * exp2f((float)octaves * ((float)i - (float)(count - 1) / 2) / (float)count);
    import_list(import, P_PAD_ANCHORS, anchors, count);
    import_number(import, P_PAD_ANCHORS_KEPT, SWITCH_ON);
}

/* Yoshimi saves the block whether or not it is in use. */
static bool walks(const XizNode *block)
{
    return xiz_par(block, "rand_detune", 0) + xiz_par(block, "rand_bandwidth", 0) +
               xiz_par(block, "rand_filter_freq", 0) + xiz_par(block, "rand_profile_width", 0) +
               xiz_par(block, "rand_profile_stretch", 0) >
           0;
}

void import_pad(Import *import, const XizNode *engine)
{
    static const float scales[] = {1, 0, 0.25F, 0.5F, 0.75F, 1.5F, 2, -0.5F};
    int mode = xiz_integer(engine, "mode", 0, 0, MODE_CONTINUOUS);
    import_number(import, P_PAD_MODE, (float)mode);
    import_number(import, P_PAD_STEREO, xiz_flag(engine, "stereo", true));
    if (mode == MODE_SPREAD) {
        import_number(
            import, P_PAD_BANDWIDTH,
            0.25F * powf(10, 4 * powf((float)xiz_integer(engine, "bandwidth", 500, 0, 1000) / 1000, 1.1F)));
        import_number(import, P_PAD_BANDWIDTH_SCALE, scales[xiz_integer(engine, "bandwidth_scale", 0, 0, 7)]);
        import_number(import, P_PAD_NORMALIZE, NORMALIZE_AVERAGED);
        import_profile(import, xiz_block(engine, "HARMONIC_PROFILE"));
    }
    const XizNode *quality = xiz_block(engine, "SAMPLE_QUALITY"),
                  *places = xiz_block(engine, "HARMONIC_POSITION");
    import_number(import, P_PAD_TABLE_SIZE, ldexpf(1, 14 + xiz_integer(quality, "samplesize", 3, 0, 6)));
    const float law[] = {(float)xiz_integer(places, "parameter1", 0, 0, 255),
                         (float)xiz_integer(places, "parameter2", 0, 0, 255),
                         (float)xiz_integer(places, "parameter3", 0, 0, 255)};
    import_positions(import, xiz_integer(places, "type", 0, 0, 127), law, false);
    const XizNode *wave = xiz_block(engine, "OSCIL");
    import_wave(import, wave, P_PAD_WAVE);

    if (walks(xiz_block(engine, "RANDOM_WALK")))
        import_warn(import, engine, "Yoshimi's random walk is left out");

    const XizNode *amplitude = xiz_block(engine, "AMPLITUDE_PARAMETERS"),
                  *pitch = xiz_block(engine, "FREQUENCY_PARAMETERS");
    float pan = xiz_par(amplitude, "panning", 64);
    import_level(import, TABLE_DB + 12.04F + 60 * (xiz_par(amplitude, "volume", 90) / 96 - 1),
                 pan > 0 ? pan / 128 : -1, xiz_par(amplitude, "velocity_sensing", 64));
    Detune detune = xiz_detune(pitch, xiz_integer(pitch, "detune_type", 1, 0, 127));
    float key_track = import_pitch(import, pitch, xiz_par(pitch, "fixed_freq", 0) > 0,
                                   detune.coarse_cents + detune.fine_cents);
    if (import_resonance(import, xiz_block(engine, "RESONANCE"), P_PAD_RESONANCE) ||
        xiz_par(wave, "adaptive_harmonics", 0) > 0)
        import_anchors(import, quality);
    import_shaping(import, engine, (Tracking){key_track, 0});
}
