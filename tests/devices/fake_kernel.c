/* Preloaded, it stands for the kernel's ALSA sequencer and its list of cards, under the real ALSA library.
 * These files in the folder $FAKE_KERNEL say what there is:
 *
 *     ports        a line for each sequencer port, in order: CLIENT PORT CAPABILITIES CLIENT_NAME/PORT_NAME
 *     events       a pipe, from which the sequencer's events are read
 *     CLIENT:PORT  exists while that port is subscribed to
 *     card         card 0's ID, and the number of its one playback device
 *
 * Any other file that is opened as a card has a line for each mixer element: NAME=LEFT RIGHT. */
#undef _FORTIFY_SOURCE
#undef _FILE_OFFSET_BITS

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sound/asequencer.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

/* The C library's declarations use reserved names for their parameters. */
// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)

enum { OWN_CLIENT = 128, LINE_BYTES = 256 };

static int open_file(const char *name, int flags)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", getenv("FAKE_KERNEL"), name);
    return (int)syscall(SYS_openat, AT_FDCWD, path, flags, 0600);
}

int open(const char *path, int flags, ...)
{
    if (strcmp(path, "/dev/snd/seq") == 0)
        return open_file("events", O_RDWR | O_NONBLOCK);
    if (strncmp(path, "/dev/snd/", strlen("/dev/snd/")) == 0)
        return open_file(strcmp(path, "/dev/snd/controlC0") == 0 ? "card" : "absent", O_RDONLY);
    va_list values;
    va_start(values, flags);
    mode_t mode = (flags & O_CREAT) || (flags & O_TMPFILE) == O_TMPFILE ? va_arg(values, mode_t) : 0;
    va_end(values);
    return (int)syscall(SYS_openat, AT_FDCWD, path, flags, mode);
}

int __open_2(const char *path, int flags);

int __open_2(const char *path, int flags)
{
    return open(path, flags);
}

static bool read_port(FILE *list, struct snd_seq_client_info *client, struct snd_seq_port_info *port)
{
    char line[LINE_BYTES], *rest = line;
    if (!fgets(line, sizeof line, list))
        return false;
    *client = (struct snd_seq_client_info){.client = (int)strtol(rest, &rest, 10)};
    *port = (struct snd_seq_port_info){.type = SNDRV_SEQ_PORT_TYPE_HARDWARE};
    port->addr = (struct snd_seq_addr){(unsigned char)client->client, (unsigned char)strtol(rest, &rest, 10)};
    port->capability = (unsigned)strtol(rest, &rest, 10);
    return sscanf(rest, " %63[^/]/%63[^\n]", client->name, port->name) == 2;
}

static int find_next(bool is_client, void *data)
{
    struct snd_seq_client_info *after_client = data;
    struct snd_seq_port_info *after_port = data;
    struct snd_seq_client_info client;
    struct snd_seq_port_info port;
    FILE *list = fdopen(open_file("ports", O_RDONLY), "r");
    bool is_found = false;
    while (list && !is_found && read_port(list, &client, &port))
        is_found = is_client ? client.client > after_client->client
                             : port.addr.client == after_port->addr.client &&
                                   port.addr.port >= (unsigned char)(after_port->addr.port + 1);
    if (list)
        fclose(list);
    if (is_found && is_client)
        *after_client = client;
    else if (is_found)
        *after_port = port;
    errno = ENOENT;
    return is_found ? 0 : -1;
}

static int subscribe(unsigned request, const struct snd_seq_port_subscribe *subscription)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%d:%d", getenv("FAKE_KERNEL"), subscription->sender.client,
             subscription->sender.port);
    if (request == SNDRV_SEQ_IOCTL_SUBSCRIBE_PORT)
        return symlink("ports", path);
    return request == SNDRV_SEQ_IOCTL_UNSUBSCRIBE_PORT ? unlink(path) : access(path, F_OK);
}

static int control_sequencer(unsigned request, void *data)
{
    if (request == SNDRV_SEQ_IOCTL_PVERSION)
        *(int *)data = SNDRV_SEQ_VERSION;
    else if (request == SNDRV_SEQ_IOCTL_CLIENT_ID)
        *(int *)data = OWN_CLIENT;
    else if (request == SNDRV_SEQ_IOCTL_QUERY_NEXT_CLIENT || request == SNDRV_SEQ_IOCTL_QUERY_NEXT_PORT)
        return find_next(request == SNDRV_SEQ_IOCTL_QUERY_NEXT_CLIENT, data);
    else if (request == SNDRV_SEQ_IOCTL_SUBSCRIBE_PORT || request == SNDRV_SEQ_IOCTL_UNSUBSCRIBE_PORT ||
             request == SNDRV_SEQ_IOCTL_GET_SUBSCRIPTION)
        return subscribe(request, data);
    return 0;
}

static int control_mixer(const char *lines, unsigned request, void *data)
{
    const char *name = (const char *)((const struct snd_ctl_elem_id *)data)->name;
    const char *line = strstr(lines, name);
    if (!line) {
        errno = ENOENT;
        return -1;
    }
    if (request == SNDRV_CTL_IOCTL_ELEM_INFO) {
        struct snd_ctl_elem_info *info = data;
        info->type = strstr(name, "Switch") ? SNDRV_CTL_ELEM_TYPE_BOOLEAN : SNDRV_CTL_ELEM_TYPE_INTEGER;
        info->count = 2;
        info->value.integer.min = -100;
    } else {
        char *rest = strchr(line, '=') + 1;
        for (int channel = 0; channel < 2; channel++)
            ((struct snd_ctl_elem_value *)data)->value.integer.value[channel] = strtol(rest, &rest, 10);
    }
    return 0;
}

static int control_card(int file, unsigned request, void *data)
{
    char line[LINE_BYTES] = "";
    if (pread(file, line, sizeof line - 1, 0) < 0)
        return -1;
    if (request == SNDRV_CTL_IOCTL_ELEM_INFO || request == SNDRV_CTL_IOCTL_ELEM_READ)
        return control_mixer(line, request, data);
    int id_length = (int)strcspn(line, " "), device = (int)strtol(line + id_length, NULL, 10);
    if (request == SNDRV_CTL_IOCTL_PVERSION) {
        *(int *)data = SNDRV_CTL_VERSION;
    } else if (request == SNDRV_CTL_IOCTL_CARD_INFO) {
        struct snd_ctl_card_info *card = memset(data, 0, sizeof *card);
        snprintf((char *)card->id, sizeof card->id, "%.*s", id_length, line);
    } else if (request == SNDRV_CTL_IOCTL_PCM_NEXT_DEVICE) {
        *(int *)data = *(int *)data < device ? device : -1;
    }
    return 0;
}

int ioctl(int file, unsigned long request, ...)
{
    va_list values;
    va_start(values, request);
    void *data = va_arg(values, void *);
    va_end(values);
    if (_IOC_TYPE(request) == _IOC_TYPE(SNDRV_SEQ_IOCTL_PVERSION))
        return control_sequencer((unsigned)request, data);
    if (_IOC_TYPE(request) == _IOC_TYPE(SNDRV_CTL_IOCTL_PVERSION))
        return control_card(file, (unsigned)request, data);
    return (int)syscall(SYS_ioctl, file, request, data);
}

// NOLINTEND(readability-inconsistent-declaration-parameter-name)
