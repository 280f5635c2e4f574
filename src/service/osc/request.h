/* What the handlers of messages share with the dispatcher. Control thread. */
#pragma once

#include "padloom/service.h"
#include "service/osc/feedback.h"
#include "service/osc/listing.h"
#include "service/osc/message.h"
#include "service/osc/saving.h"
#include "service/osc/schedule.h"
#include "service/osc/watchers.h"
#include "tables/fft.h"

typedef struct OscDispatcher OscDispatcher;
struct OscDispatcher {
    PadloomSynth *synth;
    OscTransport transport; /* to any client: it chooses among the ways */
    OscGuests ways[VIA_COUNT];
    FftPlans *plans;
    struct OscCommand *commands;
    const PadloomDevices *devices; /* may be NULL */
    Feedback *feedback;
    Listings listings;
    Schedule schedule;
    Saving saving;
    struct Lookup *lookups;             /* the answers to /library that are being made, from the oldest on */
    struct Consultation *consultations; /* who waits for the answer to /doctor */
    bool is_diagnosing;
    Watchers watchers;
    bool has_explained_velocity;
    double log_window_end_s;
    int refusals_in_window;
};

typedef struct {
    OscDispatcher *dispatcher;
    OscClient client;
    double time_s; /* or REMOTE_NOW */
    bool was_scheduled;
    OscMessage message;
} Request;

/* A request that names a command. */
typedef struct {
    const Request *request;
    PadloomSynth *synth;
    const char *name;
    int part;
} Call;

/* notes.c */
bool call_note_on(const Call *call, Fault *fault);
bool call_note_off(const Call *call, Fault *fault);
bool call_midi(const Call *call, Fault *fault);

/* devices.c */
bool call_list_devices(const Call *call, Fault *fault);
bool call_choose_device(const Call *call, Fault *fault);
bool call_play_test_tone(const Call *call, Fault *fault);

/* subscriptions.c */
bool call_change_subscription(const Call *call, Fault *fault);
bool call_monitor(const Call *call, Fault *fault);

/* commands.c: runs a command, or leaves `is_command` false when the path names none. */
bool request_run_command(const Request *request, bool *is_command, Fault *fault);
MessageRole request_role(const Request *request);

/* parameters.c: sets or queries a parameter, or all those that a pattern selects. */
bool request_reach_parameters(const Request *request, Fault *fault);

/* surveys.c: answers that come at once, in bundles. `part` may be WHOLE_SETUP. */
bool request_dump(const Request *request, int part, Fault *fault);
bool request_catalog(const Request *request, Fault *fault);
bool request_setups(const Request *request, Fault *fault);

/* drawings.c: serves /curve/spectrum, /curve/morph and /curve/filter; /curve/frames; and /curve/effect. */
bool request_curve(const Request *request, Fault *fault);
bool request_frames_curve(const Request *request, Fault *fault);
bool request_effect_curve(const Request *request, Fault *fault);
