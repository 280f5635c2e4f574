#include "devices/session/supervisor.h"

#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/report.h"

enum { FEEDS_PER_TIMEOUT = 4, US_PER_S = 1000000 };

static double watchdog_timeout_s(void)
{
    const char *timeout_us = getenv("WATCHDOG_USEC");
    const char *process = getenv("WATCHDOG_PID");
    if (!timeout_us || (process && strtol(process, NULL, 10) != getpid()))
        return 0;
    return (double)strtoull(timeout_us, NULL, 10) / US_PER_S;
}

Supervisor supervisor_open(void)
{
    Supervisor supervisor = {.fd = -1, .address.sun_family = AF_UNIX};
    const char *name = getenv("NOTIFY_SOCKET");
    if (!name || !*name)
        return supervisor;
    size_t length = strlen(name);
    if ((*name == '/' || *name == '@') && length < sizeof supervisor.address.sun_path)
        supervisor.fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (supervisor.fd < 0) {
        report_warning(NULL, "padloom", 0, "cannot reach the service manager at '%s'", name);
        return supervisor;
    }
    memcpy(supervisor.address.sun_path, name, length);
    if (*name == '@') /* An abstract address. */
        supervisor.address.sun_path[0] = '\0';
    supervisor.address_size = (socklen_t)(offsetof(struct sockaddr_un, sun_path) + length);
    supervisor.feed_interval_s = watchdog_timeout_s() / FEEDS_PER_TIMEOUT;
    return supervisor;
}

void supervisor_close(Supervisor *supervisor)
{
    if (supervisor->fd >= 0)
        close(supervisor->fd);
    supervisor->fd = -1;
}

static bool tell(const Supervisor *supervisor, const char *message)
{
    return supervisor->fd >= 0 &&
           sendto(supervisor->fd, message, strlen(message), MSG_NOSIGNAL,
                  (const struct sockaddr *)&supervisor->address, supervisor->address_size) > 0;
}

/* What finds the manager's queue full is sent again at the next poll. */
void supervisor_poll(Supervisor *supervisor, bool is_healthy, double now_s)
{
    if (!supervisor->is_ready)
        supervisor->is_ready = tell(supervisor, "READY=1");
    else if (is_healthy && supervisor->feed_interval_s > 0 && now_s >= supervisor->next_feed_s &&
             tell(supervisor, "WATCHDOG=1"))
        supervisor->next_feed_s = now_s + supervisor->feed_interval_s;
}

void supervisor_announce_stop(const Supervisor *supervisor)
{
    tell(supervisor, "STOPPING=1");
}
