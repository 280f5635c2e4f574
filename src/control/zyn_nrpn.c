#include "control/zyn_nrpn.h"

#include "control/changes.h"
#include "control/synth.h"

static ZynEffect *remembered(ZynNrpns *nrpns, ParamAddress slot)
{
    int first = slot.scope == SCOPE_INSERT ? 0 : INSERT_EFFECTS;
    if (slot.scope == SCOPE_EFFECT)
        first += SEND_EFFECTS + slot.part * PATCH_EFFECTS;
    return &nrpns->effects[first + slot.index];
}

/* Only the parameters that this number can move are set, so that the rest keep their finer values. */
void zyn_nrpn_apply(PadloomSynth *synth, ParamAddress address, int value)
{
    enum { PROBE_STEP = 9 };
    if (address.item >= ZYN_EFFECT_PARAMS)
        return;
    int type = (int)setup_number(&synth->setup, param_beside(address, FX_TYPE));
    type = type == EFFECT_FLANGER ? EFFECT_CHORUS : type;
    ZynEffect *effect = remembered(&synth->zyn_nrpns, address);
    if (effect->type != type)
        *effect = zyn_effect_preset(type, 0);
    effect->is_send = address.scope == SCOPE_SEND;
    effect->values[address.item] = (uint8_t)value;

    float numbers[FX_PARAM_COUNT], others[FX_PARAM_COUNT];
    bool is_moved[FX_PARAM_COUNT] = {false};
    zyn_effect_translate(effect, numbers);
    for (int probe = 0; probe <= MIDI_MAX; probe += PROBE_STEP) {
        ZynEffect other = *effect;
        other.values[address.item] = (uint8_t)probe;
        zyn_effect_translate(&other, others);
        for (int item = 0; item < FX_PARAM_COUNT; item++)
            is_moved[item] |= others[item] != numbers[item];
    }
    for (int item = 0; item < FX_PARAM_COUNT; item++)
        if (is_moved[item])
            synth_restore(synth, param_beside(address, item), &(Value){.number = numbers[item]});
}
