#include "devices/null_output.h"

#include <stdlib.h>

#include "base/clock.h"
#include "base/memory.h"
#include "base/worker.h"

/* Further behind than this counts as an xrun, and the lost time is not made up. */
enum { MOST_LATENESS_NS = 100 * NS_PER_MS };

typedef struct {
    AudioOutput output;
    Renderer *renderer;
    Worker worker;
    float left[PADLOOM_MAX_BLOCK_FRAMES];
    float right[PADLOOM_MAX_BLOCK_FRAMES];
} NullOutput;

/* Audio thread. */
static void run(void *user)
{
    NullOutput *null = user;
    int64_t block_ns = clock_frames_to_ns(null->output.block_frames, null->output.rate_hz);
    int64_t due_ns = clock_now_ns();
    while (!worker_is_stopping(&null->worker)) {
        renderer_begin(null->renderer, null->left, null->right, null->output.block_frames);
        renderer_finish(null->renderer);
        due_ns += block_ns;
        int64_t now_ns = clock_now_ns();
        if (now_ns - due_ns > MOST_LATENESS_NS) {
            renderer_count_xrun(null->renderer);
            due_ns = now_ns;
        }
        clock_sleep_until(due_ns);
    }
}

static bool start(AudioOutput *output, Renderer *renderer, Text *why)
{
    NullOutput *null = (NullOutput *)output;
    null->renderer = renderer;
    if (worker_start(&null->worker, "padloom-audio", PRIORITY_NORMAL, run, null))
        return true;
    text_append(why, "cannot start the audio thread");
    return false;
}

static bool has_failed(AudioOutput *output, Text *why)
{
    (void)output;
    (void)why;
    return false;
}

static void close_output(AudioOutput *output)
{
    worker_stop(&((NullOutput *)output)->worker);
    free(output);
}

AudioOutput *null_output_open(const AudioRequest *request, Text *why)
{
    NullOutput *null = memory_new_resident(sizeof *null);
    if (!null) {
        text_append(why, "out of memory");
        return NULL;
    }
    null->output = (AudioOutput){
        .start = start,
        .has_failed = has_failed,
        .close = close_output,
        .description = {"the silent null output"},
        .rate_hz = request->rate_hz,
        .block_frames = request->block_frames,
    };
    return &null->output;
}
