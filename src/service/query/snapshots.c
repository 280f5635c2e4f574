#include "service/query/snapshots.h"

#include "control/catch_up.h"
#include "control/values.h"

struct SnapshotOrder {
    Setup *copy;
    bool is_served, is_whole;
};

void snapshots_init(Snapshots *snapshots)
{
    *snapshots = (Snapshots){0};
    pthread_mutex_init(&snapshots->lock, NULL);
    pthread_cond_init(&snapshots->changed, NULL);
}

void snapshots_destroy(Snapshots *snapshots)
{
    pthread_cond_destroy(&snapshots->changed);
    pthread_mutex_destroy(&snapshots->lock);
}

static bool add_read_only(PadloomSynth *synth, ParamAddress row, Setup *copy)
{
    Settings *settings = setup_settings(copy, row);
    for (; row.item < param_scopes[row.scope].spec_count; row.item++) {
        Value value = {0};
        if (!(param_spec(row)->flags & READ_ONLY))
            continue;
        if (!settings_reserve(settings) || !synth_get(synth, row, &value))
            return false;
        settings_put(settings, row, value, 0);
    }
    return true;
}

static bool make_copy(PadloomSynth *synth, Setup *copy)
{
    synth_catch_up(synth, CATCH_UP_PROGRAMS);
    bool is_whole =
        setup_copy(&synth->setup, copy) && add_read_only(synth, (ParamAddress){.scope = SCOPE_MASTER}, copy);
    for (int part = 0; is_whole && part < MAX_PARTS; part++)
        if (setup_has_part(&synth->setup, part))
            is_whole = add_read_only(synth, (ParamAddress){SCOPE_PART, part, 0, 0}, copy);
    return is_whole;
}

void snapshots_poll(Snapshots *snapshots, PadloomSynth *synth)
{
    pthread_mutex_lock(&snapshots->lock);
    if (snapshots->order) {
        snapshots->order->is_whole = make_copy(synth, snapshots->order->copy);
        snapshots->order->is_served = true;
        snapshots->order = NULL;
        pthread_cond_broadcast(&snapshots->changed);
    }
    pthread_mutex_unlock(&snapshots->lock);
}

void snapshots_shut(Snapshots *snapshots)
{
    pthread_mutex_lock(&snapshots->lock);
    snapshots->is_shut = true;
    pthread_cond_broadcast(&snapshots->changed);
    pthread_mutex_unlock(&snapshots->lock);
}

bool snapshots_take(Snapshots *snapshots, Setup *copy)
{
    *copy = (Setup){0};
    struct SnapshotOrder order = {.copy = copy};
    pthread_mutex_lock(&snapshots->lock);
    while (!order.is_served && !snapshots->is_shut) {
        if (!snapshots->order)
            snapshots->order = &order;
        pthread_cond_wait(&snapshots->changed, &snapshots->lock);
    }
    if (snapshots->order == &order)
        snapshots->order = NULL;
    pthread_mutex_unlock(&snapshots->lock);
    return order.is_whole;
}
