/* Walks the parameters that a pattern selects, in the parts, layers and other instances that are in use.
 * The walk may be left and taken up again while the synth changes. Control thread. */
#pragma once

#include "control/synth.h"
#include "service/osc/packet.h"

typedef struct {
    char pattern[OSC_MAX_PATH_BYTES];
    bool is_prefix;
    ParamAddress next;
} Selection;

/* `part/1/` and `layer/1/` may be left out. A prefix selects all that lies under it, so "" is everything. */
Selection selection_of_pattern(const char *pattern);
Selection selection_under(const char *prefix);

/* False at the end. */
bool selection_next(Selection *selection, const PadloomSynth *synth, ParamAddress *address);

static inline int scope_parts(const Scope *scope)
{
    return scope->in_part ? MAX_PARTS : 1;
}
