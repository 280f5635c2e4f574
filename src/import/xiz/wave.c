/* The OSCIL and RESONANCE blocks. */
#include <stdio.h>

#include "import/xiz/curves.h"
#include "import/xiz/import.h"

enum { THEIR_HARMONICS = 511, THEIR_COPIES = 128, USER_WAVE = 127, RESONANCE_POINTS = 256 };

static void import_user_wave(Import *import, const XizNode *block, int first)
{
    float harmonics[THEIR_HARMONICS][2], strongest = 1e-30F;
    for (int i = 0; i < THEIR_HARMONICS; i++) {
        const XizNode *harmonic = xiz_block_at(block, "BF_HARMONIC", i + 1);
        float real = 0, imaginary = 0;
        xiz_real(harmonic, "cos", &real);
        xiz_real(harmonic, "sin", &imaginary);
        harmonics[i][0] = min_of(hypotf(real, imaginary), 1e30F);
        harmonics[i][1] = harmonics[i][0] > 0 ? atan2f(imaginary, real) * 180 / PI_F + 90 : 0;
        strongest = max_of(strongest, harmonics[i][0]);
    }
    int count = 1;
    for (int i = 0; i < THEIR_HARMONICS; i++) {
        harmonics[i][0] /= strongest;
        count = harmonics[i][0] > 1e-5F ? i + 1 : count;
    }
    import_number(import, first + OSC_WAVE, WAVE_CUSTOM);
    import_list(import, first + OSC_CUSTOM_WAVE, (float *)harmonics, 2 * count);
}

/* `first` is the warp's type, which its depth, phase and ratio follow. */
static void import_warp(Import *import, const XizNode *block, const char *name, bool is_of_base, int first)
{
    int type = xiz_integer(block, name, 0, 0, 127);
    if (type == WARP_OFF || type > (is_of_base ? WARP_CHOP : WARP_PULSE))
        return;
    float u[3];
    for (int i = 0; i < 3; i++) {
        char leaf[48];
        snprintf(leaf, sizeof leaf, "%s_par%d", name, i + 1);
        u[i] = xiz_share(block, leaf, i < 2 ? 64 : 32);
    }
    float reach = (is_of_base ? 32.0F : 128.0F) * (type == WARP_PULSE ? 4.0F : 1.0F);
    float phase = is_of_base ? u[1] : 0.5F - u[1], ratio = floorf(powf(32, u[2]) + 1e-4F);
    if (type == WARP_REPEAT)
        ratio = ratio > 1 ? ratio - 1 : -1;
    else if (type == WARP_PULSE)
        ratio = 0.01F + (powf(65536, u[2]) - 1) / 10;
    else if (type == WARP_CHOP)
        ratio = exp2f(127 * (u[0] / 32 + u[1] / 2048));
    import_number(import, first, (float)type);
    import_number(import, first + WARP_ROW_DEPTH, (powf(reach, u[0]) - 1) / (is_of_base ? 10.0F : 100.0F));
    import_number(import, first + WARP_ROW_PHASE, 360 * (type == WARP_CHOP ? u[2] : phase));
    import_number(import, first + WARP_ROW_RATIO, ratio);
}

/* Returns whether it is the sine, which theirs has upside down. */
static bool import_base(Import *import, const XizNode *block, int first)
{
    static const int waves[] = {
        WAVE_SINE,      WAVE_TRAPEZOID,   WAVE_PULSE, WAVE_RAMP,      WAVE_POWER,     WAVE_BELL,
        WAVE_RECTIFIED, WAVE_ARCH,        WAVE_BURST, WAVE_BENT_SINE, WAVE_CHIRP,     WAVE_BENT_HUMP,
        WAVE_CHEBYSHEV, WAVE_SOFT_SQUARE, WAVE_SPIKE, WAVE_ELLIPSE,   WAVE_POWER_SINE};
    int base = xiz_integer(block, "base_function", 0, 0, 127);
    if (base == USER_WAVE) {
        import_user_wave(import, xiz_block(block, "BASE_FUNCTION"), first);
        return false;
    }
    if (base >= (int)(sizeof waves / sizeof *waves)) {
        import_warn(import, block, "base function %d is unknown, and becomes a sine", base);
        return true;
    }
    if (base == 0)
        return true;
    int wave = waves[base];
    float stored = xiz_par(block, "base_function_par", 64),
          shape = stored == 64 ? 0.5F : (stored + 0.5F) / 128;
    if ((wave == WAVE_BENT_SINE && shape < 0.5F) || (wave == WAVE_CHIRP && shape > 0.5F))
        shape = 0.25F + shape / 2;
    if (wave == WAVE_POWER_SINE && import->file->is_yoshimi)
        import_warn(import, block, "base function 16 is ZynAddSubFX's, not Yoshimi's");
    import_number(import, first + OSC_WAVE, (float)wave);
    import_number(import, first + OSC_WAVE_SHAPE, shape);
    import_warp(import, block, "base_function_modulation", true, first + OSC_WARP);
    return false;
}

