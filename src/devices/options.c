#include "devices/options.h"

#include <string.h>

#include "base/memory.h"

#define ALSA_PREFIX "alsa:"

static const char *const audio_names[] = {
    [AUDIO_AUTO] = "auto", [AUDIO_JACK] = "jack", [AUDIO_ALSA] = "alsa", [AUDIO_NULL] = "null"};

bool options_set_output(DeviceOptions *options, const char *name)
{
    const size_t prefix_length = strlen(ALSA_PREFIX), length = strlen(name);
    bool names_device =
        strncmp(name, ALSA_PREFIX, prefix_length) == 0 && length > prefix_length && length < TEXT_BYTES;
    for (size_t choice = 0; choice < COUNT_OF(audio_names); choice++) {
        if (names_device ? choice == AUDIO_ALSA : strcmp(name, audio_names[choice]) == 0) {
            options->audio = (AudioChoice)choice;
            options->alsa_device = (Text){0};
            text_append(&options->alsa_device, "%s", names_device ? name + prefix_length : "");
            return true;
        }
    }
    return false;
}

Text options_output_name(const DeviceOptions *options)
{
    Text name = {0};
    if (options->alsa_device.chars[0])
        text_append(&name, ALSA_PREFIX "%s", options->alsa_device.chars);
    else
        text_append(&name, "%s", audio_names[options->audio]);
    return name;
}
