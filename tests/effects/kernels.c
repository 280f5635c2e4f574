/* An effect sounds the same on every kernel, and however its ticks are cut. */
#include <stdlib.h>

#include "base/memory.h"
#include "support/rack.h"

enum { HALF = 96 * TICK_FRAMES, SAMPLES = 4 * HALF };

/* The change comes half way. Delays that are shorter than a tick, or than a vector, have their own cases. */
static const struct {
    const char *settings, *change;
} cases[] = {
    {"preset=room", "reverb/decay=3; reverb/predelay=0.001; reverb/lowpass=3000; reverb/width=0.5"},
    {"type=reverb; reverb/size=0.1; reverb/predelay=0.0001; reverb/predelay_feedback=0.6",
     "reverb/predelay=0"},
    {"preset=vintage; reverb/size=0.1", "reverb/damping=0.8"},
    {"type=reverb; reverb/algorithm=detuned_combs", "reverb/detune=200"},
    {"preset=tape; echo/time=0.02", "echo/time=0.0001; echo/cross=0.4; echo/lowpass=8000"},
    {"preset=ensemble", "chorus/feedback=0.5; chorus/cross=0.3"},
    {"preset=jet; chorus/delay=0; chorus/depth=0.0005; chorus/rate=9", "chorus/depth=0"},
    {"preset=swirl; phaser/stages=5; phaser/feedback=0.99", "phaser/cross=0.3; phaser/feedback=0"},
    {"preset=drifter", "alienwah/delay=0.00006"},
    {"preset=warm", "mix=0.5; distortion/drive=20; distortion/bias=1"},
    {"preset=crusher; mix=0.7", "distortion/drive=12"},
    {"type=distortion; distortion/shape=skewed_sine", "distortion/drive=6"},
    {"preset=telephone", "eq/5/gain=-6; eq/6/frequency=800"},
    {"preset=auto_wah", "pan=0.5"},
    {"preset=vowels", "level=-6"},
};

static void render(size_t index, const Kernel *kernel, int span_frames, float *out)
{
    setenv("PADLOOM_KERNEL", kernel->name, 1);
    Rack rack = rack_new(RATE, "%s", cases[index].settings);
    rack.span_frames = span_frames;
    rack_feed(&rack, NOISE, 0, 0.5);
    for (int half = 0; half < 2; half++) {
        rack_run(&rack, (HALF - 0.5) / RATE);
        for (int channel = LEFT; channel <= RIGHT; channel++)
            memcpy(out + (2 * half + channel) * HALF, rack.channels[channel], HALF * sizeof *out);
        rack_set(&rack, "%s", cases[index].change);
    }
    rack_free(&rack);
}

static float expected[SAMPLES], rendered[SAMPLES];

TEST(every_kernel_gives_the_same_sound)
{
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        render(i, &kernel_scalar, 0, expected);
        double level = level_db((Sound){expected, SAMPLES, RATE});
        assert_above(level, -40);
        for (int k = 0; kernel_available(k) != &kernel_scalar; k++) {
            render(i, kernel_available(k), 0, rendered);
            for (int at = 0; at < SAMPLES; at++)
                rendered[at] -= expected[at];
            double db = level_db((Sound){rendered, SAMPLES, RATE}) - level;
            if (!(db < -85))
                fail_msg("%s: %s differs by %g dB", cases[i].settings, kernel_available(k)->name, db);
        }
    }
}

TEST(spans_of_any_length_give_the_same_samples)
{
    static const int lengths[] = {1, 7, 37};
    const Kernel *const builds[] = {kernel_available(0), &kernel_scalar};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        for (size_t k = 0; k < COUNT_OF(builds); k++) {
            render(i, builds[k], 0, expected);
            for (size_t cut = 0; cut < COUNT_OF(lengths); cut++) {
                render(i, builds[k], lengths[cut], rendered);
                for (int at = 0; at < SAMPLES; at++)
                    if (rendered[at] != expected[at])
                        fail_msg("%s: on %s, spans of %d change sample %d", cases[i].settings,
                                 builds[k]->name, lengths[cut], at);
            }
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kernel_gives_the_same_sound),
        cmocka_unit_test(spans_of_any_length_give_the_same_samples),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
