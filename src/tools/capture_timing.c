#include "tools/capture_timing.h"

#include <stdlib.h>

#include "base/clock.h"
#include "capture/patch.h"
#include "dsp/random.h"

enum { RATE_HZ = 48000, RUNS = 3 };

/* A decaying stereo saw with vibrato and noise, which takes every step of the analysis. */
static void make_note(Clip *clip)
{
    double phase = 0;
    for (size_t i = 0; i < clip->frames; i++) {
        phase += 220.0 / RATE_HZ * (1 + 0.01 * sin(2 * M_PI * 5.5 * (double)i / RATE_HZ));
        double gain = 0.3 * exp(-3 * (double)i / (double)clip->frames);
        for (int channel = 0; channel < clip->channels; channel++) {
            double noise = random_scramble((uint32_t)(2 * i + channel)) * 0x1p-32 - 0.5;
            clip->samples[channel][i] = (float)(gain * (remainder(phase + channel / 3.0, 1) + 0.05 * noise));
        }
    }
}

double capture_time_share(double length_s)
{
    double least_s = NAN;
    for (int run = 0; run < RUNS; run++) {
        Clip clip;
        if (!clip_new(&clip, 2, (size_t)(length_s * RATE_HZ), RATE_HZ))
            break;
        make_note(&clip);
        Fault fault;
        Settings patch = {0};
        double start_s = clock_now_s();
        Analysis *analysis = analysis_of(&clip, -1, &fault);
        if (analysis && patch_from_analysis(analysis, "Note", false, &patch, &fault))
            least_s = fmin(least_s, clock_now_s() - start_s);
        settings_clear(&patch);
        free(analysis);
        clip_free(&clip);
    }
    return least_s / length_s;
}
