#include "capture/patch.h"

#include <stdarg.h>
#include <stdio.h>

#include "capture/level.h"
#include "capture/units.h"
#include "params/path.h"

#define TABLE_FRAMES 131072
#define PLAYED_VELOCITY (100.0 / 127)
#define STEADIEST_CENTS 0.1

enum { FORMANT_ZONES = 4, ANCHOR_OCTAVES = 7, MOST_NUMBERS = 2 * MOST_TONES };

typedef struct {
    const Analysis *analysis;
    bool keeps_formants;
    Settings *patch;
    Fault *fault;
    bool ok;
    char folder[32];
    int routes, macros;
    float ratios[MOST_NUMBERS], amplitudes[MOST_NUMBERS];
    int count;
} Draft;

static void enter(Draft *draft, const char *scope, int number)
{
    snprintf(draft->folder, sizeof draft->folder, number > 0 ? "%s/%d/" : "%s", scope, number);
}

static bool find(Draft *draft, const char *key, ParamAddress *address)
{
    char path[sizeof(ParamPath)];
    snprintf(path, sizeof path, "%s%s", draft->folder, key);
    draft->ok = draft->ok && path_parse(path, address, draft->fault) &&
                (settings_reserve(draft->patch) || refuse(draft->fault, "out of memory"));
    return draft->ok;
}

static void set_text(Draft *draft, const char *key, const char *text)
{
    ParamAddress address;
    Value value;
    draft->ok = find(draft, key, &address) && value_parse(param_spec(address), text, &value, draft->fault);
    if (draft->ok)
        settings_put(draft->patch, address, value, 0);
}

static float rounded(double value, int digits)
{
    double scale = value != 0 ? pow(10, digits - 1 - floor(log10(fabs(value)))) : 1;
    return (float)(round(value * scale) / scale);
}

static void set(Draft *draft, const char *key, double number)
{
    ParamAddress address;
    if (!find(draft, key, &address))
        return;
    const ParamSpec *spec = param_spec(address);
    float value = (float)limited(number == floor(number) ? number : rounded(number, 4), spec->min, spec->max);
    if (value != settings_number(draft->patch, address))
        settings_put(draft->patch, address, (Value){.number = value}, 0);
}

static void set_list(Draft *draft, const char *key, const float *numbers, int count)
{
    ParamAddress address;
    Value value;
    draft->ok = find(draft, key, &address) &&
                value_from_numbers(param_spec(address), numbers, count, &value, draft->fault);
    if (draft->ok)
        settings_put(draft->patch, address, value, 0);
}

/* Amplitudes are written with the strongest at 1. */
static void set_amplitudes(Draft *draft)
{
    float strongest = 1e-30F;
    for (int i = 0; i < draft->count; i++)
        strongest = fmaxf(strongest, draft->amplitudes[i]);
    for (int i = 0; i < draft->count; i++)
        draft->amplitudes[i] = rounded(round(1e6 * draft->amplitudes[i] / strongest) / 1e6, 3);
    set_list(draft, "pad/harmonics", draft->amplitudes, draft->count);
}

static void add_partial(Draft *draft, double ratio, double amplitude)
{
    draft->ratios[draft->count] = rounded(fmax(ratio, 0.0101), 5);
    draft->amplitudes[draft->count++] = (float)amplitude;
}

/* Every anchor is a whole number of zones from the note, so that the note itself sounds as it was recorded.
 */
static void keep_formants(Draft *draft)
{
    float anchors[FORMANT_ZONES * ANCHOR_OCTAVES + 1];
    double pitch_hz = hz_of_key(analysis_key(draft->analysis)) * draft->analysis->pitch.series.hz /
                      draft->analysis->pitch.note_hz;
    double lowest = ceil(FORMANT_ZONES * log2(30 / pitch_hz));
    for (int i = 0; i <= FORMANT_ZONES * ANCHOR_OCTAVES; i++)
        anchors[i] = rounded(pitch_hz * exp2((lowest + i) / FORMANT_ZONES), 4);
    set_text(draft, "pad/resample", "on");
    set(draft, "pad/base_frequency", pitch_hz);
    set(draft, "pad/zones", FORMANT_ZONES);
    set_list(draft, "pad/anchors", anchors, FORMANT_ZONES * ANCHOR_OCTAVES + 1);
}

/* Partials that lie off the series count for little in many a note, and are then left out for the sake of a
 * plain list of harmonics. To keep formants there must be such a list. */
