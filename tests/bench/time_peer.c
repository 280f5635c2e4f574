/* Holds a chord on an installed LV2 synthesizer, offline, and prints the figures of `padloom bench` as
 * one line of JSON. scripts/compare-peers builds and runs it. */
#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "inputs.h"
#include "lv2_host.h"

enum {
    RATE_HZ = 48000,
    FIRST_KEY = 36,
    VELOCITY = 100,
    HOLD_S = 5,
    SETTLE_BLOCKS = 150,
    SETTLE_PAUSE_US = 10000,
    NOTE_ON = 0x90,
};

static double now_s(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

static double time_load_s(const char *path)
{
    const char *session = fnmatch("*.ini", path, 0) == 0 ? read_text(path) : read_as_session(path);
    double start_s = now_s();
    host_restore(session);
    return now_s() - start_s;
}

/* Some peers finish loading in the background. */
static void settle(void)
{
    for (int block = 0; block < SETTLE_BLOCKS; block++) {
        host_begin_block();
        host_run_block();
        usleep(SETTLE_PAUSE_US);
    }
}

static double time_block_s(int keys_struck)
{
    host_begin_block();
    for (int key = FIRST_KEY; key < FIRST_KEY + keys_struck; key++)
        host_send_midi(NOTE_ON, (uint8_t)key, VELOCITY);
    double start_s = now_s();
    host_run_block();
    return now_s() - start_s;
}

static int by_value(const void *a, const void *b)
{
    double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

int main(int argc, char **argv)
{
    if (argc != 4 && argc != 5)
        host_die("usage", "time_peer PLUGIN_URI KEYS BLOCK_FRAMES [INSTRUMENT.xiz | STATE.ini]");
    int keys = read_count(argv[2], MAX_KEYS), block_frames = read_count(argv[3], HOST_MAX_BLOCK_FRAMES);
    size_t blocks = HOLD_S * RATE_HZ / block_frames;
    double *costs_s = calloc(blocks, sizeof *costs_s);
    if (!costs_s)
        host_die("out of memory", "timings");

    host_open(argv[1], RATE_HZ, block_frames);
    double load_s = argc == 5 ? time_load_s(argv[4]) : 0;
    host_activate();
    settle();

    double note_on_s = time_block_s(keys), mean_square = 0;
    for (size_t i = 0; i < blocks; i++) {
        costs_s[i] = time_block_s(0);
        mean_square += host_mean_square() / (double)blocks;
    }
    if (!(mean_square > 1e-10))
        host_die("made no sound", argv[1]);
    qsort(costs_s, blocks, sizeof *costs_s, by_value);
    double median_s = costs_s[blocks / 2];

    printf("\n{");
    if (argc == 5)
        printf("\"load_ms\": %.1f, ", load_s * 1e3);
    printf("\"ns_per_key_frame\": %.3f, \"note_on_block_us\": %.1f, \"median_block_us\": %.2f}\n",
           median_s * 1e9 / block_frames / keys, note_on_s * 1e6, median_s * 1e6);
    fflush(stdout);
    _Exit(EXIT_SUCCESS); /* The peers' own shutdown is slow, and is not what is measured. */
}
