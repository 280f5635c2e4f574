#include "devices/alsa/library.h"

#include <alsa/asoundlib.h>
#include <stdbool.h>

static void ignore_message(const char *file, int line, const char *function, int error, const char *format,
                           ...)
{
    (void)file;
    (void)line;
    (void)function;
    (void)error;
    (void)format;
}

void alsa_silence_library(void)
{
    snd_lib_error_set_handler(ignore_message);
}

void alsa_forget_configuration(void)
{
    snd_config_update_free_global();
}

void alsa_visit_devices(void (*visit)(void *user, const char *name, const char *description), void *user)
{
    enum { ALL_CARDS = -1 };
    alsa_silence_library();
    void **hints = NULL;
    if (snd_device_name_hint(ALL_CARDS, "pcm", &hints) < 0)
        return;
    for (void **hint = hints; *hint; hint++) {
        char *name = snd_device_name_get_hint(*hint, "NAME");
        char *description = snd_device_name_get_hint(*hint, "DESC");
        char *direction = snd_device_name_get_hint(*hint, "IOID"); /* NULL means both ways. */
        if (description)
            description[strcspn(description, "\n")] = '\0';
        bool is_stereo =
            name && strcmp(name, "null") != 0 && strncmp(name, "surround", strlen("surround")) != 0;
        if (is_stereo && (!direction || strcmp(direction, "Output") == 0))
            visit(user, name, description ? description : "");
        free(name);
        free(description);
        free(direction);
    }
    snd_device_name_free_hint(hints);
}
