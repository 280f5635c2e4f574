/* Keeps a service manager informed, by systemd's notification protocol: a datagram to $NOTIFY_SOCKET for
 * each message. Without that variable it does nothing. Control thread; it never waits. */
#pragma once

#include <stdbool.h>
#include <sys/socket.h>
#include <sys/un.h>

typedef struct {
    int fd;
    struct sockaddr_un address;
    socklen_t address_size;
    double feed_interval_s; /* 0 with no watchdog */
    double next_feed_s;
    bool is_ready;
} Supervisor;

Supervisor supervisor_open(void);
void supervisor_close(Supervisor *supervisor);

/* Call it every few milliseconds once started. It announces readiness, then feeds the watchdog while all is
 * healthy. */
void supervisor_poll(Supervisor *supervisor, bool is_healthy, double now_s);

void supervisor_announce_stop(const Supervisor *supervisor);
