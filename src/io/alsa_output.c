#include "io/alsa_output.h"

#include <poll.h>

#include "base/clock.h"
#include "base/memory.h"
#include "io/alsa_setup.h"
#include "io/worker.h"

enum {
    WAIT_MS = 100,
    WAIT_NS = WAIT_MS * NS_PER_MS,
    MOST_DESCRIPTORS = 16,
    /* A device that takes nothing for this long, beyond the length of its buffer, has died. */
    STALL_MS = 3000,
    /* No real device plays a block in less than this share of its length. */
    SHORTEST_BLOCK_PERCENT = 90
};

typedef struct {
    AudioOutput output;
    AlsaSetup setup;
    Renderer *renderer;
    Worker worker;
    atomic_int error; /* What ended the audio thread. */
    uint32_t unwritten_frames;
    float left[PADLOOM_MAX_BLOCK_FRAMES];
    float right[PADLOOM_MAX_BLOCK_FRAMES];
    uint8_t encoded[];
} AlsaOutput;

/* Audio thread. Returns 0 or an error. snd_pcm_wait() restarts its timeout at each idle wake-up of a
 * plug-in, and so may never return. */
static int wait_for_room(snd_pcm_t *pcm)
{
    switch (snd_pcm_state(pcm)) {
    case SND_PCM_STATE_PREPARED: /* Writing to a mapped plug-in does not always start it. */
        return snd_pcm_start(pcm);
    case SND_PCM_STATE_XRUN:
    case SND_PCM_STATE_SUSPENDED:
        return -EPIPE;
    case SND_PCM_STATE_RUNNING:
        break;
    default:
        return -ENODEV;
    }
    struct pollfd descriptors[MOST_DESCRIPTORS];
    int count = snd_pcm_poll_descriptors(pcm, descriptors, MOST_DESCRIPTORS);
    if (count < 0)
        return count;
    unsigned short events = 0;
    if (poll(descriptors, (nfds_t)count, WAIT_MS) <= 0)
        return 0;
    return snd_pcm_poll_descriptors_revents(pcm, descriptors, (unsigned)count, &events);
}

/* Audio thread. Returns the number of frames written, which may be 0, or an error. */
static snd_pcm_sframes_t feed(AlsaOutput *alsa)
{
    AlsaSetup *setup = &alsa->setup;
    snd_pcm_sframes_t room = snd_pcm_avail_update(setup->pcm);
    if (room < 0)
        return room;
    if (room < (snd_pcm_sframes_t)setup->block_frames)
        return wait_for_room(setup->pcm);

    if (alsa->unwritten_frames == 0) {
        renderer_begin(alsa->renderer, alsa->left, alsa->right, setup->block_frames);
        renderer_finish(alsa->renderer);
        pcm_encode(&setup->encoder, alsa->left, alsa->right, setup->block_frames, alsa->encoded);
        alsa->unwritten_frames = setup->block_frames;
    }
    const uint8_t *bytes =
        alsa->encoded + (setup->block_frames - alsa->unwritten_frames) * pcm_frame_bytes(&setup->encoder);
    snd_pcm_sframes_t written = setup->mapped ? snd_pcm_mmap_writei(setup->pcm, bytes, alsa->unwritten_frames)
                                              : snd_pcm_writei(setup->pcm, bytes, alsa->unwritten_frames);
    if (written > 0)
        alsa->unwritten_frames -= (uint32_t)written;
    return written;
}

/* Audio thread. Returns 0, or an error that cannot be mended. snd_pcm_recover() may sleep without end. */
static int recover(AlsaOutput *alsa, int error)
{
    if (error == -EAGAIN || error == -EINTR)
        return 0;
    if (error != -EPIPE && error != -ESTRPIPE)
        return error;
    renderer_count_xrun(alsa->renderer);
    return snd_pcm_prepare(alsa->setup.pcm);
}

/* Audio thread. */
static void run(void *user)
{
    AlsaOutput *alsa = user;
    uint32_t rate_hz = alsa->setup.rate_hz;
    int64_t patience_ns =
        (int64_t)STALL_MS * NS_PER_MS + clock_frames_to_ns(alsa->setup.buffer_frames, rate_hz);
    int64_t burst_ns = NS_PER_S + clock_frames_to_ns(alsa->setup.buffer_frames, rate_hz);
    int64_t previous_ns = clock_now_ns(), stalled_ns = 0, earliest_ns = 0;
    int error = 0;
    while (error >= 0 && !worker_is_stopping(&alsa->worker)) {
        snd_pcm_sframes_t result = feed(alsa);
        int64_t now_ns = clock_now_ns();
        if (result > 0) {
            stalled_ns = 0;
            /* ALSA's null and file devices never push back, and would have a real-time thread spin. */
            earliest_ns = earliest_ns > now_ns - burst_ns ? earliest_ns : now_ns - burst_ns;
            earliest_ns += clock_frames_to_ns((uint32_t)result, rate_hz) * SHORTEST_BLOCK_PERCENT / 100;
            if (earliest_ns > now_ns)
                clock_sleep_until(earliest_ns);
        } else {
            /* Time beyond one wait went on a pause of the whole program, and is not the device's fault. */
            stalled_ns += now_ns - previous_ns < WAIT_NS ? now_ns - previous_ns : WAIT_NS;
            error = stalled_ns > patience_ns ? -ETIMEDOUT : recover(alsa, (int)result);
        }
        previous_ns = now_ns;
    }
    atomic_store(&alsa->error, error);
}

static bool start(AudioOutput *output, Renderer *renderer, Text *why)
{
    AlsaOutput *alsa = (AlsaOutput *)output;
    alsa->renderer = renderer;
    if (!worker_start(&alsa->worker, "padloom-audio", PRIORITY_AUDIO, run, alsa)) {
        text_append(why, "cannot start the audio thread");
        return false;
    }
    output->lacks_priority = !thread_is_real_time(alsa->worker.thread);
    return true;
}

static bool has_failed(AudioOutput *output, Text *why)
{
    AlsaOutput *alsa = (AlsaOutput *)output;
    int error = atomic_load(&alsa->error);
    if (error >= 0)
        return false;
    text_append(why, "lost ALSA device '%s': %s", snd_pcm_name(alsa->setup.pcm),
                error == -ETIMEDOUT ? "it has stopped taking sound" : snd_strerror(error));
    return true;
}

static void close_output(AudioOutput *output)
{
    AlsaOutput *alsa = (AlsaOutput *)output;
    worker_stop(&alsa->worker);
    snd_pcm_close(alsa->setup.pcm);
    free(alsa);
}

AudioOutput *alsa_output_open(const AudioRequest *request, Text *why)
{
    AlsaSetup setup;
    if (!alsa_setup_open(&setup, request, why))
        return NULL;
    AlsaOutput *alsa =
        memory_new_resident(sizeof *alsa + setup.block_frames * pcm_frame_bytes(&setup.encoder));
    if (!alsa) {
        text_append(why, "out of memory");
        snd_pcm_close(setup.pcm);
        return NULL;
    }
    alsa->setup = setup;
    alsa->output = (AudioOutput){
        .start = start,
        .has_failed = has_failed,
        .close = close_output,
        .rate_hz = setup.rate_hz,
        .block_frames = setup.block_frames,
        .buffered_frames = setup.buffer_frames,
    };
    text_append(&alsa->output.description, "ALSA device '%s' (%s)", request->device, setup.format_name);
    return &alsa->output;
}
