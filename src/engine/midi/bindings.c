#include "engine/midi/bindings.h"

#include "engine/edits.h"
#include "engine/midi/zones.h"
#include "engine/notices.h"
#include "engine/songs.h"
#include "params/travel.h"

#define PICKUP_REACH (1.5F / MIDI_MAX)

#define PROGRAM_FOLLOWS_S 0.1F /* its Bank Select within this time */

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
    if (binding->controller.type == BINDING_PROGRAM && binding->controller.number == 0) {
        edits_make(engine, binding->target, param_snap(spec, (float)movement.data));
        return;
    }
    if ((spec->flags & IS_ACTION) && spec->type == TYPE_CHOICE) {
        if (songs_is_pressed(engine, binding->target.item, binding->controller,
                             lerp(binding->low, binding->high, movement.position)))
            edits_make(engine, binding->target, SWITCH_ON);
        return;
    }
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
    edits_play(engine, binding->target, number);
}

static void finish_learning(Engine *engine, ControllerId controller)
{
    engine->learning = (Learning){.learned = controller};
    notices_send(engine, (Notice){NOTICE_LEARNED, .controller = controller});
}

static bool is_fine_half(ControllerId controller, ControllerId of)
{
    return of.type == BINDING_CC && controller.type == BINDING_CC && of.number < FINE_OFFSET &&
           controller.number == of.number + FINE_OFFSET && controller.channel == of.channel;
}

/* Keyboards send these by themselves: two before a note, and two before a program change. A knob shows itself
 * by sending the former twice running, or the latter with no program to follow. Returns whether to wait and
 * see. */
static bool may_be_prefix(Engine *engine, ControllerId controller)
{
    Learning *learning = &engine->learning;
    if (controller.type != BINDING_CC)
        return false;
    bool leads_program = controller.number == CC_BANK || controller.number == CC_BANK_FINE;
    if (!leads_program && controller.number != CC_VELOCITY_PREFIX &&
        controller.number != CC_PORTAMENTO_CONTROL)
        return false;
    if (learning->has_prefix && leads_program && learning->prefix_due_frame != NEVER) {
        if (is_fine_half(controller, learning->prefix))
            learning->prefix.type = BINDING_CC14;
        return true;
    }
    if (learning->has_prefix && memcmp(&learning->prefix, &controller, sizeof controller) == 0)
        return false;
    learning->has_prefix = true;
    learning->prefix = controller;
    learning->prefix_due_frame =
        leads_program ? engine->timing.frame + (uint64_t)(PROGRAM_FOLLOWS_S * engine->timing.rate_hz) : NEVER;
    return true;
}

void bindings_forget_prefix(Engine *engine)
{
    engine->learning.has_prefix = false;
}

void bindings_tick(Engine *engine)
{
    const Learning *learning = &engine->learning;
    if (!learning->has_prefix || engine->timing.frame < learning->prefix_due_frame ||
        engine->backlog.used_bytes > 0)
        return;
    memset(engine->channels[learning->prefix.channel - CHANNEL_1].bank, 0, sizeof engine->channels->bank);
    finish_learning(engine, learning->prefix);
}

/* An MPE keyboard sends CC 74 with every touch. */
static bool is_finger(Engine *engine, ControllerId controller)
{
    Channel *channel = &engine->channels[controller.channel - CHANNEL_1];
    return controller.type == BINDING_CC && controller.number == CC_CUTOFF &&
           midi_manager_of(engine, channel) != channel;
}

/* A coarse controller followed at once by its fine half is learned again, as a pair. */
static bool learn(Engine *engine, ControllerId controller)
{
    Learning *learning = &engine->learning;
    if (controller.type == BINDING_CC14)
        return false;
    if (controller.type == BINDING_PROGRAM && learning->kind == LEARN_PROGRAMS_TOO)
        controller.number = 0;
    else if (controller.type >= BINDING_PROGRAM && learning->kind != LEARN_BUTTON_TOO)
        return false;
    if (is_fine_half(controller, learning->learned)) {
        finish_learning(engine, (ControllerId){BINDING_CC14, controller.channel, learning->learned.number});
        return true;
    }
    learning->learned.channel = CHANNEL_ALL;
    if (learning->kind == LEARN_NOTHING || is_finger(engine, controller) || may_be_prefix(engine, controller))
        return false;
    finish_learning(engine, controller);
    return true;
}

static bool is_bound_to(const Binding *binding, ControllerId controller)
{
    ControllerId bound = binding->controller;
    return bound.type == controller.type &&
           (bound.number == controller.number || (bound.type == BINDING_PROGRAM && bound.number == 0)) &&
           (bound.channel == CHANNEL_ALL || bound.channel == controller.channel);
}

bool bindings_want(const Engine *engine, ControllerId controller)
{
    bool is_wanted =
        engine->learning.kind > (controller.type < BINDING_PROGRAM ? LEARN_NOTHING : LEARN_CONTROLLER);
    for (int i = 0; engine->bindings && i < engine->bindings->count; i++)
        is_wanted |= is_bound_to(&engine->bindings->at[i], controller);
    return is_wanted;
}

bool bindings_move(Engine *engine, ControllerId controller, Movement movement)
{
    if (learn(engine, controller))
        return true;
    bool is_bound = false;
    uint32_t cues_played = engine->songs.cues_played; /* A new song brings other bindings. */
    for (int i = 0;
         engine->bindings && i < engine->bindings->count && cues_played == engine->songs.cues_played; i++) {
        Binding *binding = &engine->bindings->at[i];
        if (is_bound_to(binding, controller)) {
            move(engine, binding, movement);
            is_bound = true;
        }
    }
    return is_bound;
}
