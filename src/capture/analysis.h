/* All that is found out about a recorded note. Any thread but the audio thread. */
#pragma once

#include "capture/contour.h"
#include "capture/vibrato.h"

typedef struct {
    Extent extent;
    Pitch pitch;
    Vibrato vibrato;
    Tones tones;
    Bands bands;
    Groups groups;
    Contour contours[MOST_GROUPS];
} Analysis;

/* `key` is the note's, or below 0 to find it. The recording loses its offset and its vibrato. The caller
 * frees the result, which is NULL on failure. */
Analysis *analysis_of(Clip *recording, int key, Fault *fault);

/* The key that plays the note. */
int analysis_key(const Analysis *analysis);
