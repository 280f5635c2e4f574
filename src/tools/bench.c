/* What a voice costs on this machine. */
#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"
#include "control/synth.h"
#include "tools/capture_timing.h"
#include "tools/options.h"
#include "tools/stopwatch.h"

enum { USUAL_KEYS = 60, USUAL_BLOCK_FRAMES = 128 };

/* The share of each block's time that rendering may take. */
#define SAFE_LOAD 0.7

_Static_assert((int)PADLOOM_MAX_VOICES == MAX_VOICES, "the public limit is the real one");

typedef struct {
    Stopwatch watch;
    int keys;
    uint32_t block_frames;
    PadloomMeasurementHandler *take;
    void *user;
    bool goes_on;
} Bench;

static void tell(Bench *bench, const char *key, const char *title, double value, int decimals,
                 const char *unit)
{
    bench->goes_on =
        bench->goes_on && bench->take(bench->user, &(PadloomMeasurement){key, title, unit, value, decimals});
}

static double per_voice_ns(BlockTimes times, uint32_t block_frames)
{
    return 1e3 * times.median_us / block_frames / fmax(1, times.voices);
}

static void measure_chord(Bench *bench)
{
    BlockTimes times = stopwatch_hold(&bench->watch, bench->keys, bench->block_frames, 5);
    tell(bench, "voices", "voices for the held keys", times.voices, 0, "");
    tell(bench, "ns_per_key_frame", "cost per key and frame",
         1e3 * times.median_us / bench->block_frames / bench->keys, 3, "ns");
    tell(bench, "ns_per_voice_frame", "cost per voice and frame", per_voice_ns(times, bench->block_frames), 3,
         "ns");
    tell(bench, "median_block_us", "median block", times.median_us, 2, "us");
    tell(bench, "worst_block_us", "worst block", times.worst_us, 1, "us");
    tell(bench, "note_on_block_us", "block in which all keys start", times.first_us, 1, "us");
}

static void measure_scaling(Bench *bench)
{
    static const struct {
        int keys;
        const char *key, *title;
    } few[] = {{0, "idle_block_us", "idle block"},
               {1, "one_key_block_us", "block with 1 key"},
               {4, "four_keys_block_us", "block with 4 keys"}},
      many[] = {{600, "ns_at_600_keys", "cost per voice and frame, 600 keys"},
                {MAX_VOICES, "ns_at_2048_keys", "cost per voice and frame, 2,048 keys"}};
    for (size_t i = 0; bench->goes_on && i < COUNT_OF(few); i++)
        tell(bench, few[i].key, few[i].title,
             stopwatch_hold(&bench->watch, few[i].keys, bench->block_frames, 3).median_us, 2, "us");
    for (size_t i = 0; bench->goes_on && i < COUNT_OF(many); i++)
        tell(bench, many[i].key, many[i].title,
             per_voice_ns(stopwatch_hold(&bench->watch, many[i].keys, bench->block_frames, 1),
                          bench->block_frames),
             3, "ns");
}

/* A first guess from a chord, corrected by playing that many. */
static void measure_capacity(Bench *bench, uint32_t block_frames)
{
    double budget_us = SAFE_LOAD * 1e6 * block_frames / bench->watch.synth->rate_hz;
    BlockTimes times = stopwatch_hold(&bench->watch, USUAL_KEYS, block_frames, 0.2);
    int keys = (int)fmin(fmax(USUAL_KEYS * budget_us / times.median_us, 1), MAX_VOICES);
    times = stopwatch_hold(&bench->watch, keys, block_frames, 0.2);
    char key[32], title[64];
    snprintf(key, sizeof key, "voices_at_%u_frames", block_frames);
    snprintf(title, sizeof title, "voices that fit in %.0f %% of %u frames", 100 * SAFE_LOAD, block_frames);
    tell(bench, key, title, fmin(floor(times.voices * budget_us / times.median_us), MAX_VOICES), 0, "");
}

