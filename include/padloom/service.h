/* libpadloom's service: a live synth's control loop, with OSC, the front panel and a state file.
 *
 * The service does the control thread's work, padloom_poll() included, on a thread of yours or of its own. It
 * opens no sound device: the audio thread stays yours. Messages go to the synth's handler, and a call that
 * fails has said why. Options are given as in tools.h.
 *
 * Any thread but the audio thread may make these calls. */
#ifndef PADLOOM_SERVICE_H
#define PADLOOM_SERVICE_H

#include "padloom/state.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct PadloomService PadloomService;

/* One thing that can be chosen. `kind` is "output", "rate", "block" or "keyboard". Of keyboards any number
 * may be chosen, and of the others one each. The kind "status" only describes the output. */
typedef struct {
    const char *kind, *name, *description;
    bool is_chosen;
} PadloomDevice;

typedef void PadloomDeviceVisitor(void *context, const PadloomDevice *device);

/* One line of the report on why nothing is heard. An error stops the sound, a warning is advice, and a notice
 * tells of something that is in order. `remedy` says what to do, and `command` is the line or the option to
 * type for that. Either may be empty. */
typedef struct {
    PadloomSeverity severity;
    const char *topic, *text, *remedy, *command;
} PadloomFinding;

typedef void PadloomFindingVisitor(void *context, const PadloomFinding *finding);

/* Control thread. Tells of volumes that are right down, silent parts and dropouts. It needs no service. */
PADLOOM_API void padloom_diagnose_settings(PadloomSynth *synth, PadloomFindingVisitor *visit, void *context);

/* What the host can do with its devices when OSC or the panel asks. These run on the control thread. Any may
 * be NULL, and is then refused. */
typedef struct {
    size_t size;
    void *user;
    /* `name` is as it came from the network, or NULL. A refusal puts its cause in `why`. */
    bool (*start_recording)(void *user, const char *name, char *why, size_t why_size);
    void (*stop_recording)(void *user);
    void (*list)(void *user, PadloomDeviceVisitor *visit, void *context);
    /* The name is as it came from the network, and the description is empty. */
    bool (*choose)(void *user, const PadloomDevice *choice, char *why, size_t why_size);
    void (*play_test_tone)(void *user);
    /* Adds the host's own findings to that report. It may return false at once, having visited nothing, and
     * is then called at each poll until it returns true. */
    bool (*diagnose)(void *user, PadloomFindingVisitor *visit, void *context);
} PadloomDevices;

/* An address is `PORT`, which is on loopback, `ADDRESS:PORT` or `[IPV6]:PORT`. Port 0 leaves
 * the choice to the system. NULL and `off` listen nowhere. */
PADLOOM_API bool padloom_is_osc_address(const char *address);
PADLOOM_API bool padloom_is_panel_address(const char *address);

typedef struct {
    size_t size;
    const char *osc, *panel;       /* addresses */
    bool is_osc_optional;          /* start even if that address cannot be had */
    PadloomState *state;           /* is polled, and keeps the panel's token; close it after the stop */
    const PadloomDevices *devices; /* is copied */
    bool needs_token;              /* the panel asks for its token on loopback too */
    const char *record_folder;     /* whose recordings the panel offers; NULL for the usual one */
    const char *oscquery;          /* an address; it is as open as OSC is */
} PadloomServiceOptions;

/* Starts listening. A synth takes one service, and must outlast it. NULL on failure. */
PADLOOM_API PadloomService *padloom_service_start(PadloomSynth *synth, const PadloomServiceOptions *options);

/* Waits for the saves that were asked for, closes every socket and joins every thread. No other call may be
 * under way, and the lock must be free. Accepts NULL. */
PADLOOM_API void padloom_service_stop(PadloomService *service);

/* Waits up to `wait_ms` for work, then does a bounded share of it. Call it every 5 ms or so, or without a
 * pause and with a long wait, which it cuts short as it needs: see padloom_wake_if_needed(). */
PADLOOM_API void padloom_service_poll(PadloomService *service, int wait_ms);

/* The same, and the wait also ends when a descriptor of yours can be read. -1 stands for none. */
PADLOOM_API void padloom_service_poll_with(PadloomService *service, int wait_ms, int fd);

/* Or have a thread do that until the stop. The synth's handlers then run on it. It takes no signals. */
PADLOOM_API bool padloom_service_start_thread(PadloomService *service);

/* Whoever holds the lock is the control thread, and may call the synth and the state. The service takes it
 * for each of its own calls. Threads get it in the order in which they ask, and it may be nested. Program
 * changes wait meanwhile, so be brief. While the synth is offline, hold it to render too. */
PADLOOM_API void padloom_service_lock(PadloomService *service);
PADLOOM_API void padloom_service_unlock(PadloomService *service);

/* A panel that is open already stays where it is. Closing lifts the keys that browsers hold, and may wait a
 * second or two for them to go. Call neither from a handler. */
PADLOOM_API bool padloom_service_open_panel(PadloomService *service, const char *address);
PADLOOM_API void padloom_service_close_panel(PadloomService *service);

/* In the manner of snprintf(); empty while nothing listens. An address is `ADDRESS:PORT`. The URL ends in
 * the panel's token, if it has one. Without a state, each opening makes a new token. */
PADLOOM_API int padloom_service_osc_address(PadloomService *service, char *text, size_t size);
PADLOOM_API int padloom_service_oscquery_address(PadloomService *service, char *text, size_t size);
PADLOOM_API int padloom_service_panel_address(PadloomService *service, char *text, size_t size);
PADLOOM_API int padloom_service_panel_url(PadloomService *service, char *text, size_t size);

/* Tells subscribers that the list of devices has changed, and unless `failure` is NULL, why a choice was
 * undone. */
PADLOOM_API void padloom_service_tell_of_devices(PadloomService *service, const char *failure);

/* Tells the user those, as notices, or why the optional OSC is off. */
PADLOOM_API void padloom_service_announce(PadloomService *service);

#ifdef __cplusplus
}
#endif

#endif
