/* padloom bench: what a voice costs on this machine. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#include "base/clock.h"
#include "base/memory.h"
#include "cli/commands.h"
#include "cli/options.h"
#include "cli/stopwatch.h"
#include "control/synth.h"

enum { USUAL_KEYS = 60, USUAL_BLOCK_FRAMES = 128 };

/* The share of each block's time that rendering may take. */
#define SAFE_LOAD 0.7

typedef struct {
    PadloomSynth *synth;
    int keys;
    uint32_t block_frames;
    bool is_json;
} Bench;

static void print(const Bench *bench, const char *key, const char *title, double value, int decimals,
                  const char *unit)
{
    if (bench->is_json)
        printf(",\n  \"%s\": %.*f", key, decimals, value);
    else
        printf("%-44s %10.*f %s\n", title, decimals, value, unit);
    fflush(stdout);
}

static double per_voice_ns(BlockTimes times, uint32_t block_frames)
{
    return 1e3 * times.median_us / block_frames / fmax(1, times.voices);
}

static void measure_chord(const Bench *bench)
{
    BlockTimes times = stopwatch_hold(bench->synth, bench->keys, bench->block_frames, 5);
    print(bench, "voices", "voices for the held keys", times.voices, 0, "");
    print(bench, "ns_per_key_frame", "cost per key and frame",
          1e3 * times.median_us / bench->block_frames / bench->keys, 3, "ns");
    print(bench, "ns_per_voice_frame", "cost per voice and frame", per_voice_ns(times, bench->block_frames),
          3, "ns");
    print(bench, "median_block_us", "median block", times.median_us, 2, "us");
    print(bench, "worst_block_us", "worst block", times.worst_us, 1, "us");
    print(bench, "note_on_block_us", "block in which all keys start", times.first_us, 1, "us");
}

static void measure_scaling(const Bench *bench)
{
    static const struct {
        int keys;
        const char *key, *title;
    } few[] = {{0, "idle_block_us", "idle block"},
               {1, "one_key_block_us", "block with 1 key"},
               {4, "four_keys_block_us", "block with 4 keys"}},
      many[] = {{600, "ns_at_600_keys", "cost per voice and frame, 600 keys"},
                {MAX_VOICES, "ns_at_2048_keys", "cost per voice and frame, 2,048 keys"}};
    for (size_t i = 0; i < COUNT_OF(few); i++)
        print(bench, few[i].key, few[i].title,
              stopwatch_hold(bench->synth, few[i].keys, bench->block_frames, 3).median_us, 2, "us");
    for (size_t i = 0; i < COUNT_OF(many); i++)
        print(bench, many[i].key, many[i].title,
              per_voice_ns(stopwatch_hold(bench->synth, many[i].keys, bench->block_frames, 1),
                           bench->block_frames),
              3, "ns");
}

/* A first guess from a chord, corrected by playing that many. */
static void measure_capacity(const Bench *bench, uint32_t block_frames)
{
    double budget_us = SAFE_LOAD * 1e6 * block_frames / bench->synth->rate_hz;
    BlockTimes times = stopwatch_hold(bench->synth, USUAL_KEYS, block_frames, 0.2);
    int keys = (int)fmin(fmax(USUAL_KEYS * budget_us / times.median_us, 1), MAX_VOICES);
    times = stopwatch_hold(bench->synth, keys, block_frames, 0.2);
    char key[32], title[64];
    snprintf(key, sizeof key, "voices_at_%u_frames", block_frames);
    snprintf(title, sizeof title, "voices that fit in %.0f %% of %u frames", 100 * SAFE_LOAD, block_frames);
    print(bench, key, title, fmin(floor(times.voices * budget_us / times.median_us), MAX_VOICES), 0, "");
}

static void measure_effects(const Bench *bench)
{
    const ParamSpec *types = &param_scopes[SCOPE_INSERT].specs[FX_TYPE];
    double plain_us = stopwatch_hold(bench->synth, 1, bench->block_frames, 1).median_us, ratio = 0;
    padloom_set(bench->synth, "insert/8/eq/1/gain", "3");
    for (int type = EFFECT_REVERB; type < EFFECT_FLANGER; type++) {
        padloom_set_number(bench->synth, "insert/8/type", type);
        double added_us = stopwatch_hold(bench->synth, 1, bench->block_frames, 1).median_us - plain_us;
        char key[48], title[64];
        snprintf(key, sizeof key, "%s_ns_per_frame", types->choices[type]);
        snprintf(title, sizeof title, "%s, per frame", types->choices[type]);
        print(bench, key, title, 1e3 * added_us / bench->block_frames, 1, "ns");
        ratio = fmax(ratio, stopwatch_tail_ratio(bench->synth, 1, bench->block_frames));
    }
    print(bench, "tail_ratio", "dearest second of any tail, over one key's", ratio, 2, "");
}

