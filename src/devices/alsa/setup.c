#include "devices/alsa/setup.h"

#include "devices/alsa/cards.h"
#include "devices/alsa/library.h"

enum { STEREO = 2, PERIODS = 3 };

static const snd_pcm_format_t alsa_formats[PCM_FORMAT_COUNT] = {
    [PCM_FLOAT] = SND_PCM_FORMAT_FLOAT,     [PCM_S32] = SND_PCM_FORMAT_S32, [PCM_S24] = SND_PCM_FORMAT_S24,
    [PCM_S24_3LE] = SND_PCM_FORMAT_S24_3LE, [PCM_S16] = SND_PCM_FORMAT_S16,
};

static bool choose_access(AlsaSetup *setup, snd_pcm_hw_params_t *params)
{
    setup->mapped = snd_pcm_hw_params_set_access(setup->pcm, params, SND_PCM_ACCESS_RW_INTERLEAVED) < 0;
    return !setup->mapped ||
           snd_pcm_hw_params_set_access(setup->pcm, params, SND_PCM_ACCESS_MMAP_INTERLEAVED) >= 0;
}

static bool choose_format(AlsaSetup *setup, snd_pcm_hw_params_t *params)
{
    for (PcmFormat format = 0; format < PCM_FORMAT_COUNT; format++) {
        if (snd_pcm_hw_params_set_format(setup->pcm, params, alsa_formats[format]) >= 0) {
            setup->encoder.format = format;
            setup->format_name = snd_pcm_format_name(alsa_formats[format]);
            return true;
        }
    }
    return false;
}

static bool choose_channels(AlsaSetup *setup, snd_pcm_hw_params_t *params)
{
    unsigned channels = STEREO;
    snd_pcm_hw_params_set_channels_min(setup->pcm, params, &channels); /* Mono is the last resort. */
    channels = STEREO;
    if (snd_pcm_hw_params_set_channels_near(setup->pcm, params, &channels) < 0)
        return false;
    setup->encoder.channels = channels;
    return true;
}

static bool choose_rate(AlsaSetup *setup, snd_pcm_hw_params_t *params, unsigned rate_hz)
{
    unsigned low_hz = PADLOOM_MIN_RATE_HZ, high_hz = PADLOOM_MAX_RATE_HZ;
    if (snd_pcm_hw_params_set_rate_minmax(setup->pcm, params, &low_hz, NULL, &high_hz, NULL) < 0 ||
        snd_pcm_hw_params_set_rate_near(setup->pcm, params, &rate_hz, NULL) < 0)
        return false;
    setup->rate_hz = rate_hz;
    return true;
}

static bool choose_buffer(AlsaSetup *setup, snd_pcm_hw_params_t *params, snd_pcm_uframes_t period_frames,
                          snd_pcm_uframes_t least_frames)
{
    if (period_frames < least_frames / PERIODS)
        period_frames = least_frames / PERIODS;
    if (snd_pcm_hw_params_set_period_size_near(setup->pcm, params, &period_frames, NULL) < 0)
        return false;
    snd_pcm_uframes_t buffer_frames =
        PERIODS * period_frames > least_frames ? PERIODS * period_frames : least_frames;
    if (snd_pcm_hw_params_set_buffer_size_near(setup->pcm, params, &buffer_frames) < 0)
        return false;
    setup->block_frames =
        period_frames < PADLOOM_MAX_BLOCK_FRAMES ? (uint32_t)period_frames : PADLOOM_MAX_BLOCK_FRAMES;
    setup->buffer_frames = (uint32_t)buffer_frames;
    return true;
}

/* A plug-in may hide its card, which a name such as `hw:1,0` or `plughw:CARD=USB,DEV=0` still tells. */
static bool find_card(snd_pcm_t *pcm, const char *name, CardOutput *card)
{
    snd_pcm_info_t *info = NULL;
    snd_pcm_info_alloca(&info);
    if (snd_pcm_info(pcm, info) == 0 && alsa_cards_find(snd_pcm_info_get_card(info), card)) {
        card->device = (int)snd_pcm_info_get_device(info);
        return true;
    }
    const char *id = strstr(name, "CARD=") ? strstr(name, "CARD=") : strstr(name, "hw:");
    if (!id)
        return false;
    id += strcspn(id, "=:") + 1;
    int length = (int)strcspn(id, ",");
    snprintf(card->id, sizeof card->id, "%.*s", length, id);
    card->device = (int)strtol(id + length + strspn(id + length, ",DEV="), NULL, 10);
    return true;
}

