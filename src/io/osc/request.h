/* What the handlers of messages share with the service. Control thread. */
#pragma once

#include "io/osc/feedback.h"
#include "io/osc/listing.h"
#include "io/osc/message.h"
#include "io/osc/schedule.h"
#include "io/osc/service.h"

struct OscService {
    PadloomSynth *synth;
    OscTransport transport;
    OscCommand *commands;
    Feedback *feedback;
    Listings listings;
    Schedule schedule;
    bool is_running_schedule;
    double log_window_end_s;
    int refusals_in_window;
};

typedef struct {
    OscService *service;
    OscClient client;
    double time_s; /* or REMOTE_NOW */
    OscMessage message;
} Request;

/* commands.c: runs a command, or leaves `is_command` false when the path names none. */
bool request_run_command(const Request *request, bool *is_command, Fault *fault);

/* parameters.c: sets or queries a parameter, or all those that a pattern selects. */
bool request_reach_parameters(const Request *request, Fault *fault);
