#include "control/sync/lifecycle.h"

#include <stdlib.h>

#include "control/settings/binding_rows.h"
#include "control/sync/effects.h"
#include "control/sync/layers.h"
#include "engine/commands.h"
#include "engine/engine.h"

EngineSync *sync_new(OfflineHooks offline, uint32_t rate_hz, uint64_t seed, const Reporter *reporter)
{
    EngineSync *sync = calloc(1, sizeof *sync);
    if (!sync)
        return NULL;
    bool is_live = !offline.settle;
    sync->reporter = reporter;
    sync->engine = engine_new(rate_hz, seed, offline);
    sync->store = store_new(is_live ? BUILD_IN_BACKGROUND : BUILD_WHEN_AWAITED, rate_hz, seed);
    if (!sync->engine || !sync->store) {
        engine_free(sync->engine);
        store_free(sync->store);
        free(sync);
        return NULL;
    }
    sync->outbox.ring = &sync->engine->commands;
    return sync;
}

bool sync_next_notice(EngineSync *sync, Notice *notice)
{
    while (ring_pop(&sync->engine->notices, notice)) {
        if (notice->kind == NOTICE_FREE_INSTRUMENT)
            sync_discard_instrument(sync, notice->instrument);
        else if (notice->kind == NOTICE_FREE_EFFECT)
            effect_free(notice->effect);
        else if (notice->kind == NOTICE_FREE_MEMORY)
            free(notice->memory);
        else
            return true;
    }
    return false;
}

void sync_free(EngineSync *sync)
{
    if (!sync)
        return;
    /* Once the engine has taken every command, it holds all that was sent. */
    sync->engine->offline = (OfflineHooks){0};
    do {
        outbox_flush(&sync->outbox);
        commands_apply(sync->engine);
        for (Notice ignored; sync_next_notice(sync, &ignored);)
            continue;
    } while (sync->outbox.count > 0 || ring_peek(&sync->engine->commands));
    engine_free(sync->engine);
    store_free(sync->store);
    for (FormantSlab *slab = sync->formants, *earlier = NULL; slab; slab = earlier) {
        earlier = slab->earlier;
        free(slab);
    }
    sync_free_blocks(sync);
    free(sync->outbox.waiting);
    free(sync);
}

static void send_bindings(EngineSync *sync, const Setup *setup)
{
    Bindings *bindings = bindings_from_settings(&setup->master);
    sync->has_new_bindings =
        !bindings || !sync_send(sync, (EngineCommand){COMMAND_SET_BINDINGS, .bindings = bindings});
    if (sync->has_new_bindings)
        free(bindings);
}

void sync_send_changes(EngineSync *sync, const Setup *setup)
{
    outbox_flush(&sync->outbox);
    if (sync->has_new_bindings)
        send_bindings(sync, setup);
    sync_refresh_effects(sync, setup);
    sync_supply_layers(sync, setup);
}

void sync_poll(EngineSync *sync, const Setup *setup)
{
    sync_send_changes(sync, setup);
    store_poll(sync->store, sync->reporter);
}
