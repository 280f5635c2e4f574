/* The least LV2 host that will play the peer synthesizers offline. One thread, and one plug-in for the
 * life of the process: nothing is freed, and any failure ends the process with a message. */
#pragma once

#include <stdint.h>

enum { HOST_MAX_BLOCK_FRAMES = 8192, HOST_STATUS_NOT_INSTALLED = 3 };

_Noreturn void host_die(const char *cause, const char *detail);

void host_open(const char *plugin_uri, float rate_hz, int32_t block_frames);

/* Restores a state that is one string, whatever key the plug-in asks for. */
void host_restore(const char *state);

/* Also flushes denormals from here on, as an audio host does. */
void host_activate(void);

/* A block is begun, given its MIDI, and run. Only the last step is the plug-in's work. */
void host_begin_block(void);
void host_send_midi(uint8_t status, uint8_t first, uint8_t second);
void host_run_block(void);

/* The latest block of the left (0) or the right (1) channel. */
const float *host_output(int channel);

/* Of both channels in the latest block. */
double host_mean_square(void);
