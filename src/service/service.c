#include "padloom/service.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/clock.h"
#include "base/fair_lock.h"
#include "base/memory.h"
#include "base/worker.h"
#include "control/api/poll.h"
#include "control/edits/edits.h"
#include "control/edits/recovery.h"
#include "control/news.h"
#include "control/notices.h"
#include "control/recents.h"
#include "service/osc/server.h"
#include "service/query/server.h"
#include "service/state/state.h"
#include "service/web/server.h"
#include "tools/options.h"

enum { POLL_INTERVAL_MS = 4, LONGEST_DOZE_MS = 250 };

/* It polls for this long after a stir, so that what follows an edit or a note needs no wake of its own. */
static const double lingering_s = 0.35;

struct PadloomService {
    PadloomSynth *synth;
    PadloomState *state;
    PadloomDevices devices;
    OscCommand record_start, record_stop;
    OscServer *osc;
    WebServer *web; /* NULL while the panel is closed */
    QueryServer *query;
    bool needs_token;
    char *record_folder;
    bool keeps_edits;
    FairLock lock;
    Worker thread;
    _Atomic double due_s, lingers_until_s; /* read while waiting, without the lock */
};

static bool is_off(const char *address)
{
    return !address || strcmp(address, "off") == 0;
}

bool padloom_is_osc_address(const char *address)
{
    Endpoint endpoint;
    return is_off(address) || endpoint_parse(address, &endpoint);
}

bool padloom_is_panel_address(const char *address)
{
    return padloom_is_osc_address(address);
}

static const char no_recorder[] = "this host does not record";

static bool start_recording(void *user, const char *name, Fault *fault)
{
    const PadloomDevices *devices = user;
    refuse(fault, no_recorder);
    return devices->start_recording &&
           devices->start_recording(devices->user, name, fault->text, sizeof fault->text);
}

static bool stop_recording(void *user, const char *name, Fault *fault)
{
    (void)name;
    const PadloomDevices *devices = user;
    if (!devices->stop_recording)
        return refuse(fault, no_recorder);
    devices->stop_recording(devices->user);
    return true;
}

static void add_device_commands(PadloomService *service)
{
    service->record_start = (OscCommand){"/record/start", true, start_recording, &service->devices, NULL};
    service->record_stop = (OscCommand){"/record/stop", false, stop_recording, &service->devices, NULL};
    osc_dispatcher_add_command(osc_server_dispatcher(service->osc), &service->record_start);
    osc_dispatcher_add_command(osc_server_dispatcher(service->osc), &service->record_stop);
    osc_dispatcher_offer_devices(osc_server_dispatcher(service->osc), &service->devices);
}

/* What was set before the start, as by a flag, can be set again, and so is no edit. */
static void start_keeping_edits(PadloomService *service)
{
    PadloomSynth *synth = service->synth;
    if (!synth->edits.is_restored)
        edits_note_saved(synth, WHOLE_SETUP, &synth->setup, 0);
    synth->library.is_kept = service->keeps_edits = true;
}

static void stop_keeping_edits(PadloomService *service)
{
    PadloomSynth *synth = service->synth;
    synth_take_notices(synth);
    Setup setup = edited_setup(synth);
    if (!state_is_saving(service->state))
        recovery_keep(synth, &synth->edits.baseline, &setup, WHOLE_SETUP);
    recents_poll(synth, INFINITY);
    job_queue_finish(&synth->library.jobs);
    synth->library.is_kept = false;
}

PadloomService *padloom_service_start(PadloomSynth *synth, const PadloomServiceOptions *options)
{
    PadloomServiceOptions given = {0};
    options_copy(&given, sizeof given, options);
    PadloomService *service = calloc(1, sizeof *service);
    char *record_folder = given.record_folder ? strdup(given.record_folder) : NULL;
    bool has_memory = service && (record_folder || !given.record_folder);
    if (!has_memory || !bell_open(&synth->dozing.bell)) {
        free(service);
        free(record_folder);
        report(&synth->reporter, "padloom", 0, has_memory ? "too many files are open" : "out of memory");
        return NULL;
    }
    service->synth = synth;
    service->state = given.state;
    service->record_folder = record_folder;
    service->needs_token = given.needs_token;
    options_copy(&service->devices, sizeof service->devices, given.devices);
    fair_lock_init(&service->lock);
    service->osc = osc_server_open(synth, is_off(given.osc) ? NULL : given.osc, given.is_osc_optional);
    if (service->osc && !is_off(given.oscquery))
        service->query = query_server_open(synth, service->osc, given.oscquery);
    if (!service->osc || (!service->query && !is_off(given.oscquery)) ||
        !padloom_service_open_panel(service, given.panel)) {
        padloom_service_stop(service);
        return NULL;
    }
    add_device_commands(service);
    start_keeping_edits(service);
    return service;
}

