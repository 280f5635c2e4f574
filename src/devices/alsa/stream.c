#include "devices/alsa/stream.h"

#include <poll.h>

#include "base/clock.h"

enum {
    WAIT_MS = 100,
    WAIT_NS = WAIT_MS * NS_PER_MS,
    MOST_DESCRIPTORS = 16,
    /* A device that takes nothing for this long, beyond the length of its buffer, has died. */
    STALL_MS = 3000,
    /* No real device plays a block in less than this share of its length. */
    SHORTEST_BLOCK_PERCENT = 90,
    /* A plug-in whose server has gone may fail, or wake its caller, at once and for ever. */
    RETRY_NS = 20 * NS_PER_MS,
    FREE_IDLE_TURNS = 16,
    IDLE_TURN_NS = NS_PER_MS / 2
};

/* Returns 0 or an error. snd_pcm_wait() restarts its timeout at each idle wake-up of a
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

/* Returns the number of frames written, which may be 0, or an error. */
static snd_pcm_sframes_t feed(AlsaStream *stream)
{
    AlsaSetup *setup = &stream->setup;
    snd_pcm_sframes_t room = snd_pcm_avail_update(setup->pcm);
    if (room < 0)
        return room;
    if (room < (snd_pcm_sframes_t)setup->block_frames)
        return wait_for_room(setup->pcm);

    if (stream->unwritten_frames == 0) {
        int64_t start_ns = clock_now_ns();
        renderer_begin(stream->renderer, stream->left, stream->right, setup->block_frames);
        renderer_finish(stream->renderer);
        pcm_encode(&setup->encoder, stream->left, stream->right, setup->block_frames, stream->encoded);
        stream->unwritten_frames = setup->block_frames;
        underruns_add_block(&stream->underruns, clock_now_ns() - start_ns,
                            clock_frames_to_ns(setup->block_frames, setup->rate_hz));
    }
    const uint8_t *bytes =
        stream->encoded + (setup->block_frames - stream->unwritten_frames) * pcm_frame_bytes(&setup->encoder);
    snd_pcm_sframes_t written = setup->mapped
                                    ? snd_pcm_mmap_writei(setup->pcm, bytes, stream->unwritten_frames)
                                    : snd_pcm_writei(setup->pcm, bytes, stream->unwritten_frames);
    if (written > 0)
        stream->unwritten_frames -= (uint32_t)written;
    return written;
}

/* Returns 0, or an error that cannot be mended. snd_pcm_recover() may sleep without end. */
static int recover(AlsaStream *stream, int error)
{
    if (error == -EAGAIN || error == -EINTR)
        return 0;
    if (error != -EPIPE && error != -ESTRPIPE)
        return error;
    if (stream->is_recovering) {
        clock_sleep_until(clock_now_ns() + RETRY_NS);
    } else {
        renderer_count_xrun(stream->renderer);
        if (underruns_add(&stream->underruns, clock_now_ns()))
            atomic_store(&stream->needs_longer_buffer, true);
    }
    stream->is_recovering = true;
    return snd_pcm_prepare(stream->setup.pcm);
}

void alsa_stream_run(void *user)
{
    AlsaStream *stream = user;
    uint32_t rate_hz = stream->setup.rate_hz;
    int64_t buffer_ns = clock_frames_to_ns(stream->setup.buffer_frames, rate_hz);
    int64_t patience_ns = (int64_t)STALL_MS * NS_PER_MS + buffer_ns, burst_ns = NS_PER_S + buffer_ns;
    int64_t previous_ns = clock_now_ns(), stalled_ns = 0, earliest_ns = 0;
    int error = 0, idle_turns = 0;
    while (error >= 0 && !worker_is_stopping(&stream->worker)) {
        int64_t turn_ns = clock_now_ns();
        snd_pcm_sframes_t result = feed(stream);
        int64_t now_ns = clock_now_ns();
        if (result > 0) {
            stalled_ns = 0;
            idle_turns = 0;
            stream->is_recovering = false;
            /* ALSA's null and file devices never push back, and would have a real-time thread spin. */
            earliest_ns = earliest_ns > now_ns - burst_ns ? earliest_ns : now_ns - burst_ns;
            earliest_ns += clock_frames_to_ns((uint32_t)result, rate_hz) * SHORTEST_BLOCK_PERCENT / 100;
            if (earliest_ns > now_ns)
                clock_sleep_until(earliest_ns);
        } else {
            /* Time beyond one wait went on a pause of the whole program, and is not the device's fault. */
            stalled_ns += now_ns - previous_ns < WAIT_NS ? now_ns - previous_ns : WAIT_NS;
            error = stalled_ns > patience_ns ? -ETIMEDOUT : recover(stream, (int)result);
            if (++idle_turns > FREE_IDLE_TURNS)
                clock_sleep_until(turn_ns + (stalled_ns > WAIT_NS + buffer_ns ? RETRY_NS : IDLE_TURN_NS));
        }
        previous_ns = now_ns;
    }
    atomic_store(&stream->error, error);
    renderer_wake_control(stream->renderer);
}