/* getrusage() is the last resort: its peak carries over from the process that started this one. */
static long peak_memory_kib(void)
{
    static const char label[] = "VmHWM:";
    long peak_kib = 0;
    FILE *status = fopen("/proc/self/status", "re");
    for (char line[256]; status && peak_kib == 0 && fgets(line, sizeof line, status);)
        if (strncmp(line, label, strlen(label)) == 0)
            peak_kib = strtol(line + strlen(label), NULL, 10);
    if (status)
        fclose(status);
    struct rusage usage;
    return peak_kib == 0 && getrusage(RUSAGE_SELF, &usage) == 0 ? usage.ru_maxrss : peak_kib;
}

static void measure(const Bench *bench, bool is_quick, double start_s)
{
    PadloomSynth *synth = bench->synth;
    padloom_wait_for_tables(synth);
    double load_ms = 1e3 * (clock_now_s() - start_s);
    double memory_mb = (double)peak_memory_kib() * 1024e-6;

    printf(bench->is_json ? "{\n  \"kernel\": \"%s\"" : "kernel %s\n",
           synth->sync->engine->batcher.kernel->name);
    print(bench, "load_ms", "tables for the whole keyboard", load_ms, 1, "ms");
    print(bench, "memory_mb", "most memory resident by then", memory_mb, 1, "MB");

    /* Only now, as the room for so many voices is no part of loading a patch. */
    padloom_set_number(synth, "master/polyphony", MAX_VOICES);
    padloom_set_number(synth, "master/max_load", 0);
    padloom_wait_for_tables(synth);
    measure_chord(bench);
    if (!is_quick) {
        print(bench, "edit_ms", "from an edit to the held key's table", stopwatch_edit_ms(synth), 2, "ms");
        measure_scaling(bench);
        for (uint32_t block_frames = 64; block_frames <= 256; block_frames *= 2)
            measure_capacity(bench, block_frames);
        measure_effects(bench);
    }
    printf("%s", bench->is_json ? "\n}\n" : "");
}

static int run(int argc, char **argv)
{
    SynthOptions options = {0};
    uint64_t keys = USUAL_KEYS;
    bool is_json = false, is_quick = false;
    Arguments arguments = arguments_begin(argc, argv);
    while (arguments_remain(&arguments))
        if (!synth_options_take(&options, &arguments) &&
            !arguments_take_flag(&arguments, "--json", &is_json) &&
            !arguments_take_flag(&arguments, "--quick", &is_quick) &&
            !arguments_take_integer(&arguments, "--keys", 1, MAX_VOICES, &keys))
            arguments_reject(&arguments);
    PadloomSynth *synth =
        arguments.failed ? NULL
                         : padloom_new(PADLOOM_LIVE, options.rate_hz ? options.rate_hz : DEFAULT_RATE_HZ, 1);
    if (!synth && !arguments.failed)
        report(NULL, "padloom", 0, "out of memory");
    double start_s = clock_now_s();
    bool is_loaded = synth && synth_options_apply(&options, synth);
    uint32_t block_frames = options.block_frames ? options.block_frames : USUAL_BLOCK_FRAMES;
    if (is_loaded)
        measure(&(Bench){synth, (int)keys, block_frames, is_json}, is_quick, start_s);
    int status = arguments.failed ? EXIT_USAGE : !is_loaded;
    padloom_free(synth);
    synth_options_destroy(&options);
    return status;
}

const Command bench_command = {
    "bench", "Measure the engine on this machine",
    "Usage: padloom bench [OPTION]...\n\n"
    "Holds keys on a patch, with no device, and times the engine.\n\n" SYNTH_OPTIONS_USAGE
    "  --keys N           keys to hold (default: 60)\n"
    "  --rate HZ          22050 to 192000 (default: 48000)\n"
    "  --block FRAMES     1 to 8192 (default: 128)\n"
    "  --quick            only the tables and the held keys\n"
    "  --json             as one JSON object\n",
    run};
