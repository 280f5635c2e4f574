/* Every vector kernel against the scalar reference, and the reference against theory. */
#include <stdlib.h>

#include "dsp/interpolator.h"
#include "dsp/random.h"
#include "dsp/svf.h"
#include "support/test.h"

enum { TABLE_FRAMES = 4096, TRIALS = 100, OUT_FRAMES = TICK_FRAMES + 3 };

typedef struct {
    TableHead head, second_head;
    MorphHead morph;
    SvfSection section, second_section;
    StereoGain gain;
} Lane;

static float table[2 * TABLE_FRAMES];

static void draw_head(TableHead *head, Random *random)
{
    *head = (TableHead){.phase = (uint32_t)random_next(random) >> 10,
                        .step = (uint32_t)(random_next(random) % (14 << PHASE_FRACTION_BITS)) + 70000,
                        .step_delta = (int32_t)(1000 * random_bipolar(random)),
                        .interpolator = (uint32_t)(random_next(random) % INTERPOLATOR_COUNT),
                        .mid_gain = random_unit(random),
                        .side_gain = random_bipolar(random),
                        .mid_delta = 0.01F * random_bipolar(random),
                        .side_delta = 0.01F * random_bipolar(random),
                        .frames = table + 2 * (random_next(random) % 1000)};
}

static void aim_at_random(SvfSection *section, Random *random, bool is_lowpass, float per_frame)
{
    float coefficients[SVF_COEFFICIENTS];
    SvfResponse response = {random_unit(random), random_unit(random), 1, exp2f(8 * random_unit(random) - 7),
                            1};
    if (is_lowpass)
        response = (SvfResponse){0, 0, 0.7F, response.damping, 1};
    svf_design(&response, exp2f((is_lowpass ? -3.0F : -12.0F) * random_unit(random)), coefficients);
    svf_aim(section, coefficients, per_frame, per_frame == 0);
}

/* The kernels take short cuts where all lanes have steady gains, a low-pass, or a filter that keeps its type
 * or stands still, as each second section does. */
typedef enum { ANY_LANE, SWEPT_LANE, PLAIN_LANE } LaneKind;

static void draw_lane(Lane *lane, LaneKind kind, Random *random)
{
    bool is_plain = kind == PLAIN_LANE;
    draw_head(&lane->head, random);
    draw_head(&lane->second_head, random);
    lane->morph = (MorphHead){{random_unit(random), random_unit(random)},
                              {random_unit(random), random_unit(random)},
                              {0.004F, -0.003F},
                              0.02F * random_unit(random),
                              2 * sizeof(float) * (random_next(random) % 1000)};
    if (lane->second_head.interpolator == INTERPOLATOR_SHORT)
        lane->morph = (MorphHead){.weights = {1, 0}};
    aim_at_random(&lane->section, random, is_plain, 0);
    aim_at_random(&lane->section, random, is_plain, 1.0F / TICK_FRAMES);
    aim_at_random(&lane->second_section, random, is_plain, 0);
    for (int i = SVF_INPUT; i < SVF_COEFFICIENTS && kind == SWEPT_LANE; i++)
        lane->section.delta[i] = 0;
    if (is_plain)
        lane->head.mid_delta = lane->head.side_delta = 0;
    lane->gain = (StereoGain){{random_unit(random), random_unit(random)}, {0.003F, -0.002F}};
}

/* Runs every operation, in every mode, over a tick cut in two at `cut`. */
static void run(const Kernel *kernel, Lane *lanes, bool morphs, int cut, float out[2][OUT_FRAMES])
{
    static LaneBlock signal, filtered, sum;
    TableHead *heads[2][MAX_LANES];
    SvfSection *sections[2][MAX_LANES];
    StereoGain *gains[MAX_LANES];
    MorphHead *blends[MAX_LANES];
    for (int i = 0; i < kernel->lanes; i++) {
        heads[0][i] = &lanes[i].head;
        heads[1][i] = &lanes[i].second_head;
        sections[0][i] = &lanes[i].section;
        sections[1][i] = &lanes[i].second_section;
        gains[i] = &lanes[i].gain;
        blends[i] = &lanes[i].morph;
    }
    for (int piece = 0; piece < 2; piece++) {
        int frames = piece ? TICK_FRAMES - cut : cut;
        kernel->read(heads[0], NULL, &signal, BLOCK_REPLACE, frames);
        kernel->read(heads[1], morphs ? blends : NULL, &signal, BLOCK_ADD, frames);
        kernel->filter(sections[0], &signal, &filtered, BLOCK_REPLACE, frames);
        if (morphs)
            kernel->filter(sections[1], &signal, &filtered, BLOCK_ADD, frames);
        kernel->amplify(morphs ? NULL : sections[1], gains, &filtered, &sum, 0, frames);
        kernel->collect(&sum, out[0] + piece * cut, out[1] + piece * cut, frames);
    }
}

