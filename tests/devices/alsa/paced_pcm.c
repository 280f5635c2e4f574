/* An ALSA plug-in that acts as a sound card: it takes samples at the pace of the clock, and records them.
 *
 *     pcm.NAME { type paced  file PATH  format S16_LE  channels 2  rate 48000  fault PATH  absent 0
 *                quantum 0  period_bytes 0 }
 *
 * It offers only that format, channel count and rate, and cannot be opened while absent. Once the fault file
 * appears, its first letter makes the card underrun (x), be suspended (z), be unplugged (u), stall (s), stall
 * and wake its caller without end (w), or fail like a plug-in whose server has gone (g). A late writer alone
 * never causes an underrun, so the recording has no gaps however busy the machine is.
 *
 * Like a sound server, it underruns at every quantum of frames if its buffer is shorter than that. */
#include <alsa/asoundlib.h>
#include <alsa/pcm_external.h>
#include <limits.h>
#include <stdint.h>
#include <sys/timerfd.h>

enum { TICK_NS = 1000000, UNDERRUN = 'x', SUSPEND = 'z', UNPLUG = 'u', STALL = 's', WAKE = 'w', GONE = 'g' };

typedef struct {
    snd_pcm_ioplug_t io;
    int recording;
    char fault_path[PATH_MAX];
    char fault;
    unsigned quantum_frames;
    double played_frames;
    snd_pcm_uframes_t written_frames;
} Card;

static int set_timer(snd_pcm_ioplug_t *io, long interval_ns)
{
    struct itimerspec timer = {.it_interval.tv_nsec = interval_ns, .it_value.tv_nsec = interval_ns};
    return timerfd_settime(io->poll_fd, 0, &timer, NULL);
}

static int start(snd_pcm_ioplug_t *io)
{
    return set_timer(io, TICK_NS);
}

static int stop(snd_pcm_ioplug_t *io)
{
    return set_timer(io, 0);
}

static int prepare(snd_pcm_ioplug_t *io)
{
    Card *card = io->private_data;
    card->played_frames = 0;
    card->written_frames = 0;
    if (card->fault == UNDERRUN || card->fault == SUSPEND)
        card->fault = 0;
    return stop(io);
}

static void take_fault(Card *card)
{
    int file = open(card->fault_path, O_RDONLY);
    if (file < 0)
        return;
    if (read(file, &card->fault, 1) == 1)
        unlink(card->fault_path);
    close(file);
}

static int poll_revents(snd_pcm_ioplug_t *io, struct pollfd *descriptors, unsigned count,
                        unsigned short *events)
{
    (void)descriptors;
    (void)count;
    Card *card = io->private_data;
    take_fault(card);
    if (card->fault == SUSPEND)
        snd_pcm_ioplug_set_state(io, SND_PCM_STATE_SUSPENDED);
    if (card->fault == WAKE)
        return 0;
    uint64_t ticks = 0;
    if (read(io->poll_fd, &ticks, sizeof ticks) > 0 && card->fault != STALL)
        card->played_frames += (double)ticks * TICK_NS * 1e-9 * io->rate;
    if (io->buffer_size < card->quantum_frames && card->played_frames >= card->quantum_frames)
        card->fault = UNDERRUN;
    if (io->buffer_size >= card->quantum_frames && card->played_frames > (double)card->written_frames)
        card->played_frames = (double)card->written_frames;
    *events = card->fault == STALL ? 0 : POLLOUT;
    return 0;
}

static snd_pcm_sframes_t pointer(snd_pcm_ioplug_t *io)
{
    const Card *card = io->private_data;
    if (card->fault == UNDERRUN || card->fault == GONE)
        return -EPIPE;
    return io->buffer_size < card->quantum_frames ? 0 : (snd_pcm_sframes_t)card->played_frames;
}

