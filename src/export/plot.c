#include "export/plot.h"

#include "control/curves.h"
#include "engine/mix/instrument.h"
#include "engine/modulation/envelope.h"
#include "engine/voice/note.h"
#include "export/chart.h"
#include "tables/profile.h"

enum { SPECTRUM_CHART, PROFILE_CHART, TABLE_CHARTS };

static const Axis hearing = {"Hz", CURVE_LOW_HZ, CURVE_HIGH_HZ, true};

static bool plot_spectrum(FILE *out, const LayerValues *values, float pitch, uint32_t rate_hz)
{
    float points[CHART_POINTS];
    FftPlans *plans = fft_plans_new();
    bool ok = plans && curve_of_spectrum(values, pitch, plans, (Curve){points, CHART_POINTS, rate_hz});
    fft_plans_free(plans);
    if (ok) {
        Chart chart =
            chart_begin(out, SPECTRUM_CHART, "Table spectrum", hearing, (Axis){"dB", -80, 0, false});
        chart_curve(&chart, NULL, points, true);
    }
    return ok;
}

static void plot_profile(FILE *out, const LayerValues *values)
{
    Profile profile;
    profile_init(&profile, values);
    int kind =
        values->numbers[P_PAD_MODE] == MODE_SPREAD ? (int)values->numbers[P_PAD_PROFILE] : PROFILE_SINGLE;
    bool is_lines = kind == PROFILE_SINGLE || kind == PROFILE_DETUNED;
    double half_cents = values->numbers[P_PAD_BANDWIDTH] / 2;
    double edge = 1.1 * half_cents * (is_lines ? 2 : profile.reach);
    Chart chart = chart_begin(out, PROFILE_CHART, "Profile of the first harmonic",
                              (Axis){"cents", -edge, edge, false}, (Axis){"amplitude", 0, 1.1, false});
    float points[CHART_POINTS];
    float highest = 1e-30F;
    for (int i = 0; i < CHART_POINTS; i++) {
        double distance = chart_x(&chart, i) / half_cents;
        bool is_on_line = fabs(fabs(distance) - (kind == PROFILE_DETUNED)) < 5.0 / CHART_POINTS;
        points[i] =
            is_lines ? (float)is_on_line : profile_amplitude(&profile, profile_step_at(&profile, distance));
        highest = max_of(highest, points[i]);
    }
    for (int i = 0; i < CHART_POINTS; i++)
        points[i] /= highest;
    chart_curve(&chart, NULL, points, true);
}

/* Runs an envelope corner by corner until it rests, or has been once round its loop. */
static float time_to_rest_s(Envelope *envelope, const EnvelopeShape *shape)
{
    float time_s = 0;
    for (int point = -1; envelope->state == ENVELOPE_MOVING && envelope->point > point;) {
        point = envelope->point;
        float stage_s = envelope_time_left_s(envelope, shape);
        envelope_advance(envelope, shape, stage_s);
        time_s += stage_s;
    }
    return time_s;
}

static void plot_envelopes(FILE *out, int place, const LayerValues *values, float pitch)
{
    static const char *const names[MODULATION_TARGETS] = {"amplitude", "filter", "pitch"};
    const float depths[MODULATION_TARGETS] = {1, values->numbers[P_FILTER_ENV_DEPTH],
                                              values->numbers[P_PITCH_ENV_DEPTH]};
    float held_s = 0.01F;
    float release_s = 0.01F;
    bool is_signed = false;
    for (int target = 0; target < MODULATION_TARGETS; target++) {
        if (depths[target] == 0)
            continue;
        EnvelopeShape shape = envelope_shape(values->numbers, values->lists, envelope_params[target]);
        Envelope envelope;
        envelope_start(&envelope, &shape, pitch);
        held_s = max_of(held_s, 1.25F * time_to_rest_s(&envelope, &shape));
        envelope_release(&envelope, &shape, 0, 0);
        release_s = max_of(release_s, 1.1F * time_to_rest_s(&envelope, &shape));
        is_signed |= depths[target] < 0 || (target != ON_AMP && list_length(shape.points) > 0);
    }
    Chart chart = chart_begin(out, place, "Envelopes", (Axis){"s", 0, held_s + release_s, false},
                              (Axis){"share of depth", is_signed ? -1.1 : 0, 1.1, false});
    chart_mark(&chart, held_s, "key up");
    for (int target = 0; target < MODULATION_TARGETS; target++) {
        EnvelopeShape shape = envelope_shape(values->numbers, values->lists, envelope_params[target]);
        Envelope envelope;
        envelope_start(&envelope, &shape, pitch);
        float points[CHART_POINTS];
        for (int i = 0; i < CHART_POINTS; i++) {
            points[i] = depths[target] < 0 ? -envelope.value : envelope.value;
            if (chart_x(&chart, i) >= held_s && !envelope.is_released)
                envelope_release(&envelope, &shape, 0, 0);
            envelope_advance(&envelope, &shape, (float)chart_x(&chart, 1));
        }
        if (depths[target] != 0)
            chart_curve(&chart, names[target], points, false);
    }
}

static void plot_filter(FILE *out, int place, const LayerValues *values, float pitch, uint32_t rate_hz)
{
    const float *params = values->numbers;
    Chart chart = chart_begin(out, place, "Filter", hearing, (Axis){"dB", -60, 30, false});
    bool is_swept = params[P_FILTER_ENV_DEPTH] != 0 && params[P_FILTER_TYPE] != FILTER_OFF;
    for (int level = 0; level <= is_swept; level++) {
        float points[CHART_POINTS];
        curve_of_filter(values, pitch, (float)level, (Curve){points, CHART_POINTS, rate_hz});
        chart_curve(&chart, level ? "envelope at 1" : is_swept ? "envelope at 0" : NULL, points, false);
    }
}

bool plot_layer(FILE *out, const char *title, const LayerValues *values, int key, uint32_t rate_hz)
{
    bool has_tables = values->numbers[P_LAYER_SOURCE] == SOURCE_PAD;
    int place = has_tables ? TABLE_CHARTS : 0;
    page_begin(out, title, place + 2);
    bool ok =
        !has_tables || plot_spectrum(out, values, layer_pitch(values->numbers, key_pitch(key)), rate_hz);
    if (has_tables)
        plot_profile(out, values);
    plot_envelopes(out, place, values, key_pitch(key));
    plot_filter(out, place + 1, values, key_pitch(key), rate_hz);
    page_end(out);
    return ok;
}
