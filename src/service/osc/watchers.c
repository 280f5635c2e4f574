#include "service/osc/watchers.h"

#include <stdlib.h>

#include "engine/monitor.h"
#include "service/osc/reply.h"
#include "tables/recipe.h"

static const double round_interval_s = 1.0 / 30, watch_s = 5;

bool watchers_add(Watchers *watchers, OscClient client, int subject, Fault *fault)
{
    if (subject == MONITOR_OUTPUT && !watchers->analyzer)
        watchers->analyzer = analyzer_new();
    if (subject == MONITOR_OUTPUT && !watchers->analyzer)
        return refuse(fault, "out of memory");
    int i = 0;
    while (i < watchers->count &&
           !(watchers->at[i].subject == subject && osc_client_is(watchers->at[i].client, client)))
        i++;
    if (i == MAX_WATCHERS)
        return refuse(fault, "there are already %d monitors", MAX_WATCHERS);
    bool is_new = i == watchers->count;
    watchers->at[i] = (Watcher){client, subject, .has_asked = true,
                                .earlier_hash = is_new ? 0 : watchers->at[i].earlier_hash};
    watchers->is_moving |= is_new;
    watchers->count += is_new;
    return true;
}

static void tell_engine(const Watchers *watchers, PadloomSynth *synth)
{
    unsigned subjects = 0;
    for (int i = 0; i < watchers->count; i++)
        subjects |= 1U << watchers->at[i].subject;
    monitor_watch(&synth->sync->engine->monitor, subjects);
}

void watchers_forget(Watchers *watchers, PadloomSynth *synth, OscClient host)
{
    for (int i = watchers->count - 1; i >= 0; i--)
        if (osc_client_shares_host(watchers->at[i].client, host))
            watchers->at[i] = watchers->at[--watchers->count];
    tell_engine(watchers, synth);
}

void watchers_clear(Watchers *watchers, PadloomSynth *synth)
{
    free(watchers->analyzer);
    *watchers = (Watchers){0};
    tell_engine(watchers, synth);
}

static bool send_numbers(Replier *replier, const char *path, int subject, const float *numbers, int count)
{
    lo_message message = lo_message_new();
    if (message && subject < MAX_PARTS)
        lo_message_add_int32(message, subject + 1);
    for (int i = 0; message && i < count; i++)
        lo_message_add_float(message, numbers[i]);
    return reply_send(replier, path, message);
}

static void show_spectrum(Watcher *watcher, Replier *replier, Curve curve)
{
    uint64_t hash = recipe_hash_floats(0, curve.db, curve.count);
    if (hash != watcher->sent_hash &&
        send_numbers(replier, "/monitor/spectrum", MONITOR_OUTPUT, curve.db, curve.count))
        watcher->sent_hash = hash;
}

static void show_part(Watcher *watcher, Replier *replier, const Monitor *monitor)
{
    ModulationReading now;
    if (!monitor_read_part(monitor, watcher->subject, &now))
        return;
    uint64_t hash =
        recipe_hash_floats(recipe_hash_floats(0, now.changes, MAX_ROUTES), now.sources, ROUTE_SOURCES_COUNT);
    if (hash != watcher->sent_hash &&
        send_numbers(replier, "/monitor/routes", watcher->subject, now.changes, MAX_ROUTES) &&
        send_numbers(replier, "/monitor/sources", watcher->subject, now.sources, ROUTE_SOURCES_COUNT))
        watcher->sent_hash = hash;
}

static void show_input(Watcher *watcher, Replier *replier, const Monitor *monitor)
{
    InputReading now;
    if (!monitor_read_input(monitor, &now))
        return;
    int count = (int)(now.message_count % (1 << 24)); /* which a float holds exactly */
    uint64_t hash = recipe_hash_floats(0, &(float){(float)count}, 1);
    hash =
        recipe_hash_floats(recipe_hash_floats(hash, now.controls, MONITOR_CONTROLS), now.keys, now.key_count);
    if (hash != watcher->sent_hash && reply_count(replier, "/monitor/midi", count) &&
        send_numbers(replier, "/monitor/keys", MONITOR_INPUT, now.keys, now.key_count) &&
        send_numbers(replier, "/monitor/wheels", MONITOR_INPUT, now.controls, MONITOR_CONTROLS))
        watcher->sent_hash = hash;
}

/* Returns whether any that stay watch the output. */
static bool drop_lapsed(Watchers *watchers, double now_s)
{
    bool wants_spectrum = false;
    for (int i = watchers->count - 1; i >= 0; i--) {
        Watcher *watcher = &watchers->at[i];
        if (watcher->has_asked)
            watcher->until_s = now_s + watch_s;
        watcher->has_asked = false;
        if (now_s > watcher->until_s)
            *watcher = watchers->at[--watchers->count];
        else
            wants_spectrum |= watcher->subject == MONITOR_OUTPUT;
    }
    return wants_spectrum;
}

void watchers_poll(Watchers *watchers, PadloomSynth *synth, OscTransport transport, FftPlans *plans,
                   double now_s)
{
    if (watchers->count == 0 || now_s < watchers->next_round_s)
        return;
    watchers->next_round_s = now_s + round_interval_s;
    const Monitor *monitor = &synth->sync->engine->monitor;
    float db[DRAWN_POINTS];
    Curve curve = {db, DRAWN_POINTS, synth->rate_hz};
    bool has_spectrum =
        drop_lapsed(watchers, now_s) && analyzer_measure(watchers->analyzer, monitor, plans, curve);
    tell_engine(watchers, synth);
    watchers->is_moving = false;
    for (Watcher *watcher = watchers->at; watcher < watchers->at + watchers->count; watcher++) {
        Replier replier = {transport, watcher->client, 0};
        if (watcher->subject < MAX_PARTS)
            show_part(watcher, &replier, monitor);
        else if (watcher->subject == MONITOR_INPUT)
            show_input(watcher, &replier, monitor);
        else if (has_spectrum)
            show_spectrum(watcher, &replier, curve);
        watchers->is_moving |= watcher->sent_hash != watcher->earlier_hash || !watcher->sent_hash;
        watcher->earlier_hash = watcher->sent_hash;
    }
}