static void import_copies(Import *import, const XizNode *block, bool is_inverted, int first)
{
    const XizNode *harmonics = xiz_block(block, "HARMONICS");
    int scale = xiz_integer(block, "harmonic_mag_type", 0, 0, 127), count = 1, phase_count = 0;
    float amplitudes[THEIR_COPIES], phases[THEIR_COPIES];
    for (int i = 0; i < THEIR_COPIES; i++) {
        const XizNode *harmonic = xiz_block_at(harmonics, "HARMONIC", i + 1);
        float stored = xiz_par(harmonic, "mag", !harmonics && i == 0 ? 127 : 64) / 64 - 1,
              size = fabsf(stored);
        if (scale >= 1 && scale <= 4 && size > 0)
            size = powf(10, (size - 1) * (float)(scale + 1));
        amplitudes[i] = (stored < 0) != is_inverted ? -size : size;
        phases[i] = size > 0 ? (xiz_par(harmonic, "phase", 64) - 64) * 180 / 64 : 0;
        count = size > 0 ? i + 1 : count;
        phase_count = phases[i] != 0 ? i + 1 : phase_count;
    }
    import_list(import, first + OSC_HARMONICS, amplitudes, count);
    if (phase_count > 0)
        import_list(import, first + OSC_PHASES, phases, phase_count);
}

static double shelved_gain(int type, double k, double r, double q)
{
    double centre = exp2(7 * r), reach = floor(k / 2) + 1;
    const bool is_cut[] = {k + 1 > exp2(10 * r), k + 1 <= centre, fabs(centre - k) > reach,
                           fabs(centre - k) < reach};
    return is_cut[type - 6] ? 1 - q : 1;
}

/* The gain of harmonic k, for the filter's two values. */
static double harmonic_gain(int type, double k, double r, double q)
{
    double p = 1 - r, distance = k + 1 - exp2(7.5 * r);
    double spaced = fabs(q - 64.0 / 127) < 1e-4 ? k : 32 * pow(k / 32, pow(5, 2 * q - 1));
    switch (type) {
    case 1: {
        double gain = pow(1 - 0.99 * p * p * p, k), knee = pow(q, 4) / 2 + 1e-4;
        return gain < knee ? gain * pow(gain / knee, 9) : gain;
    }
    case 2:
        return pow(1 - pow(1 - p * p, k + 1), 2 * q + 0.1);
    case 3:
        p = p < 0.2 ? p / 4 + 0.15 : p;
        return pow(1 - pow(1.001 - 0.999 * p * p, 1 + k * k / 20), pow(25, q));
    case 4:
        return fmax(1e-5, pow(1 + distance * distance / (k + 1), -pow(25, q)));
    case 5:
        return pow(fabs(atan(distance / (1 + k / 10)) / 1.57), 23.4 * q * q + 0.6);
    case 10:
        return pow(cos(M_PI * p * p * spaced / 2), 2);
    case 11:
        return pow(sin(M_PI * p * p * spaced / 2), 2);
    case 12:
        return 1.01 + pow(1 - q, 2) + (1 - pow(1 - q, 2)) * cos(M_PI * fmin(1, k / (64 * pow(r + 0.2, 2))));
    case 13:
        return k == floor(exp2(7.2 * r)) ? exp2(8 * q * q) : 1;
    case 14: {
        double y = k / (64 * (r + 0.05));
        return pow(pow(1 - y * y, 2) + pow(y / (0.5 + q * (1 + 2 * p)), 2), -1.5);
    }
    default:
        return shelved_gain(type, k, r, q);
    }
}

/* The curve ends where the rest is level. */
static void import_harmonic_filter(Import *import, const XizNode *block, int first)
{
    int type = xiz_integer(block, "filter_type", 0, 0, 127);
    if (type > 14)
        import_warn(import, block, "harmonic filter %d is unknown, and is left out", type);
    if (type == 0 || type > 14)
        return;
    double r = xiz_par(block, "filter_par1", 64) / 128, q = xiz_share(block, "filter_par2", 64);
    float db[THEIR_HARMONICS], highest = -1e4F;
    for (int k = 1; k <= THEIR_HARMONICS; k++) {
        db[k - 1] = (float)(20 * log10(fmax(harmonic_gain(type, k, r, q), 1e-300)));
        highest = max_of(highest, db[k - 1]);
    }
    for (int i = 0; i < THEIR_HARMONICS; i++)
        db[i] = roundf(10 * max_of(db[i] - min_of(highest + 60, 0), -200)) / 10;
    int count = THEIR_HARMONICS;
    while (count > 1 && fabsf(db[count - 2] - db[THEIR_HARMONICS - 1]) < 0.25F)
        count--;
    import_number(import, first + OSC_HARMONIC_FILTER, HARMONIC_DRAWN);
    import_list(import, first + OSC_HARMONIC_CURVE, db, count);
    import_number(import, first + OSC_FILTER_FIRST, xiz_par(block, "filter_before_wave_shaping", 0) > 0);
}

