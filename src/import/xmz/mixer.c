/* System effects -> sends, and insertion effects -> inserts. */
#include "effects/effect.h"
#include "import/xmz/session.h"
#include "params/travel.h"

enum { ON_MASTER = -2, UNUSED = -1 };

#define MOST_GAIN 15.0F /* of an effect's level */

typedef struct {
    const XizNode *slot;
    bool is_used;
    float numbers[FX_PARAM_COUNT];
    bool is_muted; /* its numbers and its volume are then those at full level */
    float volume;  /* the gain of its return, which does not act on what it sends on */
} Send;

static bool read_effect(Import *import, const XizNode *slot, ZynEffect *effect)
{
    const XizNode *block = xiz_block(slot, "EFFECT");
    return import_read_effect(import, block, xiz_integer(block, "type", EFFECT_OFF, 0, 127), effect);
}

static float share_in(const XizNode *block, const char *name)
{
    float stored = xiz_par(block, name, 0);
    return stored > 0 ? powf(100, stored / UNITY_VOLUME - 1) : 0;
}

static float return_volume(const ZynEffect *effect, const float *numbers)
{
    float volume = (float)effect->values[0] / 127;
    if (effect->type == EFFECT_EQ)
        return db_to_gain(numbers[FX_EQ_GAIN]);
    if (effect->type == EFFECT_REVERB || effect->type == EFFECT_ECHO || effect->type == EFFECT_DISTORTION)
        return 4 * powf(100, volume - 1);
    return volume;
}

static Send read_send(Import *import, const XizNode *slot)
{
    Send send = {.slot = slot};
    ZynEffect effect;
    import->is_unheard = false;
    send.is_used = read_effect(import, slot, &effect) && xiz_flag(slot, "enabled", true);
    if (!send.is_used)
        return send;
    effect.is_send = true;
    send.is_muted = effect.values[0] == 0 && effect.type != EFFECT_EQ && effect.type != EFFECT_DISTORTION;
    if (send.is_muted)
        effect.values[0] = 127;
    zyn_effect_translate(&effect, send.numbers);
    send.volume = return_volume(&effect, send.numbers);
    return send;
}

static float return_gain(const float *numbers)
{
    return numbers[FX_MIX] * db_to_gain(numbers[FX_LEVEL]);
}

static void scale_return(float *numbers, float factor)
{
    float gain = factor * return_gain(numbers);
    numbers[FX_MIX] = min_of(gain, 1);
    numbers[FX_LEVEL] = gain_to_db(max_of(gain, 1));
}

static float share_to(const Send *sends, int from, int to)
{
    return sends[from].is_used && sends[to].is_used
               ? share_in(xiz_block_at(sends[from].slot, "SENDTO", to), "send_vol")
               : 0;
}

/* Here a send passes on its return. One that is turned down so as to feed only another must therefore stay
 * as loud as that other can make up for. The later sends have been settled. */
static void settle_volume(Import *import, Send *sends, int index)
{
    Send *send = &sends[index];
    float wanted = send->is_muted ? 0 : send->volume, least = 0;
    for (int to = index + 1; to < SEND_EFFECTS; to++) {
        float gain = sends[to].numbers[FX_TYPE] == EFFECT_DISTORTION ? 1 : return_gain(sends[to].numbers);
        least = max_of(least, share_to(sends, index, to) * gain / MOST_GAIN);
    }
    if (least > wanted)
        import_warn(import, send->slot, "send %d is faintly audible, because it must be to feed a later send",
                    index + 1);
    if (least > wanted || send->is_muted) {
        scale_return(send->numbers, least / send->volume);
        send->volume = least;
    }
}

