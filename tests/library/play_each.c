/* For scripts/check-library: plays each instrument named on standard input, one a line, through the public
 * API. Prints `KIND <tab> PATH <tab> DETAIL` for each start, message and verdict. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "padloom/padloom.h"

enum { BLOCK_FRAMES = 256, KEY_COUNT = 128, MIDDLE_C = 60, VELOCITY = 100, FULL_RATE_HZ = 48000 };
/* Most instruments are heard at once. Slow ones are given longer, and kits every key. */
enum { LEAST_BLOCKS = 8, MOST_BLOCKS = 400, BLOCKS_FOR_A_KEY = 4, RELEASE_BLOCKS = 4 };
#define AUDIBLE 1e-4F /* -80 dBFS */

static void print_message(void *path, const char *message)
{
    printf("message\t%s\t%s\n", (const char *)path, message);
}

/* Sends a note, renders, and returns the peak; infinity if any sample is not finite. */
static float play(PadloomSynth *synth, int key, int velocity, int least_blocks, int most_blocks)
{
    PadloomMidiEvent note = {0, 3, (const uint8_t[]){0x90, (uint8_t)key, (uint8_t)velocity}};
    float peak = 0;
    for (int block = 0; block < (peak < AUDIBLE ? most_blocks : least_blocks); block++) {
        float sound[2 * BLOCK_FRAMES];
        padloom_process(synth, &note, block == 0, sound, sound + BLOCK_FRAMES, BLOCK_FRAMES);
        for (int i = 0; i < 2 * BLOCK_FRAMES; i++)
            peak = isfinite(sound[i]) ? fmaxf(peak, fabsf(sound[i])) : INFINITY;
    }
    return peak;
}

static float play_key(PadloomSynth *synth, int key, int least_blocks, int most_blocks)
{
    float held = play(synth, key, VELOCITY, least_blocks, most_blocks);
    return fmaxf(held, play(synth, key, 0, RELEASE_BLOCKS, RELEASE_BLOCKS));
}

static const char *judge(PadloomSynth *synth, char *path)
{
    padloom_set_message_handler(synth, print_message, path);
    /* The limiter could hide what is wrong. */
    if (!padloom_set(synth, "master/table_memory", "1") || !padloom_set(synth, "master/limiter", "off") ||
        !padloom_load_patch(synth, 1, path))
        return "refused";
    float peak = play_key(synth, MIDDLE_C, LEAST_BLOCKS, MOST_BLOCKS);
    for (int key = 0; key < KEY_COUNT && peak < AUDIBLE; key++)
        peak = play_key(synth, key, BLOCKS_FOR_A_KEY, BLOCKS_FOR_A_KEY);
    return isinf(peak) ? "not finite" : peak < AUDIBLE ? "silent" : "sounds";
}

static const char *judge_at(uint32_t rate_hz, char *path)
{
    PadloomSynth *synth = padloom_new(PADLOOM_OFFLINE, rate_hz, 1);
    const char *verdict = synth ? judge(synth, path) : "refused";
    padloom_free(synth);
    return verdict;
}

int main(void)
{
    char *path = NULL;
    size_t capacity = 0;
    setvbuf(stdout, NULL, _IOLBF, 0);
    while (getline(&path, &capacity, stdin) > 0) {
        path[strcspn(path, "\n")] = '\0';
        printf("start\t%s\t\n", path);
        const char *verdict = judge_at(PADLOOM_MIN_RATE_HZ, path);
        if (strcmp(verdict, "silent") == 0) /* A cymbal may lie wholly above what the cheap rate holds. */
            verdict = judge_at(FULL_RATE_HZ, path);
        printf("verdict\t%s\t%s\n", path, verdict);
    }
    free(path);
    return EXIT_SUCCESS;
}