static bool has_own_ratios(const Draft *draft, const Group *group, const double *shares)
{
    const Analysis *analysis = draft->analysis;
    double off = 0, all = 0;
    for (int i = 0; i < analysis->tones.count; i++) {
        double power = group->has[band_of(analysis->tones.at[i].hz)] ? shares[i] : 0;
        off += analysis->tones.at[i].harmonic == 0 ? power : 0;
        all += power;
    }
    return analysis->pitch.class != SOUND_HARMONIC || (!draft->keeps_formants && off > all * db_power(-30));
}

static void write_tones(Draft *draft, const Group *group)
{
    const Analysis *analysis = draft->analysis;
    const Tones *tones = &analysis->tones;
    Series series = analysis->pitch.series;
    double sums[BANDS] = {0}, powers[MOST_TONES];
    for (int i = 0; i < tones->count; i++)
        sums[band_of(tones->at[i].hz)] += tones->at[i].power;
    for (int i = 0; i < tones->count; i++) {
        int band = band_of(tones->at[i].hz);
        powers[i] = db_power(group->band_db[band]) * tones->at[i].power / sums[band];
    }
    bool has_ratios = has_own_ratios(draft, group, powers);
    for (int i = 0; i < tones->count; i++) {
        if (!group->has[band_of(tones->at[i].hz)])
            continue;
        int harmonic = (int)fmin(series_nearest_harmonic(series, tones->at[i].hz), MOST_NUMBERS);
        while (!has_ratios && draft->count < harmonic)
            add_partial(draft, 1, 0);
        if (has_ratios)
            add_partial(draft, tones->at[i].hz / series.hz, sqrt(powers[i]));
        else
            draft->amplitudes[harmonic - 1] = (float)hypot(draft->amplitudes[harmonic - 1], sqrt(powers[i]));
    }
    set_amplitudes(draft);
    if (has_ratios) {
        set_list(draft, "pad/ratios", draft->ratios, draft->count);
    } else if (series.stiffness > 0) {
        set_text(draft, "pad/positions", "stiff");
        set(draft, "pad/position_amount", series.stiffness);
    }
    if (draft->keeps_formants && !has_ratios)
        keep_formants(draft);
    set(draft, "pad/bandwidth",
        rounded(hypot(tones_bandwidth_cents(tones, &analysis->pitch), STEADIEST_CENTS), 2));
    set(draft, "pad/bandwidth_scale", tones->width_scale);
    const Vibrato *vibrato = &analysis->vibrato;
    if (vibrato->depth_cents > 0) {
        set(draft, "pitch_lfo/rate", rounded(vibrato->rate_hz, 3));
        set(draft, "pitch_lfo/depth", rounded(vibrato->depth_cents, 2));
        set(draft, "pitch_lfo/delay", rounded(vibrato->delay_s, 2));
        set(draft, "pitch_lfo/fade_in", rounded(vibrato->fade_in_s, 2));
    }
}

/* A continuous spectrum joins its points, so each band has two, and the bands beside it have zeros. */
static void write_noise(Draft *draft, const Group *group)
{
    double pitch_hz = draft->analysis->pitch.series.hz;
    for (int band = 0; band < BANDS; band++) {
        if (!group->has[band])
            continue;
        if (band == 0 || !group->has[band - 1])
            add_partial(draft, band_hz(band - 0.3) / pitch_hz, 0);
        add_partial(draft, band_hz(band + 0.5) / pitch_hz,
                    sqrt(db_power(group->band_db[band]) / (band_hz(band + 1) - band_hz(band))));
        if (band == BANDS - 1 || !group->has[band + 1])
            add_partial(draft, band_hz(band + 1.3) / pitch_hz, 0);
    }
    set_text(draft, "pad/mode", "continuous");
    set_amplitudes(draft);
    set_list(draft, "pad/ratios", draft->ratios, draft->count);
    set(draft, "pitch_lfo/wheel", 0);
    if (draft->keeps_formants) {
        set(draft, "pitch/key_track", 0);
        set(draft, "pitch/frequency", draft->analysis->pitch.note_hz);
    }
}

/* With no sustain point, the last stage is the release, and the one before it ends the note by itself. */
static void write_envelope(Draft *draft, const Contour *contour, bool sustains)
{
    float points[2 * (MOST_CONTOUR_POINTS + 2)] = {0};
    int count = 1;
    for (const ContourPoint *point = contour->at; point < contour->at + contour->count; point++, count++) {
        points[2 * count] = rounded(fmin(point->time_s - (count > 1 ? point[-1].time_s : 0), CLIP_MAX_S), 3);
        points[2 * count + 1] = rounded(round(1e4 * point->gain) / 1e4, 3);
    }
    points[2 * count] = rounded(contour->release_s, 2);
    set_list(draft, "amp_env/points", points, 2 * count + 2);
    set(draft, "amp_env/sustain_point", sustains ? count : 0);
}

