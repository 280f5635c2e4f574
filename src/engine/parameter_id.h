/* A parameter's address as the public API's number. Any thread. */
#pragma once

#include "padloom/padloom.h"
#include "params/params.h"

/* The scope counts from 1, so that 0 is no parameter. */
static inline PadloomParameterId parameter_id_of(ParamAddress address)
{
    return (uint64_t)(address.scope + 1) << 40 | (uint64_t)address.part << 32 |
           (uint64_t)address.index << 16 | address.item;
}

/* False for a number that padloom_find_parameter() would not give. */
static inline bool parameter_id_read(PadloomParameterId id, ParamAddress *address)
{
    if (id >> 40 == 0 || id >> 40 > SCOPE_COUNT)
        return false;
    *address =
        (ParamAddress){(uint8_t)((id >> 40) - 1), (uint8_t)(id >> 32), (uint16_t)(id >> 16), (uint16_t)id};
    const Scope *scope = &param_scopes[address->scope];
    return address->part < (scope->in_part ? MAX_PARTS : 1) && address->index < scope->instances &&
           address->item < scope->spec_count && param_takes_controller(*address);
}
