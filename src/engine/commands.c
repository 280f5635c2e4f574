#include "engine/commands.h"

#include "engine/backlog.h"
#include "engine/edits.h"
#include "engine/mix/mixer.h"
#include "engine/notices.h"

/* Returns false while there is no room. */
static bool hand_back(Engine *engine, void *memory)
{
    return ring_push(&engine->notices, &(Notice){NOTICE_FREE_MEMORY, .memory = memory});
}

static NumberList **place_of_list(Engine *engine, ParamAddress address)
{
    Part *part = &engine->parts[address.part];
    if (address.scope == SCOPE_MASTER)
        return &engine->master_lists[address.item];
    if (address.scope == SCOPE_PART)
        return &part->lists[address.item];
    if (address.scope == SCOPE_MOD_LFO || address.scope == SCOPE_MOD_ENV)
        return matrix_points(&part->instrument->matrix, address);
    return &instrument_find(part->instrument, address)->lists[address.item];
}

static bool set_list(Engine *engine, ParamAddress address, NumberList *list)
{
    NumberList **place = place_of_list(engine, address);
    if (!hand_back(engine, *place))
        return false;
    *place = list;
    engine->must_retune |= address.scope == SCOPE_MASTER;
    return true;
}

static bool set_bindings(Engine *engine, Bindings *bindings)
{
    if (!hand_back(engine, engine->bindings))
        return false;
    engine->bindings = bindings;
    return true;
}

static bool set_effect(Engine *engine, ParamAddress address, Effect *effect)
{
    bool is_heard = false;
    EffectSlot *slot = mixer_find_slot(engine, address, &is_heard);
    return effect_slot_give(slot, effect, is_heard, &engine->notices);
}

static bool hand_back_cue(Engine *engine, Cue *cue)
{
    return ring_push(&engine->notices, &(Notice){NOTICE_FREE_CUE, .cue = cue});
}

static bool set_cue(Engine *engine, int index, Cue *cue)
{
    Songs *songs = &engine->songs;
    if (!hand_back_cue(engine, songs->cues[index]))
        return false;
    songs->cues[index] = cue;
    songs->is_ready[index] = cue != NULL;
    return true;
}

static bool play_cue(Engine *engine, Cue *cue)
{
    if (ring_is_full(&engine->notices))
        return false;
    edits_play_cue(engine, cue);
    return hand_back_cue(engine, cue);
}

static void apply_timed(Engine *engine, const EngineCommand *command)
{
    if (command->kind == COMMAND_MIDI)
        backlog_take(engine, (Input){INPUT_MIDI, .size = command->midi.size}, command->midi.bytes);
    else
        backlog_take(engine, (Input){INPUT_EDIT, .address = command->address, .number = command->number},
                     NULL);
}

static void apply_earliest(Engine *engine)
{
    EngineCommand command = engine->timed[--engine->timed_count];
    apply_timed(engine, &command);
}

/* When there are too many, the earliest acts early, which keeps them all and in order. */
static void schedule(Engine *engine, const EngineCommand *command)
{
    if (command->frame <= engine->timing.frame) {
        commands_apply_due(engine);
        apply_timed(engine, command);
        return;
    }
    if (engine->timed_count == TIMED_COMMANDS)
        apply_earliest(engine);
    int place = engine->timed_count++;
    for (; place > 0 && engine->timed[place - 1].frame <= command->frame; place--)
        engine->timed[place] = engine->timed[place - 1];
    engine->timed[place] = *command;
}

void commands_apply_due(Engine *engine)
{
    while (engine->timed_count > 0 && engine->timed[engine->timed_count - 1].frame <= engine->timing.frame)
        apply_earliest(engine);
}