static void import_adaptation(Import *import, const XizNode *block, int first)
{
    int type = xiz_integer(block, "adaptive_harmonics", 0, 0, 8);
    if (type == 0)
        return;
    float base = (float)xiz_integer(block, "adaptive_harmonics_base_frequency", 128, 0, 255);
    import_number(import, first + OSC_RESAMPLE, RESAMPLE_LINEAR);
    import_number(import, first + OSC_BASE_FREQUENCY, 30 * powf(10, base / 128));
    import_number(import, first + OSC_RESAMPLE_AMOUNT,
                  (float)(xiz_integer(block, "adaptive_harmonics_power", 100, 0, 200) + 1) / 101);
    if (type == 1)
        return;
    int factor = type > 2 ? (type + 1) / 2 : 2;
    import_number(import, first + OSC_MULTIPLES,
                  type == 2       ? MULTIPLES_ODD
                  : type % 2 == 1 ? MULTIPLES_KEEP
                                  : MULTIPLES_COPY);
    import_number(import, first + OSC_MULTIPLES_OF, (float)factor);
    import_number(import, first + OSC_MULTIPLES_AMOUNT,
                  1 - powf(1 - (float)xiz_integer(block, "adaptive_harmonics_par", 50, 0, 100) / 100, 1.5F));
}

bool xiz_is_lone_sine(const XizNode *block)
{
    int count = 0;
    for (int i = 0; i < THEIR_COPIES; i++)
        count += xiz_par(xiz_block_at(xiz_block(block, "HARMONICS"), "HARMONIC", i + 1), "mag", 64) != 64;
    return count <= 1 && xiz_par(block, "base_function", 0) + xiz_par(block, "wave_shaping_function", 0) +
                                 xiz_par(block, "modulation", 0) + xiz_par(block, "adaptive_harmonics", 0) ==
                             0;
}

void import_wave(Import *import, const XizNode *block, int first)
{
    import_copies(import, block, import_base(import, block, first), first);
    int shaper = xiz_integer(block, "wave_shaping_function", 0, 0, SHAPER_QUADRATIC);
    if (shaper != SHAPER_OFF) {
        import_number(import, first + OSC_SHAPER, (float)shaper);
        import_number(
            import, first + OSC_SHAPER_DRIVE,
            max_of(gain_to_db(zyn_shaper(shaper, xiz_share(block, "wave_shaping", 64)).drive), -80));
    }
    import_harmonic_filter(import, block, first);
    import_warp(import, block, "modulation", false, first + OSC_MODULATION);

    int adjustment = xiz_integer(block, "spectrum_adjust_type", 0, 0, ADJUST_LIMIT);
    float amount = xiz_share(block, "spectrum_adjust_par", 64);
    import_number(import, first + OSC_ADJUST, (float)adjustment);
    if (adjustment == ADJUST_POWER)
        import_number(import, first + OSC_ADJUST_POWER, powf(amount <= 0.5F ? 5 : 8, 1 - 2 * amount));
    else if (adjustment != ADJUST_OFF)
        import_number(import, first + OSC_ADJUST_LEVEL, -60 * amount);
    int shift = xiz_integer(block, "harmonic_shift", 0, -64, 64);
    import_number(import, first + OSC_SHIFT, (float)-shift);
    import_number(import, first + OSC_SHIFT_FIRST,
                  shift != 0 && xiz_flag(block, "harmonic_shift_first", false));
    import_adaptation(import, block, first);
}

/* Points on a straight line between their neighbours are left out. */
bool import_resonance(Import *import, const XizNode *block, int first)
{
    if (!xiz_flag(block, "enabled", false))
        return false;
    float centre_hz = 100 * powf(100, xiz_share(block, "center_freq", 64));
    float octaves = 0.25F + 10 * xiz_share(block, "octaves_freq", 64),
          db_per_step = xiz_share(block, "max_db", 20);
    float values[RESONANCE_POINTS], points[RESONANCE_POINTS][2], highest = 1;
    for (int i = 0; i < RESONANCE_POINTS; i++) {
        values[i] = xiz_par(xiz_block_at(block, "RESPOINT", i), "val", 64);
        highest = max_of(highest, values[i]);
    }
    int count = 0;
    for (int i = 0; i < RESONANCE_POINTS; i++) {
        if (i > 0 && i < RESONANCE_POINTS - 1 && values[i - 1] + values[i + 1] == 2 * values[i])
            continue;
        points[count][0] = centre_hz * exp2f(octaves * ((float)i / RESONANCE_POINTS - 0.5F));
        points[count++][1] = db_per_step * (values[i] - highest);
    }
    import_list(import, first, (float *)points, 2 * count);
    return true;
}
