/* What a user of the installed library might write: plays A4 on a factory patch for a second, and prints
 * the left channel, a sample to a line. */
#include <stdio.h>
#include <stdlib.h>

#include <padloom/padloom.h>

enum { RATE_HZ = 48000, BLOCK_FRAMES = 480 };

int main(void)
{
    PadloomSynth *synth = padloom_new(PADLOOM_OFFLINE, RATE_HZ, 1);
    if (!synth || !padloom_load_patch(synth, 1, "default") || !padloom_set(synth, "pad/bandwidth", "1")) {
        padloom_free(synth);
        return EXIT_FAILURE;
    }
    static const uint8_t note_on[] = {0x90, 69, 100};
    const PadloomMidiEvent event = {.frame = 0, .size = sizeof note_on, .bytes = note_on};
    for (int frame = 0; frame < RATE_HZ; frame += BLOCK_FRAMES) {
        float left[BLOCK_FRAMES], right[BLOCK_FRAMES];
        padloom_process(synth, &event, frame == 0 ? 1 : 0, left, right, BLOCK_FRAMES);
        for (int i = 0; i < BLOCK_FRAMES; i++)
            printf("%g\n", left[i]);
    }
    padloom_free(synth);
    return EXIT_SUCCESS;
}