/* Returns false, changing nothing, when it must be tried again later. */
static bool apply(Engine *engine, const EngineCommand *command)
{
    Part *part = &engine->parts[command->address.part];
    engine->timing.epoch++;
    switch (command->kind) {
    case COMMAND_SET_NUMBER:
        edits_set(engine, command->address, command->number);
        break;
    case COMMAND_SET_LIST:
        return set_list(engine, command->address, command->list);
    case COMMAND_SET_INSTRUMENT:
        engine_load_part(engine, command->address.part, command->instrument, engine->mixer.mix);
        break;
    case COMMAND_SET_PROGRAM:
        part->program = command->program;
        break;
    case COMMAND_ANSWER:
        backlog_answer(engine, command->request);
        break;
    case COMMAND_ADD_LAYER:
        instrument_add_layer(part->instrument, command->address.index, command->layer);
        break;
    case COMMAND_EQUIP_FORMANTS:
        pool_equip_formants(&engine->pool, command->formants);
        break;
    case COMMAND_LEND_BLOCKS:
        command->blocks.last->next_free = engine->source_memory.free_blocks;
        engine->source_memory.free_blocks = command->blocks.first;
        break;
    case COMMAND_FORGET_BLOCKS:
        engine->source_memory.free_blocks = NULL;
        break;
    case COMMAND_SET_EFFECT:
        return set_effect(engine, command->address, command->effect);
    case COMMAND_SET_BINDINGS:
        return set_bindings(engine, command->bindings);
    case COMMAND_SET_PLACE:
        engine->songs.place = command->place;
        break;
    case COMMAND_SET_CUE:
        return set_cue(engine, command->address.index, command->cue);
    case COMMAND_PLAY_CUE:
        return play_cue(engine, command->cue);
    case COMMAND_LEARN:
        engine->learning = (Learning){.kind = (LearningKind)command->number};
        break;
    case COMMAND_PANIC:
        engine->timed_count = 0;
        backlog_take(engine, (Input){.kind = INPUT_PANIC}, NULL);
        break;
    case COMMAND_MIDI:
    case COMMAND_EDIT:
        schedule(engine, command);
        break;
    }
    return true;
}

/* For a command that was sent before the control thread heard of the last cue. Settings of the song that has
 * gone are dropped, and what they carry is handed back. */
static bool apply_overtaken(Engine *engine, const EngineCommand *command)
{
    if ((command->kind == COMMAND_SET_NUMBER || command->kind == COMMAND_SET_LIST) &&
        command->address.scope == SCOPE_MASTER && engine->songs.was_kept[command->address.item])
        return apply(engine, command);
    switch (command->kind) {
    case COMMAND_SET_NUMBER:
    case COMMAND_SET_PROGRAM:
    case COMMAND_SET_PLACE:
        return true;
    case COMMAND_SET_LIST:
        return hand_back(engine, command->list);
    case COMMAND_SET_BINDINGS:
        return hand_back(engine, command->bindings);
    case COMMAND_SET_INSTRUMENT:
        return ring_push(&engine->notices,
                         &(Notice){NOTICE_FREE_INSTRUMENT, .instrument = command->instrument});
    case COMMAND_ADD_LAYER:
        return ring_push(&engine->notices, &(Notice){NOTICE_FREE_LAYER, .layer = command->layer});
    case COMMAND_SET_EFFECT:
        return ring_push(&engine->notices, &(Notice){NOTICE_FREE_EFFECT, .effect = command->effect});
    case COMMAND_SET_CUE:
    case COMMAND_PLAY_CUE:
        return hand_back_cue(engine, command->cue);
    default:
        return apply(engine, command);
    }
}

void commands_apply(Engine *engine)
{
    notices_flush(engine);
    /* Bounded, so that a writer who never pauses cannot hold up the block. */
    for (size_t i = 0; i < engine->commands.capacity; i++) {
        const EngineCommand *command = ring_peek(&engine->commands);
        if (!command ||
            !(command->cues_played == engine->songs.cues_played ? apply : apply_overtaken)(engine, command))
            return;
        if (command->serial > engine->commands_seen)
            engine->commands_seen = command->serial;
        ring_drop(&engine->commands);
    }
}
