#include "devices/alsa/output.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/report.h"
#include "devices/alsa/stream.h"

/* PipeWire's longest quantum is 8,192 frames. */
enum { LONG_ENOUGH_FRAMES = 12288 };

typedef struct {
    AudioOutput output;
    Text device;
    AlsaStream *stream; /* NULL once it could not be reopened. */
    Text why_not_reopened;
    bool is_longest;
} AlsaOutput;

static bool open_stream(AlsaOutput *alsa, const AudioRequest *request, uint32_t least_buffer_frames,
                        Text *why)
{
    AlsaSetup setup;
    if (!alsa_setup_open(&setup, request, least_buffer_frames, why))
        return false;
    alsa->stream =
        memory_new_resident(sizeof *alsa->stream + setup.block_frames * pcm_frame_bytes(&setup.encoder));
    if (!alsa->stream) {
        text_append(why, "out of memory");
        snd_pcm_close(setup.pcm);
        return false;
    }
    alsa->stream->setup = setup;
    alsa->output.rate_hz = setup.rate_hz;
    alsa->output.block_frames = setup.block_frames;
    alsa->output.buffered_frames = setup.buffer_frames;
    alsa->output.description = (Text){0};
    text_append(&alsa->output.description, "ALSA device '%s' (%s)", request->device, setup.format_name);
    return true;
}

static void close_stream(AlsaOutput *alsa)
{
    if (!alsa->stream)
        return;
    worker_stop(&alsa->stream->worker);
    snd_pcm_close(alsa->stream->setup.pcm);
    free(alsa->stream);
    alsa->stream = NULL;
}

static bool start(AudioOutput *output, Renderer *renderer, Text *why)
{
    AlsaStream *stream = ((AlsaOutput *)output)->stream;
    stream->renderer = renderer;
    if (!worker_start(&stream->worker, "padloom-audio", PRIORITY_AUDIO, alsa_stream_run, stream)) {
        text_append(why, "cannot start the audio thread");
        return false;
    }
    output->lacks_priority = !thread_is_real_time(stream->worker.thread);
    return true;
}

/* The synth is left alone, so its notes go on. */
static bool reopen(AlsaOutput *alsa, uint32_t least_buffer_frames)
{
    Renderer *renderer = alsa->stream->renderer;
    AudioRequest request = {alsa->device.chars, alsa->output.rate_hz, alsa->output.block_frames};
    close_stream(alsa);
    if (!open_stream(alsa, &request, least_buffer_frames, &alsa->why_not_reopened))
        return false;
    renderer_announce_rate(renderer, alsa->output.rate_hz);
    if (start(&alsa->output, renderer, &alsa->why_not_reopened))
        return true;
    close_stream(alsa);
    return false;
}

static int buffer_ms(const AudioOutput *output)
{
    return (int)((output->buffered_frames * MS_PER_S + output->rate_hz / 2) / output->rate_hz);
}

static void lengthen_buffer(AudioOutput *output)
{
    AlsaOutput *alsa = (AlsaOutput *)output;
    if (!alsa->stream || alsa->is_longest || !atomic_load(&alsa->stream->needs_longer_buffer))
        return;
    uint32_t old_frames = output->buffered_frames;
    int old_ms = buffer_ms(output);
    if (old_frames < LONG_ENOUGH_FRAMES && !reopen(alsa, 2 * old_frames))
        return;
    alsa->is_longest = output->buffered_frames <= old_frames;
    if (alsa->is_longest)
        report_warning(NULL, "padloom", 0,
                       "ALSA device '%s' keeps underrunning, even with its longest buffer, of %d ms",
                       alsa->device.chars, buffer_ms(output));
    else
        report_warning(NULL, "padloom", 0,
                       "ALSA device '%s' kept underrunning, so its buffer is now %d ms instead of %d, "
                       "at %u frames a block",
                       alsa->device.chars, buffer_ms(output), old_ms, output->block_frames);
}

static bool has_failed(AudioOutput *output, Text *why)
{
    AlsaOutput *alsa = (AlsaOutput *)output;
    if (!alsa->stream) {
        text_append(why, "%s", alsa->why_not_reopened.chars);
        return true;
    }
    int error = atomic_load(&alsa->stream->error);
    if (error >= 0)
        return false;
    text_append(why, "lost ALSA device '%s': %s", alsa->device.chars,
                error == -ETIMEDOUT ? "it has stopped accepting audio" : snd_strerror(error));
    return true;
}

static void close_output(AudioOutput *output)
{
    close_stream((AlsaOutput *)output);
    free(output);
}

AudioOutput *alsa_output_open(const AudioRequest *request, Text *why)
{
    AlsaOutput *alsa = calloc(1, sizeof *alsa);
    if (!alsa) {
        text_append(why, "out of memory");
        return NULL;
    }
    alsa->output = (AudioOutput){
        .start = start, .tend = lengthen_buffer, .has_failed = has_failed, .close = close_output};
    text_append(&alsa->device, "%s", request->device);
    if (open_stream(alsa, request, 0, why))
        return &alsa->output;
    free(alsa);
    return NULL;
}
