#include "engine/backlog.h"

#include "engine/edits.h"
#include "engine/midi/midi.h"
#include "engine/midi/system.h"
#include "engine/midi/zones.h"
#include "engine/notices.h"

static size_t record_bytes(const Input *input)
{
    return sizeof *input + (input->size + alignof(Input) - 1) / alignof(Input) * alignof(Input);
}

/* A bit for each part, and above those one for each channel. */
static uint32_t claims_of(Engine *engine, MidiReach reach, const uint8_t *bytes)
{
    if (reach == REACH_CLOCK || reach == REACH_EVERYTHING)
        return reach == REACH_CLOCK ? 0 : UINT32_MAX;
    int channel = midi_manager_of(engine, &engine->channels[bytes[0] & 0x0F])->index;
    uint32_t claims = 1U << (MAX_PARTS + channel);
    for (int part = 0; part < MAX_PARTS; part++)
        claims |= (uint32_t)part_listens_to(&engine->parts[part], channel) << part;
    return claims;
}

/* An event that must wait adds its claims, so that nothing overtakes it. */
static bool claim_turn(Engine *engine, const Input *input, const uint8_t *bytes)
{
    Backlog *backlog = &engine->backlog;
    if (!backlog->waiting_parts)
        return true;
    MidiReach reach = input->kind == INPUT_MIDI ? midi_reach(engine, bytes, input->size) : REACH_EVERYTHING;
    bool edits_patch = input->kind != INPUT_MIDI && param_scopes[input->address.scope].in_patch;
    uint32_t claims = edits_patch ? 1U << input->address.part : claims_of(engine, reach, bytes);
    /* A song may change which parts and bindings a message reaches. */
    bool may_pass = reach == REACH_CHANNEL && backlog->waiting_parts != UINT32_MAX;
    if (!(claims & (backlog->claims | (may_pass ? 0 : backlog->waiting_parts))))
        return true;
    backlog->claims |= claims;
    return false;
}

static void apply(Engine *engine, const Input *input, const uint8_t *bytes)
{
    engine->timing.late_frames = engine->timing.frame - input->frame;
    if (input->kind == INPUT_MIDI)
        midi_apply(engine, bytes, input->size);
    else if (input->kind == INPUT_PANIC)
        system_panic(engine);
    else if (input->kind == INPUT_EDIT)
        edits_make(engine, input->address, input->number);
    else if (edits_would_change(engine, input->address, input->number))
        edits_play(engine, input->address, input->number);
    engine->timing.late_frames = 0;
}

/* Acts on what need wait no longer. That may hold parts again, and the rest then stays. */
static void replay(Engine *engine)
{
    Backlog *backlog = &engine->backlog;
    size_t kept = 0;
    backlog->claims = 0;
    for (size_t at = 0, size = 0; at < backlog->used_bytes; at += size) {
        Input input;
        memcpy(&input, backlog->bytes + at, sizeof input);
        size = record_bytes(&input);
        const uint8_t *bytes = backlog->bytes + at + sizeof input;
        if (claim_turn(engine, &input, bytes)) {
            apply(engine, &input, bytes);
        } else {
            memmove(backlog->bytes + kept, backlog->bytes + at, size);
            kept += size;
        }
    }
    backlog->used_bytes = kept;
    atomic_store(&backlog->is_busy, backlog->waiting_parts != 0);
}

void backlog_take(Engine *engine, Input input, const uint8_t *bytes)
{
    Backlog *backlog = &engine->backlog;
    input.frame = engine->timing.frame;
    if (input.kind == INPUT_MIDI)
        engine->last_midi_frame = input.frame;
    if (input.size > LONGEST_MIDI_BYTES)
        return;
    if (backlog->used_bytes + record_bytes(&input) > BACKLOG_BYTES)
        backlog_give_up(engine);
    if (claim_turn(engine, &input, bytes)) {
        apply(engine, &input, bytes);
        return;
    }
    uint8_t *record = backlog->bytes + backlog->used_bytes;
    memcpy(record, &input, sizeof input);
    if (input.size > 0)
        memcpy(record + sizeof input, bytes, input.size);
    backlog->used_bytes += record_bytes(&input);
}

void backlog_answer(Engine *engine, uint64_t request)
{
    Backlog *backlog = &engine->backlog;
    backlog->last_answer = request;
    backlog->has_given_up = false;
    notices_restart_patience(engine);
    for (int part = 0; part < MAX_PARTS; part++)
        if (backlog->awaited[part] <= request)
            backlog->waiting_parts &= ~(1U << part);
    if (backlog->waiting_parts != UINT32_MAX)
        backlog->waiting_parts &= (1U << MAX_PARTS) - 1;
    replay(engine);
}

void backlog_give_up(Engine *engine)
{
    engine->backlog.has_given_up = true;
    engine->backlog.waiting_parts = 0;
    engine->timing.epoch++;
    replay(engine);
}
