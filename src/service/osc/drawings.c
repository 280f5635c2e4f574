/* The curves that an editor draws. */
#include <complex.h>

#include "control/curves.h"
#include "effects/effect.h"
#include "engine/mix/instrument.h"
#include "engine/voice/note.h"
#include "params/path.h"
#include "service/osc/reply.h"
#include "service/osc/request.h"
#include "tables/cycle.h"
#include "tables/recipe.h"

/* A short table is fine enough for a picture, and keeps the control thread free for notes. */
enum { DRAWN_TABLE_FRAMES = 1 << 15, DRAWN_FRAMES = 16, FRAME_POINTS = 96 };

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

/* Always true: a reply that is lost is no refusal. */
static bool send_curve(const Request *request, Curve curve)
{
    lo_message reply = lo_message_new();
    if (reply)
        lo_message_add_string(reply, request->message.arguments[0].text);
    for (int i = 0; reply && i < curve.count; i++)
        lo_message_add_float(reply, curve.db[i]);
    reply_send(&(Replier){request->dispatcher->transport, request->client, 0}, request->message.path, reply);
    return true;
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
    LayerValues second = values;
    bool ok = true, is_second = strcmp(request->message.path, "/curve/morph") == 0;
    bool is_pad = sound.scope == SCOPE_LAYER && values.numbers[P_LAYER_SOURCE] == SOURCE_PAD;
    if (is_second && is_pad)
        recipe_second_spectrum(&values, &second);
    if (strcmp(request->message.path, "/curve/filter") == 0)
        curve_of_filter(&values, pitch, 0, curve);
    else if (!is_pad && (is_second || sound.scope == SCOPE_LAYER))
        curve.count = 0;
    else
        ok = draw_spectrum(dispatcher, sound, is_second ? &second : &values, pitch, curve);
    layer_values_free(&values);
    return ok ? send_curve(request, curve) : refuse(fault, "out of memory");
}

/* The lower harmonics of one frame, in which a sine as loud as the loudest frame peaks at 1. */
static void draw_frame(const Wavetable *table, int frame, float *points)
{
    const int16_t *parts = wavetable_frame(table, frame);
    for (int i = 0; i < FRAME_POINTS; i++) {
        float complex turn = cexpf(2 * PI_F * I * (float)i / FRAME_POINTS), phase = 1.0F / INT16_MAX;
        for (int n = 0; n < table->harmonics && n + 1 < FRAME_POINTS / 2; n++) {
            phase *= turn;
            points[i] += (float)parts[2 * n] * crealf(phase) - (float)parts[2 * n + 1] * cimagf(phase);
        }
    }
}

bool request_frames_curve(const Request *request, Fault *fault)
{
    ParamAddress address;
    if (!osc_message_has_one(&request->message, ARGUMENT_TEXT))
        return refuse(fault, "takes a wavetable, such as wave/1/table");
    if (!path_parse(request->message.arguments[0].text, &address, fault))
        return false;
    if (!(param_spec(address)->flags & IS_WAVETABLE))
        return refuse(fault, "'%s' is not a wavetable", request->message.arguments[0].text);
    const Setting *setting =
        settings_find(setup_settings(&request->dispatcher->synth->setup, address), address);
    const Wavetable *table = setting ? setting->value.wavetable : NULL;
    int count = table ? clamp_int(table->frames, MIN_WAVETABLE_FRAMES, DRAWN_FRAMES) : 0;
    float points[DRAWN_FRAMES * FRAME_POINTS] = {0};
    for (int i = 0; i < count; i++)
        draw_frame(table, i * (table->frames - 1) / (count - 1), points + i * FRAME_POINTS);
    return send_curve(request, (Curve){points, count * FRAME_POINTS, 0});
}

bool request_effect_curve(const Request *request, Fault *fault)
{
    PadloomSynth *synth = request->dispatcher->synth;
    ParamAddress slot;
    if (!osc_message_has_one(&request->message, ARGUMENT_TEXT))
        return refuse(fault, "takes an effect, such as fx/1 or send/2");
    if (!path_parse_instance(request->message.arguments[0].text, &slot, fault))
        return false;
    if (!param_is_of_effect(slot))
        return refuse(fault, "'%s' is not an effect", request->message.arguments[0].text);
    const EffectKind *kind = effect_kind((int)setup_number(&synth->setup, param_beside(slot, FX_TYPE)));
    float db[DRAWN_POINTS] = {0};
    Curve curve = {db, kind && kind->gain_at ? DRAWN_POINTS : 0, synth->rate_hz};
    EffectValues values;
    if (curve.count > 0 && !(settings_effect_values(setup_settings(&synth->setup, slot), slot, &values) &&
                             curve_of_effect(&values, slot.scope == SCOPE_SEND, curve)))
        return refuse(fault, "out of memory");
    return send_curve(request, curve);
}