static void advise_conversion(snd_pcm_t *pcm, const char *name, Text *advice)
{
    CardOutput card = {0};
    Text converter = {"sysdefault:CARD=NAME"};
    if (find_card(pcm, name, &card))
        converter = alsa_cards_converter(&card);
    if (strncmp(name, converter.chars, strcspn(converter.chars, ":")) != 0)
        text_append(advice, "; try --audio alsa:%s", converter.chars);
}

/* Returns NULL, or why the device needs its samples converted. */
static const char *choose_encoding(AlsaSetup *setup, snd_pcm_hw_params_t *params)
{
    if (snd_pcm_hw_params_any(setup->pcm, params) < 0)
        return "it does not support playback";
    /* The synth runs at any rate, and does so more cleanly than ALSA's resampler. */
    snd_pcm_hw_params_set_rate_resample(setup->pcm, params, 0);
    if (!choose_access(setup, params))
        return "it does not support interleaved samples";
    return choose_format(setup, params) ? NULL : "it does not support float, 32-, 24- or 16-bit samples";
}

/* Returns NULL, or what is wrong with the device. */
static const char *negotiate(AlsaSetup *setup, const AudioRequest *request, uint32_t least_buffer_frames,
                             Text *advice)
{
    snd_pcm_hw_params_t *params = NULL;
    snd_pcm_hw_params_alloca(&params);
    const char *problem = choose_encoding(setup, params);
    if (problem) {
        advise_conversion(setup->pcm, request->device, advice);
        return problem;
    }
    if (!choose_channels(setup, params))
        return "it has no channels";
    if (!choose_rate(setup, params, request->rate_hz))
        return "it has no sample rate from 22050 to 192000 Hz";
    if (!choose_buffer(setup, params, request->block_frames, least_buffer_frames))
        return "it has no usable period size";
    int error = snd_pcm_hw_params(setup->pcm, params);
    return error < 0 ? snd_strerror(error) : NULL;
}

static const char *set_thresholds(AlsaSetup *setup)
{
    snd_pcm_sw_params_t *params = NULL;
    snd_pcm_sw_params_alloca(&params);
    uint32_t full_frames = setup->buffer_frames - setup->buffer_frames % setup->block_frames;
    int error = snd_pcm_sw_params_current(setup->pcm, params);
    if (error >= 0)
        error = snd_pcm_sw_params_set_start_threshold(setup->pcm, params, full_frames);
    if (error >= 0)
        error = snd_pcm_sw_params_set_avail_min(setup->pcm, params, setup->block_frames);
    if (error >= 0)
        error = snd_pcm_sw_params(setup->pcm, params);
    return error < 0 ? snd_strerror(error) : NULL;
}

/* `hw` is defined whether or not `hw:CARD=USB` is plugged in. */
static bool is_defined(const char *device)
{
    Text key = {0};
    text_append(&key, "pcm.%.*s", (int)strcspn(device, ":"), device);
    snd_config_t *definition = NULL;
    return snd_config && snd_config_search(snd_config, key.chars, &definition) == 0;
}

static const char *explain_open_error(int error, const char *device)
{
    if (error == -ENOENT && strcmp(device, "default") != 0 && !is_defined(device))
        return "ALSA knows no such name, so plugging in will not help; see 'padloom devices'";
    if (error == -EINVAL)
        return "ALSA cannot make sense of it; see 'padloom devices'";
    if (error == -EACCES)
        return "this user may not use it; join the audio group";
    if (error == -ENOENT || error == -ENODEV)
        return "there is no such device";
    return error == -EBUSY ? "another program is using it" : snd_strerror(error);
}

bool alsa_setup_open(AlsaSetup *setup, const AudioRequest *request, uint32_t least_buffer_frames, Text *why)
{
    Text advice = {0};
    alsa_silence_library();
    *setup = (AlsaSetup){0};
    int error = snd_pcm_open(&setup->pcm, request->device, SND_PCM_STREAM_PLAYBACK, SND_PCM_NONBLOCK);
    const char *problem = error < 0 ? explain_open_error(error, request->device)
                                    : negotiate(setup, request, least_buffer_frames, &advice);
    if (!problem)
        problem = set_thresholds(setup);
    if (!problem)
        return true;
    text_append(why, "cannot open ALSA device '%s': %s%s", request->device, problem, advice.chars);
    if (error >= 0)
        snd_pcm_close(setup->pcm);
    return false;
}
