/* Strikes one key again and again on ZynAddSubFX's plug-in, offline, and writes the sound as raw stereo
 * floats. scripts/compare-likeness builds and runs it. */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "inputs.h"
#include "lv2_host.h"

enum {
    RATE_HZ = 48000,
    BLOCK_FRAMES = 128,
    BLOCKS_PER_S = RATE_HZ / BLOCK_FRAMES,
    SETTLE_BLOCKS = 20,
    SETTLE_PAUSE_US = 100,
    MAX_COUNT = 1000,
    MAX_DATA_BYTE = 127,
    NOTE_OFF = 0x80,
    NOTE_ON = 0x90,
    CONTROL_CHANGE = 0xB0,
    ALL_SOUND_OFF = 120,
};

static void write_block(FILE *file)
{
    float frames[BLOCK_FRAMES][2];
    for (int channel = 0; channel < 2; channel++)
        for (int i = 0; i < BLOCK_FRAMES; i++)
            frames[i][channel] = host_output(channel)[i];
    if (fwrite(frames, sizeof frames, 1, file) != 1)
        host_die("cannot write", "the sound");
}

static void play(FILE *file, uint8_t status, uint8_t first, uint8_t second, int seconds)
{
    for (int block = 0; block < seconds * BLOCKS_PER_S; block++) {
        host_begin_block();
        if (block == 0)
            host_send_midi(status, first, second);
        host_run_block();
        write_block(file);
    }
}

int main(int argc, char **argv)
{
    if (argc != 9)
        host_die("usage", "play_peer FILE.xml OUT.raw KEY VELOCITY STRIKES HOLD_S TAIL_S GAP_S");
    uint8_t key = (uint8_t)read_count(argv[3], MAX_DATA_BYTE);
    uint8_t velocity = (uint8_t)read_count(argv[4], MAX_DATA_BYTE);
    int strikes = read_count(argv[5], MAX_COUNT), hold_s = read_count(argv[6], MAX_COUNT);
    int tail_s = read_count(argv[7], MAX_COUNT), gap_s = read_count(argv[8], MAX_COUNT);
    FILE *file = fopen(argv[2], "wb");
    if (!file)
        host_die("cannot write", argv[2]);

    host_open("http://zynaddsubfx.sourceforge.net", RATE_HZ, BLOCK_FRAMES);
    host_restore(read_as_session(argv[1]));
    host_activate();
    for (int block = 0; block < SETTLE_BLOCKS; block++) {
        host_begin_block();
        host_run_block();
        usleep(SETTLE_PAUSE_US);
    }
    for (int strike = 0; strike < strikes; strike++) {
        play(file, NOTE_ON, key, velocity, hold_s);
        play(file, NOTE_OFF, key, 0, tail_s);
        play(file, CONTROL_CHANGE, ALL_SOUND_OFF, 0, gap_s);
    }
    if (fclose(file) != 0)
        host_die("cannot write", argv[2]);
    _Exit(EXIT_SUCCESS); /* The peer's own shutdown is slow. */
}
