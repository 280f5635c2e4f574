#include "engine/modulation/controls.h"

#include "dsp/fastmath.h"

#define ARRIVAL 1e-5F /* of the range, or of the value on a curved scale */
#define CONTROLLER_RANGE 127.0F

void controls_init(Controls *controls, ScopeId scope, int instances, const float *numbers)
{
    *controls = (Controls){.specs = param_scopes[scope].specs, .spec_count = param_scopes[scope].spec_count};
    for (int i = 0; i < instances * controls->spec_count; i++)
        controls->value[i] = controls->target[i] =
            numbers ? numbers[i] : controls->specs[i % controls->spec_count].initial;
}

void controls_set(Controls *controls, int item, float value, bool is_heard)
{
    controls->target[item] = value;
    if (!is_heard || (controls->specs && !(controls->specs[item % controls->spec_count].flags & SMOOTH))) {
        controls->value[item] = value;
    } else if (!controls->is_moving[item]) {
        controls->is_moving[item] = true;
        controls->moving[controls->moving_count++] = (uint16_t)item;
    }
}

void controls_glide(Controls *controls, float share)
{
    for (int i = controls->moving_count - 1; i >= 0; i--) {
        int item = controls->moving[i];
        const ParamSpec *spec = controls->specs ? &controls->specs[item % controls->spec_count] : NULL;
        float from = controls->value[item];
        float to = controls->target[item];
        bool is_log = spec && spec->curve == CURVE_LOG;
        float next = is_log ? from * powf(to / from, share) : lerp(from, to, share);
        float scale = is_log ? to : spec ? spec->max - spec->min : CONTROLLER_RANGE;
        if (next == from || fabsf(next - to) < ARRIVAL * scale) {
            next = to;
            controls->is_moving[item] = false;
            controls->moving[i] = controls->moving[--controls->moving_count];
        }
        controls->value[item] = next;
    }
}
