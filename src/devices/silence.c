#include "devices/silence.h"

#include "base/clock.h"

enum { BLOCK_FRAMES = 512, FADE_MS = 100 };

void silence_synth(PadloomSynth *synth, uint32_t rate_hz)
{
    float left[BLOCK_FRAMES], right[BLOCK_FRAMES];
    padloom_panic(synth);
    for (uint32_t done = 0; done < rate_hz * FADE_MS / MS_PER_S; done += BLOCK_FRAMES)
        padloom_process(synth, NULL, 0, left, right, BLOCK_FRAMES);
}
