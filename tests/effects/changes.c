/* Effects while they are changed, overdriven and left alone. */
#include <math.h>
#include <stdlib.h>

#include "params/travel.h"
#include "support/rack.h"

static const ParamSpec *spec_of(int item)
{
    return &param_scopes[SCOPE_EFFECT].specs[item];
}

/* A click is broad: this is the sound's peak above 5 kHz or so, relative to its own peak. */
static double click_db(Sound sound)
{
    double most = 0;
    for (size_t i = 4; i < sound.frames; i++) {
        const float *x = sound.samples + i;
        most = fmax(most, fabs(x[0] - 4.0 * x[-1] + 6.0 * x[-2] - 4.0 * x[-3] + x[-4]) / 3);
    }
    return 20 * log10(most / fmax(peak_of(sound), 0.1) + 1e-12);
}

/* The first frames come before the change, so that a step at the change itself shows. */
static double click_at_change(Rack *rack, const char *path, double value)
{
    enum { BEFORE = 8, AFTER = 12288 };
    static float joined[BEFORE + AFTER];
    Sound before = rack_run(rack, 0.002);
    memcpy(joined, before.samples + before.frames - BEFORE, BEFORE * sizeof(float));
    char full[64];
    snprintf(full, sizeof full, "fx/1/%s", path);
    assert_true(padloom_set_number(rack->player->synth, full, value));
    rack_set(rack, "%s", "");
    memcpy(joined + BEFORE, rack_run(rack, (double)AFTER / RATE).samples, AFTER * sizeof(float));
    return click_db((Sound){joined, BEFORE + AFTER, RATE});
}

static Rack start(const char *settings)
{
    Rack rack = rack_new(RATE, "%s", settings);
    for (int step = 0; step <= 400; step++) { /* so that the onset is no click either */
        rack_feed(&rack, SINE, 220, 0.1 * smoothstep((float)step / 400));
        rack_run(&rack, 0.001);
    }
    return rack;
}

TEST(a_step_of_one_percent_would_be_found)
{
    float samples[200];
    for (int i = 0; i < 200; i++)
        samples[i] = 0.1F * sinf(0.03F * (float)i) + (i > 100 ? 0.001F : 0);
    assert_above(click_db((Sound){samples, 200, RATE}), -41);
}

TEST(no_parameter_clicks_when_it_jumps)
{
    for (int type = EFFECT_REVERB; type < EFFECT_TYPES_COUNT; type++) {
        if (type == EFFECT_FLANGER) /* It is the chorus. */
            continue;
        const EffectKind *kind = effect_kind(type);
        for (int item = FX_MIX; item < FX_PARAM_COUNT; item++) {
            const ParamSpec *spec = spec_of(item);
            if (!effect_uses_row(kind, item) || !param_is_numeric(spec) ||
                (item > FX_EQ_2_STAGES && item <= FX_EQ_8_STAGES))
                continue;
            char settings[200];
            snprintf(settings, sizeof settings, "type=%s; eq/1/gain=6; echo/time=0.05; distortion/drive=6",
                     spec_of(FX_TYPE)->choices[type]);
            Rack rack = start(settings);
            for (int step = 0; step < 3; step++) {
                /* Past its middle, drive makes edges of its own. */
                float position =
                    (float[]){0.15F, 0.85F, 0.4F}[step] * (item == FX_DISTORTION_DRIVE ? 0.6F : 1);
                double db = click_at_change(&rack, spec->path, param_from_position(spec, position));
                if (!(db < -50))
                    fail_msg("%s: %s clicks at %g dB", settings, spec->path, db);
            }
            rack_free(&rack);
        }
    }
}

TEST(no_type_clicks_when_it_follows_any_other)
{
    Rack rack = start("distortion/drive=6");
    for (int from = 0; from < EFFECT_TYPES_COUNT; from++) {
        for (int to = from + 1; to < EFFECT_TYPES_COUNT; to++) {
            double db = click_at_change(&rack, "type", from);
            db = fmax(db, click_at_change(&rack, "type", to));
            if (!(db < -50))
                fail_msg("from type %d to %d, a click of %g dB", from, to, db);
        }
    }
    rack_free(&rack);
}

TEST(a_flurry_of_presets_ends_on_the_last)
{
    Rack rack = start("");
    for (int preset = 1; preset < EFFECT_PRESETS_COUNT; preset++) {
        rack_set(&rack, "preset=%s", spec_of(FX_PRESET)->choices[preset]);
        assert_below(peak_of(rack_run(&rack, 0.004)), 1);
    }
    rack_set(&rack, "preset=air");
    rack_run(&rack, 0.2);
    assert_near(rack_gain_db(&rack, 18000), 5, 0.2);
    rack_free(&rack);
}

