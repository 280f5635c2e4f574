/* The curves that an editor draws. */
#include "control/curves.h"
#include "engine/mix/instrument.h"
#include "engine/voice/note.h"
#include "params/path.h"
#include "service/osc/reply.h"
#include "service/osc/request.h"
#include "tables/cycle.h"

/* A short table is fine enough for a picture, and keeps the control thread free for notes. */
enum { DRAWN_POINTS = 512, DRAWN_TABLE_FRAMES = 1 << 15 };

/* An oscillator is drawn as a pad table of lines. The result borrows its lists. */
static LayerValues as_lines(const LayerValues *oscillator, const LayerValues *layer)
{
    LayerValues lines;
    cycle_recipe(oscillator, P_ADD_WAVE, oscillator->numbers[P_ADD_RESONATES] == SWITCH_ON ? layer : NULL, 0,
                 &lines);
    lines.numbers[P_PAD_MODE] = MODE_DISCRETE;
    lines.numbers[P_PAD_STRETCH] = 1;
    lines.numbers[P_PAD_BANDWIDTH] = param_scopes[SCOPE_LAYER].specs[P_PAD_BANDWIDTH].min;
    lines.numbers[P_PAD_TABLE_SIZE] = DRAWN_TABLE_FRAMES;
    return lines;
}

/* False when memory runs out. */
static bool draw_spectrum(const OscDispatcher *dispatcher, ParamAddress sound, LayerValues *values,
                          float pitch, Curve curve)
{
    float sounding = layer_pitch(values->numbers, pitch);
    if (sound.scope == SCOPE_LAYER) {
        values->numbers[P_PAD_TABLE_SIZE] = min_of(values->numbers[P_PAD_TABLE_SIZE], DRAWN_TABLE_FRAMES);
        return curve_of_spectrum(values, sounding, dispatcher->plans, curve);
    }
    LayerValues layer;
    if (!patch_layer_values(&dispatcher->synth->setup.patches[sound.part], param_layer(sound), &layer))
        return false;
    LayerValues lines = as_lines(values, &layer);
    sounding += layer_pitch(layer.numbers, pitch) - pitch;
    bool ok = curve_of_spectrum(&lines, sounding, dispatcher->plans, curve);
    layer_values_free(&layer);
    return ok;
}

static bool read_arguments(const OscMessage *message, ParamAddress *sound, float *pitch, Fault *fault)
{
    const OscArgument *arguments = message->arguments;
    if (message->count != 2 || arguments[0].kind != ARGUMENT_TEXT || arguments[1].kind != ARGUMENT_NUMBER ||
        arguments[1].number < 0 || arguments[1].number > MIDI_MAX)
        return refuse(fault, "takes a layer or an oscillator, and a key from 0 to %d", MIDI_MAX);
    *pitch = key_pitch((int)arguments[1].number);
    return path_parse_instance(arguments[0].text, sound, fault) &&
           (sound->scope == SCOPE_LAYER || sound->scope == SCOPE_OSCILLATOR ||
            refuse(fault, "'%s' is neither a layer nor an oscillator", arguments[0].text));
}

bool request_curve(const Request *request, Fault *fault)
{
    const OscDispatcher *dispatcher = request->dispatcher;
    ParamAddress sound = {0};
    float pitch = 0;
    LayerValues values;
    if (!read_arguments(&request->message, &sound, &pitch, fault))
        return false;
    if (!patch_sound_values(&dispatcher->synth->setup.patches[sound.part], sound, &values))
        return refuse(fault, "out of memory");
    float db[DRAWN_POINTS] = {0};
    Curve curve = {db, DRAWN_POINTS, dispatcher->synth->rate_hz};
    bool ok = true;
    if (strcmp(request->message.path, "/curve/filter") == 0)
        curve_of_filter(&values, pitch, 0, curve);
    else if (sound.scope == SCOPE_LAYER && values.numbers[P_LAYER_SOURCE] != SOURCE_PAD)
        curve.count = 0;
    else
        ok = draw_spectrum(dispatcher, sound, &values, pitch, curve);
    layer_values_free(&values);
    lo_message reply = ok ? lo_message_new() : NULL;
    if (reply) {
        lo_message_add_string(reply, request->message.arguments[0].text);
        for (int i = 0; i < curve.count; i++)
            lo_message_add_float(reply, db[i]);
        reply_send(&(Replier){dispatcher->transport, request->client, 0}, request->message.path, reply);
    }
    return ok || refuse(fault, "out of memory");
}
