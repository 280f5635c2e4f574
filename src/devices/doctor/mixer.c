/* Reads a card's own volume controls. It asks the kernel, because the ALSA library's configuration belongs to
 * the control thread. */
#include <fcntl.h>
#include <sound/asound.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/memory.h"
#include "devices/doctor/cards.h"

typedef enum { CONTROL_ABSENT, CONTROL_UP, CONTROL_MUTED, CONTROL_AT_ZERO } ControlState;

/* All sound passes through each of the first, and then leaves by any of the second. */
static const char *const main_controls[] = {"Master", "PCM", "Digital"};
static const char *const socket_controls[] = {"Speaker", "Headphone", "Front", "Line Out"};

static ControlState read_element(int file, const char *control, const char *kind, ControlState when_down)
{
    struct snd_ctl_elem_info info = {.id.iface = SNDRV_CTL_ELEM_IFACE_MIXER};
    snprintf((char *)info.id.name, sizeof info.id.name, "%s Playback %s", control, kind);
    struct snd_ctl_elem_value value = {.id = info.id};
    if (ioctl(file, SNDRV_CTL_IOCTL_ELEM_INFO, &info) != 0 ||
        ioctl(file, SNDRV_CTL_IOCTL_ELEM_READ, &value) != 0)
        return CONTROL_ABSENT;
    bool is_switch = info.type == SNDRV_CTL_ELEM_TYPE_BOOLEAN;
    if (!is_switch &&
        (info.type != SNDRV_CTL_ELEM_TYPE_INTEGER || info.value.integer.min == info.value.integer.max))
        return CONTROL_ABSENT;
    for (size_t i = 0; i < info.count && i < COUNT_OF(value.value.integer.value); i++)
        if (value.value.integer.value[i] > (is_switch ? 0 : info.value.integer.min))
            return CONTROL_UP;
    return when_down;
}

static ControlState read_control(int file, const char *control)
{
    ControlState mute = read_element(file, control, "Switch", CONTROL_MUTED);
    ControlState volume = read_element(file, control, "Volume", CONTROL_AT_ZERO);
    return mute > volume ? mute : volume;
}

static void name_if_down(Findings *findings, const Card *card, PadloomSeverity severity, const char *control,
                         ControlState state)
{
    if (state < CONTROL_MUTED)
        return;
    bool is_muted = state == CONTROL_MUTED;
    finding_remedy(
        findings_add(findings, severity, "Sound card", "The %s control of %s is %s.", control, card->name,
                     is_muted ? "muted" : "turned right down"),
        "Turn your speakers down first. Then use alsamixer, or:", "amixer -M -c %s sset %s %sunmute",
        shell_word(card->id).chars, shell_word(control).chars, is_muted ? "" : "70% ");
}

void check_mixer(Findings *findings, const Card *card, PadloomSeverity severity)
{
    int file =
        open(system_path("/dev/snd/controlC%d", card->number).chars, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (file < 0)
        return;
    bool has_main = false, has_open_socket = false;
    for (size_t i = 0; i < COUNT_OF(main_controls); i++) {
        ControlState state = read_control(file, main_controls[i]);
        has_main |= state != CONTROL_ABSENT;
        name_if_down(findings, card, severity, main_controls[i], state);
    }
    ControlState sockets[COUNT_OF(socket_controls)];
    for (size_t i = 0; i < COUNT_OF(sockets); i++) {
        sockets[i] = read_control(file, socket_controls[i]);
        has_open_socket |= sockets[i] == CONTROL_UP;
    }
    /* Behind a main control there may be a socket with no control of its own. */
    for (size_t i = 0; i < COUNT_OF(sockets) && !has_open_socket; i++)
        name_if_down(findings, card, has_main ? PADLOOM_WARNING : severity, socket_controls[i], sockets[i]);
    close(file);
}