static snd_pcm_sframes_t transfer(snd_pcm_ioplug_t *io, const snd_pcm_channel_area_t *areas,
                                  snd_pcm_uframes_t offset, snd_pcm_uframes_t frames)
{
    Card *card = io->private_data;
    if (card->fault == UNPLUG)
        return -ENODEV;
    size_t frame_bytes = areas->step / CHAR_BIT;
    if (write(card->recording, (const char *)areas->addr + offset * frame_bytes, frames * frame_bytes) < 0)
        return -errno;
    card->written_frames += frames;
    return (snd_pcm_sframes_t)frames;
}

static int close_card(snd_pcm_ioplug_t *io)
{
    Card *card = io->private_data;
    close(card->recording);
    close(io->poll_fd);
    free(card);
    return 0;
}

static const snd_pcm_ioplug_callback_t callbacks = {
    .start = start,
    .stop = stop,
    .prepare = prepare,
    .poll_revents = poll_revents,
    .pointer = pointer,
    .transfer = transfer,
    .close = close_card,
};

static const char *text_setting(snd_config_t *settings, const char *name)
{
    snd_config_t *setting = NULL;
    const char *text = "";
    if (snd_config_search(settings, name, &setting) == 0)
        snd_config_get_string(setting, &text);
    return text;
}

static unsigned number_setting(snd_config_t *settings, const char *name)
{
    snd_config_t *setting = NULL;
    long number = 0;
    if (snd_config_search(settings, name, &setting) == 0)
        snd_config_get_integer(setting, &number);
    return (unsigned)number;
}

static void offer_only(snd_pcm_ioplug_t *io, int parameter, unsigned value)
{
    snd_pcm_ioplug_set_param_list(io, parameter, 1, &value);
}

SND_PCM_PLUGIN_DEFINE_FUNC(paced);

SND_PCM_PLUGIN_DEFINE_FUNC(paced)
{
    (void)root;
    if (number_setting(conf, "absent"))
        return -ENODEV;
    Card *card = calloc(1, sizeof *card);
    if (!card)
        return -ENOMEM;
    card->recording = open(text_setting(conf, "file"), O_WRONLY | O_CREAT | O_TRUNC, 0600);
    snprintf(card->fault_path, sizeof card->fault_path, "%s", text_setting(conf, "fault"));
    card->quantum_frames = number_setting(conf, "quantum");
    card->io = (snd_pcm_ioplug_t){
        .version = SND_PCM_IOPLUG_VERSION,
        .name = "paced",
        .flags = SND_PCM_IOPLUG_FLAG_BOUNDARY_WA,
        .poll_fd = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK),
        .poll_events = POLLIN,
        .callback = &callbacks,
        .private_data = card,
    };
    snd_pcm_ioplug_t *io = &card->io;
    int error = snd_pcm_ioplug_create(io, name, stream, mode);
    if (error < 0) {
        close_card(io);
        return error;
    }
    /* A converting plug-in needs to map its slave. */
    static const unsigned accesses[] = {SND_PCM_ACCESS_RW_INTERLEAVED, SND_PCM_ACCESS_MMAP_INTERLEAVED};
    snd_pcm_ioplug_set_param_list(io, SND_PCM_IOPLUG_HW_ACCESS, 2, accesses);
    offer_only(io, SND_PCM_IOPLUG_HW_FORMAT, (unsigned)snd_pcm_format_value(text_setting(conf, "format")));
    offer_only(io, SND_PCM_IOPLUG_HW_CHANNELS, number_setting(conf, "channels"));
    offer_only(io, SND_PCM_IOPLUG_HW_RATE, number_setting(conf, "rate"));
    if (number_setting(conf, "period_bytes"))
        offer_only(io, SND_PCM_IOPLUG_HW_PERIOD_BYTES, number_setting(conf, "period_bytes"));
    else
        snd_pcm_ioplug_set_param_minmax(io, SND_PCM_IOPLUG_HW_PERIOD_BYTES, 64, 1 << 20);
    snd_pcm_ioplug_set_param_minmax(io, SND_PCM_IOPLUG_HW_PERIODS, 2, 16);
    *pcmp = io->pcm;
    return 0;
}

SND_PCM_PLUGIN_SYMBOL(paced)
