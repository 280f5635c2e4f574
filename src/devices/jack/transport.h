/* Reads the JACK transport in the synth's terms. Audio thread. */
#pragma once

#include <jack/jack.h>

#include "devices/renderer.h"

/* The transport at the first frame of the block. Its tempo is 0 unless a timebase master gives one. */
Transport jack_transport_read(const jack_client_t *client);

/* Many masters do not say where a bar starts, or reckon as if the meter had never changed. Start it zeroed.
 */
typedef struct {
    Bar latest;
    int32_t corrected_bar; /* From this one on, while the meter lasts, the master is out by the correction. */
    double correction_beats;
} BarCounter;

/* Call it once a block. Makes each bar that is played into start where the one before it ended. */
Transport jack_transport_count_bars(BarCounter *counter, Transport transport);
