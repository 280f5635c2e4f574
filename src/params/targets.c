#include "params/targets.h"

bool target_find(float number, ParamAddress *address)
{
    if (!(number > 0 && number < TARGET_OSCILLATOR_STEP * MAX_OSCILLATORS) ||
        !param_find_number((int)number % TARGET_OSCILLATOR_STEP, address))
        return false;
    if (address->scope == SCOPE_OSCILLATOR)
        address->index = (uint16_t)((int)number / TARGET_OSCILLATOR_STEP);
    return (param_spec(*address)->flags & ROUTABLE) && target_number(*address) == number;
}
