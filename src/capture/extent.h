/* Where the note lies in a recording, and where its player let go. Any thread but the audio thread. */
#pragma once

#include "base/fault.h"
#include "formats/clip_file.h"

/* Times are from the start of the recording. */
typedef struct {
    double start_s;
    double full_s;    /* the attack is nearly over */
    double release_s; /* the same as end_s if the note is not seen to be damped */
    double end_s;
    double quiet_from_s, quiet_to_s; /* a stretch of background noise alone, which may be empty */
    bool has_others;                 /* further notes, which were left out */
} Extent;

/* Takes the loudest note. Fails on silence, on a click, and when memory runs out. */
bool extent_find(const Clip *recording, Extent *extent, Fault *fault);