static void compare_with_reference(const Kernel *kernel, bool morphs, LaneKind kind, int lanes_of_kind,
                                   Random *random)
{
    Lane lanes[3][MAX_LANES];
    float out[3][2][OUT_FRAMES] = {0};
    for (int i = 0; i < kernel->lanes; i++) {
        draw_lane(&lanes[0][i], i < lanes_of_kind ? kind : ANY_LANE, random);
        lanes[1][i] = lanes[2][i] = lanes[0][i];
        run(&kernel_scalar, &lanes[0][i], morphs, 0, out[0]);
    }
    run(kernel, lanes[1], morphs, 0, out[1]);
    run(kernel, lanes[2], morphs, (int)(random_next(random) % TICK_FRAMES), out[2]);
    assert_memory_equal(out[1], out[2], sizeof out[1]);
    float peak = 0;
    for (int i = 0; i < 2 * TICK_FRAMES; i++) {
        assert_near(out[1][i % 2][i / 2], out[0][i % 2][i / 2], 1e-4);
        peak = fmaxf(peak, fabsf(out[0][i % 2][i / 2]));
    }
    assert_above(peak, 0.01);
    for (int i = 0; i < kernel->lanes; i++)
        assert_int_equal(lanes[1][i].head.phase, lanes[0][i].head.phase);
}

TEST(vector_kernels_match_the_reference_however_a_tick_is_cut)
{
    Random random = 1;
    for (int i = 0; i < 2 * TABLE_FRAMES; i++)
        table[i] = random_bipolar(&random);
    for (int i = 0; kernel_available(i); i++)
        for (int trial = 0; trial < TRIALS; trial++)
            compare_with_reference(kernel_available(i), trial % 2, trial % 5 < 3 ? PLAIN_LANE : SWEPT_LANE,
                                   kernel_available(i)->lanes - trial % 3 * (trial % 3), &random);
}

TEST(a_vector_kernel_is_chosen_unless_another_is_asked_for)
{
    unsetenv("PADLOOM_KERNEL");
    assert_above(kernel_choose()->lanes, 4);
    setenv("PADLOOM_KERNEL", "scalar", 1);
    assert_ptr_equal(kernel_choose(), &kernel_scalar);
    setenv("PADLOOM_KERNEL", "abacus", 1);
    assert_ptr_equal(kernel_choose(), kernel_available(0));
}

/* The power of the images, and of the error in the gain that `gain` claims. */
static double impurity_at(InterpolatorId id, double frequency, double gain)
{
    enum { FRACTIONS = 100 };
    double error = 0;
    for (int i = 0; i < FRACTIONS; i++) {
        float fraction = ((float)i + 0.5F) / FRACTIONS;
        double real = 0, imaginary = 0;
        for (int tap = 0; tap < INTERPOLATOR_TAPS; tap++) {
            double angle = 2 * M_PI * frequency * (tap - INTERPOLATOR_TAPS_BEFORE - (double)fraction);
            real += interpolator_weight(id, tap, fraction) * cos(angle);
            imaginary += interpolator_weight(id, tap, fraction) * sin(angle);
        }
        error += (pow(real / gain - 1, 2) + pow(imaginary / gain, 2)) / FRACTIONS;
    }
    return error;
}

TEST(the_long_interpolator_is_clean_up_to_its_band)
{
    for (int step = 0; step <= 25; step++) {
        double frequency = INTERPOLATOR_BAND * step / 25;
        double gain = interpolator_gain(INTERPOLATOR_LONG, (float)frequency);
        assert_below(10 * log10(impurity_at(INTERPOLATOR_LONG, frequency, gain)), -97);
    }
}

TEST(the_short_interpolator_keeps_close_under_its_bound)
{
    for (int step = 3; step <= 25; step++) {
        double frequency = INTERPOLATOR_BAND * step / 25;
        double angle = M_PI * frequency, gain = pow(sin(angle) / angle, 4) * (1 - 4 * angle * angle / 42);
        double share =
            impurity_at(INTERPOLATOR_SHORT, frequency, gain) / interpolator_short_impurity(frequency);
        assert_below(share, 1);
        assert_above(share, 0.8);
        assert_near(interpolator_gain(INTERPOLATOR_SHORT, (float)frequency) / gain, 1, 0.007);
    }
}

TEST(the_filter_never_gains_energy_under_wild_sweeps)
{
    static LaneBlock silence, out;
    Random random = 2;
    for (int trial = 0; trial < 200; trial++) {
        SvfSection section = {0};
        aim_at_random(&section, &random, false, 0);
        section.state[0][0] = 1;
        for (int sweep = 0; sweep < 200; sweep++) {
            int frames = 1 + (int)(random_next(&random) % TICK_FRAMES);
            double before = hypotf(section.state[0][0], section.state[0][1]);
            aim_at_random(&section, &random, false, 1 / (float)frames);
            kernel_scalar.filter((SvfSection *[]){&section}, &silence, &out, BLOCK_REPLACE, frames);
            assert_below(hypotf(section.state[0][0], section.state[0][1]), before * 1.0005 + 1e-30);
        }
    }
}

TEST(fast_functions_are_as_close_as_they_claim)
{
    for (int i = -10000; i <= 10000; i++) {
        float x = (float)i * 0.001F;
        assert_near(fast_exp2(x) / exp2((double)x), 1, 4e-6);
        assert_near(sine_wave(wrap_unit(x)), sin(2 * M_PI * x), 3e-6);
    }
    assert_true(fast_exp2(0) == 1 && fast_exp2(-3) == 0.125F);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(vector_kernels_match_the_reference_however_a_tick_is_cut),
        cmocka_unit_test(a_vector_kernel_is_chosen_unless_another_is_asked_for),
        cmocka_unit_test(the_long_interpolator_is_clean_up_to_its_band),
        cmocka_unit_test(the_short_interpolator_keeps_close_under_its_bound),
        cmocka_unit_test(the_filter_never_gains_energy_under_wild_sweeps),
        cmocka_unit_test(fast_functions_are_as_close_as_they_claim),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
