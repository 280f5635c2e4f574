/* The options of `padloom play`, from its flags and its configuration file. Main thread.
 * A new flag is a field here, a line in take_option(), and a line in the command's usage text. */
#pragma once

#include "cli/config.h"
#include "devices/manager.h"

#define USUAL_OSC_ADDRESS "127.0.0.1:7770"

/* Start it zeroed. What was not given stays NULL or 0. */
typedef struct {
    SynthOptions synth;
    DeviceOptions devices;
    const char *osc;
    const char *oscquery;
    const char *web;
    bool has_window;
    const char *state_file;
    const char *config_file;
    Config config;
} PlayOptions;

/* The flags go over the file. Returns an exit status, after saying what is wrong unless it is EXIT_SUCCESS.
 */
int play_options_read(PlayOptions *options, int argc, char **argv);
void play_options_destroy(PlayOptions *options);
