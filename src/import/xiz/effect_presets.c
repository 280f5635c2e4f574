/* The values that ZynAddSubFX's presets stand for. Its files leave out those that equal their preset's. */
#include "import/xiz/effects.h"

#include <string.h>

#include "base/memory.h"

enum { PRESET_VALUES = 15, FIRST_BAND = 10, BAND_VALUES = 5 };

static const struct {
    uint8_t type, values[PRESET_VALUES];
} presets[] = {
    {EFFECT_REVERB, {80, 64, 63, 24, 0, 0, 0, 85, 5, 83, 1, 64, 20}},
    {EFFECT_REVERB, {80, 64, 69, 35, 0, 0, 0, 127, 0, 71, 0, 64, 20}},
    {EFFECT_REVERB, {80, 64, 69, 24, 0, 0, 0, 127, 75, 78, 1, 85, 20}},
    {EFFECT_REVERB, {90, 64, 51, 10, 0, 0, 0, 127, 21, 78, 1, 64, 20}},
    {EFFECT_REVERB, {90, 64, 53, 20, 0, 0, 0, 127, 75, 71, 1, 64, 20}},
    {EFFECT_REVERB, {100, 64, 33, 0, 0, 0, 0, 127, 0, 106, 0, 30, 20}},
    {EFFECT_REVERB, {100, 64, 21, 26, 0, 0, 0, 62, 0, 77, 1, 45, 20}},
    {EFFECT_REVERB, {110, 64, 14, 0, 0, 0, 0, 127, 5, 71, 0, 25, 20}},
    {EFFECT_REVERB, {85, 80, 84, 20, 42, 0, 0, 51, 0, 78, 1, 105, 20}},
    {EFFECT_REVERB, {95, 64, 26, 60, 71, 0, 0, 114, 0, 64, 1, 64, 20}},
    {EFFECT_REVERB, {90, 64, 40, 88, 71, 0, 0, 114, 0, 88, 1, 64, 20}},
    {EFFECT_REVERB, {90, 64, 93, 15, 0, 0, 0, 114, 0, 77, 0, 95, 20}},
    {EFFECT_REVERB, {90, 64, 111, 30, 0, 0, 0, 114, 90, 74, 1, 80, 20}},
    {EFFECT_ECHO, {67, 64, 35, 64, 30, 59}},
    {EFFECT_ECHO, {67, 64, 21, 64, 30, 59}},
    {EFFECT_ECHO, {67, 75, 60, 64, 30, 59, 10}},
    {EFFECT_ECHO, {67, 60, 44, 64, 30}},
    {EFFECT_ECHO, {67, 60, 102, 50, 30, 82, 48}},
    {EFFECT_ECHO, {67, 64, 44, 17, 0, 82, 24}},
    {EFFECT_ECHO, {81, 60, 46, 118, 100, 68, 18}},
    {EFFECT_ECHO, {81, 60, 26, 100, 127, 67, 36}},
    {EFFECT_ECHO, {62, 64, 28, 64, 100, 90, 55}},
    {EFFECT_CHORUS, {64, 64, 50, 0, 0, 90, 40, 85, 64, 119}},
    {EFFECT_CHORUS, {64, 64, 45, 0, 0, 98, 56, 90, 64, 19}},
    {EFFECT_CHORUS, {64, 64, 29, 0, 1, 42, 97, 95, 90, 127}},
    {EFFECT_CHORUS, {64, 64, 26, 0, 0, 42, 115, 18, 90, 127}},
    {EFFECT_CHORUS, {64, 64, 29, 117, 0, 50, 115, 9, 31, 127, 0, 1}},
    {EFFECT_CHORUS, {64, 64, 57, 0, 0, 60, 23, 3, 62}},
    {EFFECT_CHORUS, {64, 64, 33, 34, 1, 40, 35, 3, 109}},
    {EFFECT_CHORUS, {64, 64, 53, 34, 1, 94, 35, 3, 54, 0, 0, 1}},
    {EFFECT_CHORUS, {64, 64, 40, 0, 1, 62, 12, 19, 97}},
    {EFFECT_CHORUS, {64, 64, 55, 105, 0, 24, 39, 19, 17, 0, 0, 1}},
    {EFFECT_PHASER, {64, 64, 36, 0, 0, 64, 110, 64, 1, 0, 0, 20}},
    {EFFECT_PHASER, {64, 64, 35, 0, 0, 88, 40, 64, 3, 0, 0, 20}},
    {EFFECT_PHASER, {64, 64, 31, 0, 0, 66, 68, 107, 2, 0, 0, 20}},
    {EFFECT_PHASER, {39, 64, 22, 0, 0, 66, 67, 10, 5, 0, 1, 20}},
    {EFFECT_PHASER, {64, 64, 20, 0, 1, 110, 67, 78, 10, 0, 0, 20}},
    {EFFECT_PHASER, {64, 64, 53, 100, 0, 58, 37, 78, 3, 0, 0, 20}},
    {EFFECT_PHASER, {64, 64, 14, 0, 1, 64, 64, 40, 4, 10, 0, 110, 1, 20, 1}},
    {EFFECT_PHASER, {64, 64, 14, 5, 1, 64, 70, 40, 6, 10, 0, 110, 1, 20, 1}},
    {EFFECT_PHASER, {64, 64, 9, 0, 0, 64, 60, 40, 8, 10, 0, 40, 0, 20, 1}},
    {EFFECT_PHASER, {64, 64, 14, 10, 0, 64, 45, 80, 7, 10, 1, 110, 1, 20, 1}},
    {EFFECT_PHASER, {25, 64, 127, 10, 0, 64, 25, 16, 8, 100, 0, 25, 0, 20, 1}},
    {EFFECT_PHASER, {64, 64, 1, 10, 1, 64, 70, 40, 12, 10, 0, 110, 1, 20, 1}},
    {EFFECT_ALIENWAH, {127, 64, 70, 0, 0, 62, 60, 105, 25, 0, 64}},
    {EFFECT_ALIENWAH, {127, 64, 73, 106, 0, 101, 60, 105, 17, 0, 64}},
    {EFFECT_ALIENWAH, {127, 64, 63, 0, 1, 100, 112, 105, 31, 0, 42}},
    {EFFECT_ALIENWAH, {93, 64, 25, 0, 1, 66, 101, 11, 47, 0, 86}},
    {EFFECT_DISTORTION, {127, 64, 35, 56, 70, 0, 0, 96, 0, 0, 0, 32, 64}},
    {EFFECT_DISTORTION, {127, 64, 35, 29, 75, 1, 0, 127, 0, 0, 0, 32, 64}},
    {EFFECT_DISTORTION, {64, 64, 35, 75, 80, 5, 0, 127, 105, 1, 0, 32, 64}},
    {EFFECT_DISTORTION, {64, 64, 35, 85, 62, 1, 0, 127, 118, 1, 0, 32, 64}},
    {EFFECT_DISTORTION, {127, 64, 35, 63, 75, 2, 0, 55, 0, 0, 0, 32, 64}},
    {EFFECT_DISTORTION, {127, 64, 35, 88, 75, 4, 0, 127, 0, 1, 0, 32, 64}},
    {EFFECT_EQ, {67}},
    {EFFECT_DYNAMIC, {110, 64, 80, 0, 0, 64, 0, 90, 0, 60}},
    {EFFECT_DYNAMIC, {110, 64, 70, 0, 0, 80, 70, 0, 0, 60}},
    {EFFECT_DYNAMIC, {100, 64, 30, 0, 0, 50, 80, 0, 0, 60}},
    {EFFECT_DYNAMIC, {110, 64, 80, 0, 0, 64, 0, 64, 0, 60}},
    {EFFECT_DYNAMIC, {127, 64, 50, 0, 0, 96, 64, 0, 0, 60}},
};

ZynEffect zyn_effect_preset(int type, int preset)
{
    ZynEffect effect = {.type = type};
    for (size_t i = 0; i < COUNT_OF(presets); i++)
        if (presets[i].type == type && preset-- >= 0)
            memcpy(effect.values, presets[i].values, PRESET_VALUES);
    if (type == EFFECT_REVERB || type == EFFECT_ECHO)
        effect.values[0] /= 2;
    for (int band = FIRST_BAND; type == EFFECT_EQ && band < ZYN_EFFECT_PARAMS; band += BAND_VALUES)
        memset(effect.values + band + 1, 64, 3);
    return effect;
}