TEST(at_maximum_feedback_every_effect_stays_bounded_for_ten_minutes)
{
    static const char *const settings[] = {
        "type=reverb; reverb/decay=60; reverb/damping=0; reverb/predelay_feedback=0.995; reverb/modulation=1",
        "preset=vintage; reverb/decay=60; reverb/damping=0; reverb/predelay_feedback=0.995",
        "type=echo; echo/feedback=1; echo/lowpass=40000; echo/time=0.01; echo/cross=0.3",
        "type=flanger; chorus/feedback=0.999; chorus/rate=32; chorus/depth=0.064",
        "type=phaser; phaser/feedback=-0.999; phaser/rate=32; phaser/depth=6",
        "type=alienwah; alienwah/feedback=0.999; alienwah/depth=360; alienwah/rate=32",
        "type=distortion; distortion/drive=72; distortion/bias=4",
        "type=eq; eq/4/type=bandpass; eq/4/q=1000",
        "type=dynamic_filter; filter/q=1000; dynamic_filter/rate=32; dynamic_filter/depth=5",
    };
    int runs = 60;
    for (size_t i = 0; i < sizeof settings / sizeof *settings; i++) {
        Rack rack = rack_new(PADLOOM_MIN_RATE_HZ, "%s; mix=1", settings[i]);
        rack_feed(&rack, NOISE, 0, 0.5);
        double early = 0;
        for (int run = 0; run < runs; run++) {
            Sound sound = rack_run(&rack, 10);
            early = run < 3 ? fmax(early, peak_of(sound)) : early;
            assert_true(is_finite(sound));
            assert_between(peak_of(sound), 1e-3, fmin(2.5 * early, 1000));
        }
        rack_free(&rack);
    }
}

TEST(every_preset_sleeps_once_its_tail_has_died_and_not_before)
{
    for (int preset = 1; preset < EFFECT_PRESETS_COUNT; preset++) {
        Rack rack = rack_new(PADLOOM_MIN_RATE_HZ, "preset=%s; mix=1", spec_of(FX_PRESET)->choices[preset]);
        rack_feed(&rack, IMPULSE, 0, 0.5);
        double last_peak = 1;
        for (int run = 0; run == 0 || rack.slot->is_awake; run++) {
            last_peak = peak_of(rack_run(&rack, 0.02));
            assert_below(run, 1500);
        }
        assert_below(last_peak, 1.1e-5);
        assert_true(peak_of(rack_run(&rack, 0.1)) == 0);
        rack_free(&rack);
    }
}

TEST(an_echo_waits_out_a_long_gap_and_forgets_old_sound_in_its_sleep)
{
    Rack rack = rack_new(RATE, "type=echo; mix=1; echo/time=0.1; echo/feedback=0");
    rack_feed(&rack, IMPULSE, 0, 0.5);
    rack_run(&rack, 0.5);
    rack_set(&rack, "echo/time=3");
    rack_feed(&rack, IMPULSE, 0, 0.5);
    assert_near(first_sound(rack_run(&rack, 3.1)), 3 * RATE, 0.5);
    rack_free(&rack);
}

TEST(an_effect_recovers_from_a_sample_that_is_not_a_number)
{
    Rack rack = start("type=reverb");
    rack_feed(&rack, SINE, 220, NAN);
    rack_run(&rack, 0.001);
    rack_feed(&rack, SINE, 220, 0.1);
    assert_true(is_finite(rack_run(&rack, 0.3)));
    rack_feed(&rack, SILENCE, 0, 0);
    assert_between(level_db(rack_run(&rack, 0.2)), -70, -20);
    rack_free(&rack);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_step_of_one_percent_would_be_found),
        cmocka_unit_test(no_parameter_clicks_when_it_jumps),
        cmocka_unit_test(no_type_clicks_when_it_follows_any_other),
        cmocka_unit_test(a_flurry_of_presets_ends_on_the_last),
        cmocka_unit_test(at_maximum_feedback_every_effect_stays_bounded_for_ten_minutes),
        cmocka_unit_test(every_preset_sleeps_once_its_tail_has_died_and_not_before),
        cmocka_unit_test(an_echo_waits_out_a_long_gap_and_forgets_old_sound_in_its_sleep),
        cmocka_unit_test(an_effect_recovers_from_a_sample_that_is_not_a_number),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
