/* What routes make of parameters. Audio thread. */
#pragma once

#include "engine/modulation/matrix.h"
#include "engine/voice/note.h"

/* Where the sources are read. */
typedef struct {
    const Matrix *matrix;
    const float *routes, *macros, *macro_offsets, *controllers; /* either gliding, or where they are going */
    float wheel_depth;
    const Note *note;
    const Expression *expression; /* the note's, perhaps smoothed */
    const float *modulators;
} RouteInputs;

/* `source` is one of ROUTE_SOURCES. */
float routes_source(const RouteInputs *inputs, int source, int controller);

/* How far a route moves its target, in the unit of its amount. */
float routes_change(const RouteInputs *inputs, int route);

/* A stored value with the sum of its routes' changes. */
static inline float routes_moved(const ParamSpec *spec, float stored, float change)
{
    if (change == 0)
        return stored;
    return clamp(param_is_routed_in_octaves(spec) ? stored * fast_exp2(change) : stored + change, spec->min,
                 spec->max);
}

/* Both write only the items that the wires reach. The second is for shared targets. */
void routes_apply(const RouteInputs *inputs, const Wires *wires, const ParamSpec *specs, const float *stored,
                  float *routed);
void routes_apply_shared(const Matrix *matrix, const Wires *wires, const ParamSpec *specs,
                         const float *stored, float *routed);
