#include "control/rig.h"

#include <stdlib.h>

#include "control/learn.h"

Rig *rig_new(OfflineHooks offline, uint32_t rate_hz, uint64_t seed, const Reporter *reporter)
{
    Rig *rig = calloc(1, sizeof *rig);
    if (!rig)
        return NULL;
    bool is_live = !offline.settle;
    rig->reporter = reporter;
    rig->engine = engine_new(rate_hz, seed, offline);
    rig->store = store_new(is_live ? BUILD_IN_BACKGROUND : BUILD_WHEN_AWAITED, rate_hz, seed);
    if (!rig->engine || !rig->store) {
        engine_free(rig->engine);
        store_free(rig->store);
        free(rig);
        return NULL;
    }
    rig->outbox.ring = &rig->engine->commands;
    return rig;
}

void rig_discard_instrument(Rig *rig, Instrument *instrument)
{
    for (const Layer *layer = instrument ? instrument->layers : NULL; layer; layer = layer->next)
        rig_release_layer(rig, layer);
    instrument_free(instrument);
}

bool rig_send(Rig *rig, EngineCommand command)
{
    if (!outbox_reserve(&rig->outbox, 1))
        return false;
    outbox_send(&rig->outbox, command);
    rig->is_settled = false;
    return true;
}

bool rig_next_notice(Rig *rig, Notice *notice)
{
    while (ring_pop(&rig->engine->notices, notice)) {
        if (notice->kind == NOTICE_FREE_INSTRUMENT)
            rig_discard_instrument(rig, notice->instrument);
        else if (notice->kind == NOTICE_FREE_EFFECT)
            effect_free(notice->effect);
        else if (notice->kind == NOTICE_FREE_MEMORY)
            free(notice->memory);
        else
            return true;
    }
    return false;
}

void rig_free(Rig *rig)
{
    if (!rig)
        return;
    /* Once the engine has taken every command, it holds all that was sent. */
    rig->engine->offline = (OfflineHooks){0};
    do {
        outbox_flush(&rig->outbox);
        commands_apply(rig->engine);
        for (Notice ignored; rig_next_notice(rig, &ignored);)
            continue;
    } while (rig->outbox.count > 0 || ring_peek(&rig->engine->commands));
    engine_free(rig->engine);
    store_free(rig->store);
    for (FormantSlab *slab = rig->formants, *earlier = NULL; slab; slab = earlier) {
        earlier = slab->earlier;
        free(slab);
    }
    rig_free_blocks(rig);
    free(rig->outbox.waiting);
    free(rig);
}

static void send_bindings(Rig *rig, const Setup *setup)
{
    Bindings *bindings = bindings_from_settings(&setup->master);
    rig->has_new_bindings =
        !bindings || !rig_send(rig, (EngineCommand){COMMAND_SET_BINDINGS, .bindings = bindings});
    if (rig->has_new_bindings)
        free(bindings);
}

void rig_send_changes(Rig *rig, const Setup *setup)
{
    outbox_flush(&rig->outbox);
    if (rig->has_new_bindings)
        send_bindings(rig, setup);
    rig_refresh_effects(rig, setup);
    rig_supply_layers(rig, setup);
}

void rig_poll(Rig *rig, const Setup *setup)
{
    rig_send_changes(rig, setup);
    store_poll(rig->store, rig->reporter);
}
