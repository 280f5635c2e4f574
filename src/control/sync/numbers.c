#include "control/sync/numbers.h"

#include "control/sync/layers.h"

static size_t recent_place(ParamAddress address)
{
    return random_mix((uint64_t)address.scope << 32 | (uint32_t)address.part << 26 |
                      (uint32_t)address.index << 16 | address.item) %
           RECENT_SETS;
}

static struct RecentSet *recent_set(EngineSync *sync, ParamAddress address)
{
    struct RecentSet *recent = &sync->recent_sets[recent_place(address)];
    if (!param_is_same(recent->address, address))
        *recent = (struct RecentSet){.address = address};
    return recent;
}

void sync_overrule(EngineSync *sync, ParamAddress address)
{
    recent_set(sync, address)->edited_serial = sync->outbox.serial;
}

ChangeFate sync_fate_of(const EngineSync *sync, const Notice *notice)
{
    const struct RecentSet *recent = &sync->recent_sets[recent_place(notice->address)];
    const PartRecord *part = &sync->parts[notice->address.part];
    bool is_recent = param_is_same(recent->address, notice->address);
    bool is_in_patch = param_scopes[notice->address.scope].in_patch;
    uint64_t seen = notice->commands_seen;
    if (sync->setup_serial > seen || (is_in_patch && part->loaded_serial > seen) ||
        (is_recent && recent->edited_serial > seen))
        return CHANGE_OVERRULED;
    return (is_in_patch && part->serial > seen) || (is_recent && recent->serial > seen) ? CHANGE_UNDONE
                                                                                        : CHANGE_STANDS;
}

void sync_note_change(EngineSync *sync, const Setup *setup, ParamAddress address)
{
    if (address.scope == SCOPE_MASTER && address.item == P_MASTER_TABLE_MEMORY)
        store_set_budget(sync->store, (uint64_t)setup_number(setup, address) << 20);
    if (param_spec(address)->flags & (TABLE | MOVES_KEYS))
        sync_outdate_tables(sync, address);
}

void sync_send_number(EngineSync *sync, const Setup *setup, ParamAddress address)
{
    float number = setup_number(setup, address);
    outbox_send(&sync->outbox, (EngineCommand){COMMAND_SET_NUMBER, address, .number = number});
    recent_set(sync, address)->serial = sync->outbox.serial;
    sync_note_change(sync, setup, address);
}
