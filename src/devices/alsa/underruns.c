#include "devices/alsa/underruns.h"

#include "base/clock.h"

enum { LONGEST_GAP_NS = NS_PER_S, SUSTAINED_NS = NS_PER_S / 2, SUSTAINED_COUNT = 5 };

void underruns_add_block(Underruns *run, int64_t work_ns, int64_t sound_ns)
{
    run->work_ns += work_ns;
    run->sound_ns += sound_ns;
}

bool underruns_add(Underruns *run, int64_t now_ns)
{
    if (run->count == 0 || now_ns - run->latest_ns > LONGEST_GAP_NS)
        *run = (Underruns){.first_ns = now_ns};
    run->latest_ns = now_ns;
    if (++run->count < SUSTAINED_COUNT || now_ns - run->first_ns < SUSTAINED_NS)
        return false;
    run->count = 0;
    return run->work_ns < run->sound_ns;
}
