/* One effect's block, wherever it stands: in an instrument, or among a session's sends and inserts. */
#include "effects/effect.h"
#include "effects/presets.h"
#include "import/xiz/import.h"

static ZynEffect read_effect(Import *import, const XizNode *block, int type)
{
    enum { VOLUME = 0, TEMPO_SYNC = 17, DISTORTION_KNEE = 11 };
    const XizNode *values = xiz_block(block, "EFFECT_PARAMETERS");
    ZynEffect effect = zyn_effect_preset(type, values ? xiz_integer(block, "preset", 0, 0, 127) : 0);
    for (int i = 0; i < ZYN_EFFECT_PARAMS; i++) {
        bool has_default =
            !values || import->file->version >= 30006 || (type == EFFECT_DISTORTION && i >= DISTORTION_KNEE);
        effect.values[i] =
            (uint8_t)xiz_par(xiz_block_at(values, "par_no", i), "par", has_default ? effect.values[i] : 0);
    }
    import->is_unheard |= type != EFFECT_EQ && effect.values[VOLUME] == 0;
    bool has_rate = type != EFFECT_EQ && type != EFFECT_REVERB && type != EFFECT_DISTORTION;
    if (has_rate && effect.values[TEMPO_SYNC] > 0)
        import_warn(import, block, "an effect that follows Yoshimi's tempo runs at its stored rate");
    if (type == EFFECT_PHASER && effect.values[14] > 0)
        import_warn(import, block, "the analogue phaser becomes a plain one, with no distortion");
    return effect;
}

bool import_read_effect(Import *import, const XizNode *block, int type, ZynEffect *effect)
{
    if (type > EFFECT_DYNAMIC)
        import_warn(import, block, "effect type %d is unknown, and is left out", type);
    if (type == EFFECT_OFF || type > EFFECT_DYNAMIC)
        return false;
    *effect = read_effect(import, block, type);
    return true;
}

/* The type and the dynamic filter's own filter are written apart, and of an idle band only that it is off. */
static bool is_written(int type, int item, const float *numbers)
{
    if (item == FX_PRESET || item == FX_TYPE ||
        (item >= FX_FILTER_TYPE && item < FX_FILTER_TYPE + FILTER_PARAM_COUNT))
        return false;
    for (int band = 0; band < EQ_BANDS; band++)
        if (item > EQ_BAND_ROW(band) && item < EQ_BAND_ROW(band + 1) &&
            numbers[EQ_BAND_ROW(band)] == BAND_OFF)
            return false;
    return effect_uses_row(effect_kind(type), item);
}

void import_effect_numbers(Import *import, const XizNode *block, const float numbers[FX_PARAM_COUNT])
{
    int type = (int)numbers[FX_TYPE];
    import_number(import, FX_TYPE, (float)type);
    for (int item = 0; item < FX_PARAM_COUNT; item++)
        if (is_written(type, item, numbers))
            import_number_over(import, item, numbers[item],
                               preset_value(param_beside(import->at, item), PRESET_NONE, type));
    if (type == EFFECT_DYNAMIC)
        import_filter(import, xiz_block(xiz_block(block, "EFFECT_PARAMETERS"), "FILTER"), FX_FILTER_TYPE,
                      (Tracking){0, 0});
}