static void measure_effects(Bench *bench)
{
    const ParamSpec *types = &param_scopes[SCOPE_INSERT].specs[FX_TYPE];
    double plain_us = stopwatch_hold(&bench->watch, 1, bench->block_frames, 1).median_us, ratio = 0;
    padloom_set(bench->watch.synth, "insert/8/eq/1/gain", "3");
    for (int type = EFFECT_REVERB; bench->goes_on && type < EFFECT_FLANGER; type++) {
        padloom_set_number(bench->watch.synth, "insert/8/type", type);
        double added_us = stopwatch_hold(&bench->watch, 1, bench->block_frames, 1).median_us - plain_us;
        char key[48], title[64];
        snprintf(key, sizeof key, "%s_ns_per_frame", types->choices[type]);
        snprintf(title, sizeof title, "%s, per frame", types->choices[type]);
        tell(bench, key, title, 1e3 * added_us / bench->block_frames, 1, "ns");
        ratio = fmax(ratio, stopwatch_tail_ratio(&bench->watch, 1, bench->block_frames));
    }
    tell(bench, "tail_ratio", "costliest second of a tail, over one key's", ratio, 2, "");
}

/* Each voice of the first layer moves by an LFO of its own. This leaves the patch changed. */
static void measure_morph(Bench *bench)
{
    static const char *const settings[][2] = {
        {"pad/morph_stretch", "1.001"},   {"pad/morph", "0.5"},       {"route/48/source", "lfo4"},
        {"route/48/target", "pad/morph"}, {"route/48/amount", "0.5"}, {"route/48/layer", "1"}};
    PadloomSynth *synth = bench->watch.synth;
    double source = 0;
    if (!padloom_get_number(synth, "source", &source) || source != SOURCE_PAD)
        return;
    padloom_set(synth, "insert/8/type", "off");
    double plain_us = stopwatch_hold(&bench->watch, bench->keys, bench->block_frames, 5).median_us;
    for (size_t i = 0; i < COUNT_OF(settings); i++)
        padloom_set(synth, settings[i][0], settings[i][1]);
    padloom_wait_for_tables(synth);
    tell(bench, "morph_ratio", "morphing voices, over plain ones",
         stopwatch_hold(&bench->watch, bench->keys, bench->block_frames, 5).median_us / plain_us, 2, "");
}

static void measure_capture(Bench *bench)
{
    double share = capture_time_share(2), long_share = capture_time_share(20);
    if (isnan(share + long_share))
        return;
    tell(bench, "capture_share", "capturing a 2 s note, over its length", share, 3, "");
    tell(bench, "capture_growth", "capturing a 20 s note, over a 2 s one", 10 * long_share / share, 1, "");
}

static void measure(Bench *bench, bool is_quick)
{
    padloom_set_number(bench->watch.synth, "master/polyphony", MAX_VOICES);
    padloom_set_number(bench->watch.synth, "master/max_load", 0);
    padloom_wait_for_tables(bench->watch.synth);
    measure_chord(bench);
    if (is_quick || !bench->goes_on)
        return;
    tell(bench, "edit_ms", "from an edit to the held key's table", stopwatch_edit_ms(&bench->watch), 2, "ms");
    measure_scaling(bench);
    for (uint32_t block_frames = 64; bench->goes_on && block_frames <= 256; block_frames *= 2)
        measure_capacity(bench, block_frames);
    if (bench->goes_on)
        measure_effects(bench);
    if (bench->goes_on)
        measure_morph(bench);
    if (bench->goes_on)
        measure_capture(bench);
}

bool padloom_bench(PadloomSynth *synth, const PadloomBenchOptions *options, PadloomMeasurementHandler *take,
                   void *user)
{
    PadloomBenchOptions given = {0};
    options_copy(&given, sizeof given, options);
    if (given.keys < 0 || given.keys > MAX_VOICES || given.block_frames > PADLOOM_MAX_BLOCK_FRAMES) {
        report(&synth->reporter, "padloom", 0,
               "a benchmark takes up to %d keys, and blocks of up to %d frames", MAX_VOICES,
               PADLOOM_MAX_BLOCK_FRAMES);
        return false;
    }
    Bench *bench = memory_new_resident(sizeof *bench);
    if (!bench) {
        report(&synth->reporter, "padloom", 0, "out of memory");
        return false;
    }
    bench->watch.synth = synth;
    bench->keys = given.keys ? given.keys : USUAL_KEYS;
    bench->block_frames = given.block_frames ? given.block_frames : USUAL_BLOCK_FRAMES;
    bench->take = take;
    bench->user = user;
    bench->goes_on = true;
    measure(bench, given.is_quick);
    bool ok = bench->goes_on;
    if (!ok)
        report(&synth->reporter, "padloom", 0, "interrupted");
    free(bench);
    return ok;
}

const char *padloom_kernel_name(const PadloomSynth *synth)
{
    return synth->sync->engine->batcher.kernel->name;
}