void padloom_service_stop(PadloomService *service)
{
    if (!service)
        return;
    worker_ask_to_stop(&service->thread);
    bell_ring(&service->synth->dozing.bell);
    worker_stop(&service->thread);
    padloom_service_close_panel(service);
    query_server_close(service->query);
    osc_server_close(service->osc);
    if (service->keeps_edits)
        stop_keeping_edits(service);
    bell_close(&service->synth->dozing.bell);
    fair_lock_destroy(&service->lock);
    free(service->record_folder);
    free(service);
}

/* While anything is going on it polls, so that the audio thread makes no system call while it plays. */
static void wait_for_work(PadloomService *service, int longest_ms, int fd)
{
    Dozing *dozing = &service->synth->dozing;
    double now_s = clock_now_s();
    if (dozing_take_stir(dozing))
        service->lingers_until_s = now_s + lingering_s;
    double due_ms = fmin(ceil((service->due_s - now_s) * MS_PER_S), LONGEST_DOZE_MS);
    bool dozes = due_ms > POLL_INTERVAL_MS && now_s >= service->lingers_until_s && dozing_begin(dozing);
    struct pollfd waits[] = {{0}, {osc_server_fd(service->osc), POLLIN, 0}, {fd, POLLIN, 0}};
    bell_wait(&dozing->bell, waits, COUNT_OF(waits),
              (int)fmin(dozes ? due_ms : POLL_INTERVAL_MS, longest_ms));
    dozing_end(dozing);
}

void padloom_service_poll_with(PadloomService *service, int wait_ms, int fd)
{
    if (wait_ms > 0)
        wait_for_work(service, wait_ms, fd);
    fair_lock_acquire(&service->lock);
    web_server_poll(service->web);
    query_server_poll(service->query);
    osc_server_poll(service->osc);
    padloom_poll(service->synth);
    state_poll(service->state, clock_now_s());
    double osc_due_s = osc_dispatcher_due_s(osc_server_dispatcher(service->osc), osc_moment_now());
    service->due_s =
        fmin(fmin(osc_due_s, query_server_due_s(service->query)), synth_poll_due_s(service->synth));
    fair_lock_release(&service->lock);
}

void padloom_service_poll(PadloomService *service, int wait_ms)
{
    padloom_service_poll_with(service, wait_ms, -1);
}

static void poll_until_stopped(void *user)
{
    PadloomService *service = user;
    while (!worker_is_stopping(&service->thread))
        padloom_service_poll(service, LONGEST_DOZE_MS);
}

bool padloom_service_start_thread(PadloomService *service)
{
    padloom_service_lock(service);
    bool is_running = service->thread.started || worker_start(&service->thread, "padloom-control",
                                                              PRIORITY_NORMAL, poll_until_stopped, service);
    if (!is_running)
        report(&service->synth->reporter, "padloom", 0, "cannot start the control thread");
    padloom_service_unlock(service);
    return is_running;
}

void padloom_service_lock(PadloomService *service)
{
    fair_lock_acquire(&service->lock);
}

/* Whoever held it may have left work. */
void padloom_service_unlock(PadloomService *service)
{
    padloom_wake(service->synth);
    fair_lock_release(&service->lock);
}

bool padloom_service_open_panel(PadloomService *service, const char *address)
{
    if (is_off(address))
        return true;
    padloom_service_lock(service);
    if (!service->web)
        service->web = web_server_open(service->synth, osc_server_dispatcher(service->osc), address,
                                       service->needs_token, service->state, service->record_folder);
    bool is_open = service->web != NULL;
    padloom_service_unlock(service);
    return is_open;
}

/* The control thread goes on while the server's threads end. */
void padloom_service_close_panel(PadloomService *service)
{
    padloom_service_lock(service);
    WebServer *web = service->web;
    service->web = NULL;
    web_server_detach(web);
    padloom_service_unlock(service);
    web_server_close(web);
}

int padloom_service_osc_address(PadloomService *service, char *text, size_t size)
{
    return snprintf(text, size, "%s", osc_server_address(service->osc).text);
}

int padloom_service_oscquery_address(PadloomService *service, char *text, size_t size)
{
    return snprintf(text, size, "%s", query_server_address(service->query).text);
}

int padloom_service_panel_address(PadloomService *service, char *text, size_t size)
{
    padloom_service_lock(service);
    EndpointText address = web_server_address(service->web);
    padloom_service_unlock(service);
    return snprintf(text, size, "%s", address.text);
}

int padloom_service_panel_url(PadloomService *service, char *text, size_t size)
{
    padloom_service_lock(service);
    Text url = web_server_url(service->web);
    padloom_service_unlock(service);
    return snprintf(text, size, "%s", url.chars);
}

void padloom_service_announce(PadloomService *service)
{
    padloom_service_lock(service);
    osc_server_announce(service->osc);
    query_server_announce(service->query);
    web_server_announce(service->web);
    padloom_service_unlock(service);
}

void padloom_service_tell_of_devices(PadloomService *service, const char *failure)
{
    padloom_service_lock(service);
    if (failure)
        news_tell(service->synth, (News){"/devices/failed", {failure}});
    news_tell(service->synth, (News){.path = "/devices/changed"});
    padloom_service_unlock(service);
}
