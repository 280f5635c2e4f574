/* padloom bench: what a voice costs on this machine. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#include "base/clock.h"
#include "cli/commands.h"
#include "cli/options.h"
#include "padloom/tools.h"

static bool print_text(void *user, const PadloomMeasurement *figure)
{
    (void)user;
    printf("%-44s %10.*f %s\n", figure->title, figure->decimals, figure->value, figure->unit);
    fflush(stdout);
    return true;
}

static bool print_json(void *user, const PadloomMeasurement *figure)
{
    (void)user;
    printf(",\n  \"%s\": %.*f", figure->key, figure->decimals, figure->value);
    fflush(stdout);
    return true;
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

static bool measure(PadloomSynth *synth, const PadloomBenchOptions *options, bool is_json, double start_s)
{
    padloom_wait_for_tables(synth);
    double load_ms = 1e3 * (clock_now_s() - start_s);
    double memory_mb = (double)peak_memory_kib() * 1024e-6;

    PadloomMeasurementHandler *print = is_json ? print_json : print_text;
    printf(is_json ? "{\n  \"kernel\": \"%s\"" : "kernel %s\n", padloom_kernel_name(synth));
    print(NULL, &(PadloomMeasurement){"load_ms", "tables for the whole keyboard", "ms", load_ms, 1});
    print(NULL, &(PadloomMeasurement){"memory_mb", "peak resident memory so far", "MB", memory_mb, 1});
    bool ok = padloom_bench(synth, options, print, NULL);
    printf("%s", is_json ? "\n}\n" : "");
    return ok;
}

static int run(int argc, char **argv)
{
    SynthOptions options = {0};
    uint64_t keys = 0;
    bool is_json = false, is_quick = false;
    Arguments arguments = arguments_begin(argc, argv);
    while (arguments_remain(&arguments))
        if (!synth_options_take(&options, &arguments) &&
            !arguments_take_flag(&arguments, "--json", &is_json) &&
            !arguments_take_flag(&arguments, "--quick", &is_quick) &&
            !arguments_take_integer(&arguments, "--keys", 1, PADLOOM_MAX_VOICES, &keys))
            arguments_reject(&arguments);
    PadloomSynth *synth = arguments.failed ? NULL : synth_options_new_empty(&options, PADLOOM_LIVE, 1);
    PadloomBenchOptions how = {sizeof how, is_quick, (int)keys, options.block_frames};
    double start_s = clock_now_s();
    bool ok = synth && synth_options_apply(&options, synth) && measure(synth, &how, is_json, start_s);
    int status = arguments.failed ? EXIT_USAGE : !ok;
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
    "  --quick            time only the tables and the held keys\n"
    "  --json             print the results as one JSON object\n",
    run};
