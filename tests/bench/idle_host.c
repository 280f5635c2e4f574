/* Runs an LV2 synthesizer in real time on its main thread, with no MIDI, until its input is closed.
 * scripts/compare-peers builds it, and counts how often the other threads wake. */
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

#include "lv2_host.h"

enum { RATE_HZ = 48000, BLOCK_MS = 5 };

int main(int argc, char **argv)
{
    if (argc != 2)
        host_die("usage", "idle_host PLUGIN_URI");
    host_open(argv[1], RATE_HZ, RATE_HZ * BLOCK_MS / 1000);
    host_activate();
    while (poll(&(struct pollfd){.fd = STDIN_FILENO, .events = POLLIN}, 1, BLOCK_MS) == 0) {
        host_begin_block();
        host_run_block();
    }
    _Exit(EXIT_SUCCESS);
}
