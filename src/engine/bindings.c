#include "engine/edits.h"

#define PICKUP_REACH (1.5F / MIDI_MAX)

enum { FINE_OFFSET = 32 };

static int encoder_steps(int mode, int data)
{
    if (mode == BIND_RELATIVE_OFFSET)
        return data - MIDI_CENTRE;
    if (data < MIDI_CENTRE)
        return data;
    return mode == BIND_RELATIVE ? data - MIDI_KEYS : MIDI_CENTRE - data;
}

/* The controller has the parameter while it was the last to set it, and catches it by reaching or passing it.
 */
static bool has_caught(Binding *binding, float position, float number)
{
    float wanted = clamp(param_to_position(param_spec(binding->target), number),
                         min_of(binding->low, binding->high), max_of(binding->low, binding->high));
    bool has_passed = (binding->last_position - wanted) * (position - wanted) <= 0;
    bool is_near = fabsf(position - wanted) <= PICKUP_REACH * fabsf(binding->high - binding->low);
    binding->last_position = position;
    return binding->last_value == number || has_passed || is_near;
}

static void move(Engine *engine, Binding *binding, Movement movement)
{
    const ParamSpec *spec = param_spec(binding->target);
    float number = edits_get(engine, binding->target);
    if (movement.steps == 0 && binding->mode < BIND_RELATIVE) {
        float position = lerp(binding->low, binding->high, movement.position);
        if (binding->mode == BIND_PICKUP && !has_caught(binding, position, number))
            return;
        number = param_from_position(spec, position);
    } else {
        int steps = movement.steps ? movement.steps : encoder_steps(binding->mode, movement.data);
        float low = param_from_position(spec, min_of(binding->low, binding->high));
        float high = param_from_position(spec, max_of(binding->low, binding->high));
        steps = binding->high < binding->low ? -steps : steps;
        number = clamp(edits_stepped(spec, number, steps, fabsf(binding->high - binding->low) / MIDI_MAX),
                       low, high);
    }
    binding->last_value = number;
    edits_make(engine, binding->target, number);
}

/* A coarse controller followed at once by its fine partner is learned again, as a pair. */
static bool learn(Engine *engine, ControllerId controller)
{
    ControllerId *learned = &engine->learned;
    bool is_partner = learned->type == BINDING_CC && controller.type == BINDING_CC &&
                      learned->number < FINE_OFFSET && controller.number == learned->number + FINE_OFFSET &&
                      controller.channel == learned->channel;
    if (controller.type == BINDING_CC14 || (!engine->is_learning && !is_partner)) {
        learned->channel = controller.type == BINDING_CC14 ? learned->channel : CHANNEL_ALL;
        return false;
    }
    *learned =
        engine->is_learning ? controller : (ControllerId){BINDING_CC14, learned->channel, learned->number};
    engine->is_learning = false;
    edits_notify(engine, (Notice){NOTICE_LEARNED, .controller = *learned});
    return true;
}

static bool is_bound_to(const Binding *binding, ControllerId controller)
{
    ControllerId bound = binding->controller;
    return bound.type == controller.type && bound.number == controller.number &&
           (bound.channel == CHANNEL_ALL || bound.channel == controller.channel);
}

bool bindings_want(const Engine *engine, ControllerId controller)
{
    bool is_wanted = engine->is_learning;
    for (int i = 0; engine->bindings && i < engine->bindings->count; i++)
        is_wanted |= is_bound_to(&engine->bindings->at[i], controller);
    return is_wanted;
}

bool bindings_move(Engine *engine, ControllerId controller, Movement movement)
{
    if (learn(engine, controller))
        return true;
    bool is_bound = false;
    for (int i = 0; engine->bindings && i < engine->bindings->count; i++) {
        Binding *binding = &engine->bindings->at[i];
        if (is_bound_to(binding, controller)) {
            move(engine, binding, movement);
            is_bound = true;
        }
    }
    return is_bound;
}
