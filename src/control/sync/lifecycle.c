#include "control/sync/lifecycle.h"

#include <stdlib.h>

#include "control/settings/binding_rows.h"
#include "control/sync/cues.h"
#include "control/sync/effects.h"
#include "control/sync/layers.h"
#include "engine/commands.h"
#include "engine/engine.h"
#include "engine/mix/mix.h"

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

static void discard_layer(EngineSync *sync, Layer *layer)
{
    sync_release_layer(sync, layer);
    layer_free(layer);
}

bool sync_next_notice(EngineSync *sync, Notice *notice)
{
    while (ring_pop(&sync->engine->notices, notice)) {
        if (notice->kind == NOTICE_FREE_INSTRUMENT)
            sync_discard_instrument(sync, notice->instrument);
        else if (notice->kind == NOTICE_FREE_EFFECT)
            effect_free(notice->effect);
        else if (notice->kind == NOTICE_FREE_LAYER)
            discard_layer(sync, notice->layer);
        else if (notice->kind == NOTICE_FREE_MIX)
            mix_free(notice->mix);
        else if (notice->kind == NOTICE_FREE_CUE)
            cue_free(sync, notice->cue);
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
        for (Notice notice; sync_next_notice(sync, &notice);)
            cue_free(sync, notice.kind == NOTICE_CUE_PLAYED ? notice.cue : NULL);
    } while (sync->outbox.count > 0 || ring_peek(&sync->engine->commands));
    for (int index = 0; index < CUES; index++)
        cue_free(sync, sync->engine->songs.cues[index]);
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

/* What is released or bent needs no waiting for. */
bool sync_send_in_turn(EngineSync *sync, const Setup *setup, EngineCommand command)
{
    enum { NOTE_ON = 0x90, CONTROLLER = 0xB0, PROGRAM_CHANGE = 0xC0 };
    sync_send_changes(sync, setup);
    if (!sync_send(sync, command))
        return false;
    int kind = command.midi.bytes[0] & 0xF0;
    if (command.kind != COMMAND_MIDI)
        kind = param_spec(command.address)->flags & IS_ACTION ? PROGRAM_CHANGE : CONTROLLER;
    bool is_awaited[] = {[CATCH_UP_PROGRAMS] = kind == PROGRAM_CHANGE,
                         [CATCH_UP_ALL] = kind == PROGRAM_CHANGE || kind == CONTROLLER ||
                                          (kind == NOTE_ON && command.frame > 0)};
    for (int extent = 0; extent < CATCH_UP_EXTENTS; extent++) {
        Milestone *sent = &sync->sent[extent];
        if (is_awaited[extent])
            *sent = (Milestone){sync->outbox.serial, command.frame > 0 && command.frame >= sent->frame
                                                         ? command.frame + 1
                                                         : sent->frame};
    }
    return true;
}