static void write_layers(Draft *draft)
{
    const Analysis *analysis = draft->analysis;
    double off_cents = cents_between(analysis->pitch.series.hz, analysis->pitch.note_hz);
    for (int i = 0; i < analysis->groups.count; i++) {
        enter(draft, "layer", i + 1);
        draft->count = 0;
        (analysis->groups.at[i].kind == OF_TONES ? write_tones : write_noise)(draft, &analysis->groups.at[i]);
        write_envelope(draft, &analysis->contours[i], analysis->groups.sustains);
        set(draft, "pad/table_size", TABLE_FRAMES);
        set(draft, "pitch/coarse", round(off_cents / 100));
        set(draft, "pitch/fine", round(10 * remainder(off_cents, 100)) / 10);
        set(draft, "amp/volume", round(10 * level_of_layer(analysis, i)) / 10);
        set(draft, "amp/velocity", CAPTURE_VELOCITY_SHARE);
        set_text(draft, "filter/type", "highshelf");
        set(draft, "filter/cutoff", 1500);
        set(draft, "filter/key_track", 0.5);
    }
}

static void add_route(Draft *draft, const char *source, const char *target, double amount, double centre)
{
    enter(draft, "route", ++draft->routes);
    set_text(draft, "source", source);
    set_text(draft, "target", target);
    set(draft, "amount", amount);
    set(draft, "center", centre);
}

/* The macro starts where it changes nothing. */
static void add_macro(Draft *draft, const char *name, double value, const char *target, double amount)
{
    char source[32];
    snprintf(source, sizeof source, "macro%d", ++draft->macros);
    enter(draft, "macro", draft->macros);
    set_text(draft, "name", name);
    set(draft, "value", value);
    add_route(draft, source, target, amount, value);
}

static void write_controls(Draft *draft)
{
    const Analysis *analysis = draft->analysis;
    const Groups *groups = &analysis->groups;
    double cents = hypot(tones_bandwidth_cents(&analysis->tones, &analysis->pitch), STEADIEST_CENTS);
    double depth_cents = rounded(analysis->vibrato.depth_cents, 2);
    add_route(draft, "velocity", "filter/gain", 12, PLAYED_VELOCITY);
    add_macro(draft, "Tone", 0.5, "filter/gain", 30);
    if (groups->at[0].kind == OF_TONES)
        add_macro(draft, "Spread", cents > 5 ? 0.5 : 0, "pad/bandwidth",
                  cents > 5 ? 5 : round(log2(60 / cents)));
    add_macro(draft, "Attack", 0.25, "amp_env/attack_scale", 8);
    add_macro(draft, "Release", 0.5, "amp_env/release_scale", 10);
    add_macro(draft, "Vibrato", depth_cents > 0 ? 0.5 : 0, "pitch_lfo/depth",
              depth_cents > 0 ? 2 * depth_cents : 40);
    add_macro(draft, "Space", 0, "fx/1/mix", 0.6);
    for (int i = 1; i < groups->count && groups->at[0].kind == OF_TONES; i++) {
        char source[32];
        snprintf(source, sizeof source, "macro%d", draft->macros);
        if (groups->at[i].kind != OF_NOISE)
            continue;
        if (groups->at[i - 1].kind == OF_TONES)
            add_macro(draft, "Noise", 0.7, "amp/volume", 50);
        else
            add_route(draft, source, "amp/volume", 50, 0.7);
        set(draft, "layer", i + 1);
    }
    enter(draft, "fx", 1);
    set_text(draft, "type", "reverb");
    set(draft, "mix", 0);
}

bool patch_from_analysis(const Analysis *analysis, const char *name, bool keeps_formants, Settings *patch,
                         Fault *fault)
{
    *patch = (Settings){0};
    Draft draft = {analysis, keeps_formants, patch, fault, .ok = true};
    write_layers(&draft);
    write_controls(&draft);
    enter(&draft, "patch/", 0);
    set_text(&draft, "name", name);
    set_text(&draft, "category", "Captured");
    set(&draft, "volume", round(10 * level_of_patch(analysis)) / 10);
    if (!draft.ok)
        settings_clear(patch);
    return draft.ok;
}