/* Makes the effect act as if its input were `gain` times as loud. */
static void raise_input(float *numbers, float gain)
{
    if (numbers[FX_TYPE] == EFFECT_DISTORTION) {
        int shape = (int)numbers[FX_DISTORTION_SHAPE];
        float old = db_to_gain(numbers[FX_DISTORTION_DRIVE]);
        numbers[FX_DISTORTION_DRIVE] =
            param_snap(&param_scopes[SCOPE_SEND].specs[FX_DISTORTION_DRIVE], gain_to_db(old * gain));
        numbers[FX_DISTORTION_OUTPUT] +=
            gain_to_db(distortion_makeup(shape, old) /
                       distortion_makeup(shape, db_to_gain(numbers[FX_DISTORTION_DRIVE])));
        return;
    }
    if (numbers[FX_TYPE] == EFFECT_DYNAMIC)
        numbers[FX_DYNAMIC_SENSITIVITY] *= sqrtf(gain);
    scale_return(numbers, gain);
}

/* A share there may pass 1. Then all that feed the effect are scaled down, and it makes up for that. */
static void import_send(Session *session, Send *sends, int index)
{
    Import *import = &session->import;
    float from_parts[MAX_PARTS] = {0}, from_sends[SEND_EFFECTS] = {0}, most = 1;
    for (int id = 0; id < STORED_PARTS; id++) {
        int place = session->places[id];
        if (place != NO_PLACE) {
            from_parts[place] = share_in(xiz_block_at(sends[index].slot, "VOLUME", id), "vol");
            most = max_of(most, from_parts[place]);
        }
    }
    for (int from = 0; from < index; from++) {
        from_sends[from] = sends[from].volume > 0 ? share_to(sends, from, index) / sends[from].volume : 0;
        most = max_of(most, from_sends[from]);
    }
    for (int place = 0; place < MAX_PARTS; place++) {
        import->at = (ParamAddress){SCOPE_PART, .part = (uint8_t)place};
        import_number(import, P_PART_SEND_1 + index, from_parts[place] / most);
    }
    for (int from = 0; from < index; from++) {
        import->at = (ParamAddress){SCOPE_SEND, .index = (uint16_t)from};
        import_number(import, P_SEND_TO_2 + index - 1, from_sends[from] / most);
    }
    import->at = (ParamAddress){SCOPE_SEND, .index = (uint16_t)index};
    if (most > 1)
        raise_input(sends[index].numbers, most);
    import_effect_numbers(import, xiz_block(sends[index].slot, "EFFECT"), sends[index].numbers);
}

void import_sends(Session *session)
{
    const XizNode *slots = xiz_block(session->master, "SYSTEM_EFFECTS");
    Send sends[SEND_EFFECTS];
    for (int index = SEND_EFFECTS; index-- > 0;) {
        sends[index] = read_send(&session->import, xiz_block_at(slots, "SYSTEM_EFFECT", index));
        session->import.is_unheard = false;
        settle_volume(&session->import, sends, index);
    }
    for (int index = 0; index < SEND_EFFECTS; index++)
        if (sends[index].is_used)
            import_send(session, sends, index);
}

void import_inserts(Session *session)
{
    Import *import = &session->import;
    const XizNode *slots = xiz_block(session->master, "INSERTION_EFFECTS");
    for (int index = 0; index < INSERT_EFFECTS; index++) {
        const XizNode *slot = xiz_block_at(slots, "INSERTION_EFFECT", index);
        int id = xiz_integer(slot, "part", UNUSED, ON_MASTER, STORED_PARTS - 1);
        ZynEffect effect;
        float numbers[FX_PARAM_COUNT];
        import->at = (ParamAddress){SCOPE_INSERT, .index = (uint16_t)index};
        import->is_unheard = false;
        if (id == UNUSED || (id >= 0 && session->places[id] == NO_PLACE) ||
            !read_effect(import, slot, &effect))
            continue;
        zyn_effect_translate(&effect, numbers);
        import_effect_numbers(import, xiz_block(slot, "EFFECT"), numbers);
        import_number(import, P_INSERT_PART,
                      (float)(id == ON_MASTER ? INSERT_ON_MASTER : INSERT_ON_1 + session->places[id]));
    }
    import->is_unheard = false;
}
