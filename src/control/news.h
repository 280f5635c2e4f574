/* Telling observers of what is no parameter's value. Control thread. */
#pragma once

#include "control/synth.h"

static inline void news_tell(const PadloomSynth *synth, News news)
{
    for (const SynthObserver *observer = synth->observers; observer; observer = observer->next)
        if (observer->told)
            observer->told(observer->user, &news);
}

/* A list of the library would now be different. */
static inline void news_tell_of_library(const PadloomSynth *synth)
{
    news_tell(synth, (News){.path = "/library/changed"});
}
