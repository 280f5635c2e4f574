/* The instrument as a whole: its kit and its effects. */
#include "import/xiz/translate.h"

#include "import/xiz/import.h"

enum { KIT_ITEMS = 16, KEYS = 128, ENGINES = 3 };
enum { KIT_OFF, KIT_MULTI, KIT_SINGLE };

static const struct {
    const char *flag, *block;
    void (*translate)(Import *import, const XizNode *engine);
} engines[ENGINES] = {{"add_enabled", "ADD_SYNTH_PARAMETERS", import_add},
                      {"sub_enabled", "SUB_SYNTH_PARAMETERS", import_sub},
                      {"pad_enabled", "PAD_SYNTH_PARAMETERS", import_pad}};

typedef struct {
    int mode, layer_count;
    bool is_taken[KEYS];                 /* by an earlier item */
    bool is_paired[KIT_ITEMS / 2][KEYS]; /* a crossfade is between items 0 and 1, 2 and 3, and so on */
    bool has_overlap;
    bool is_fed[OUTPUT_DRY + 1]; /* for each effect, whether any sound reaches it */
} Kit;

static bool has_engine(const XizNode *item, int id, int engine)
{
    return xiz_flag(item, engines[engine].flag, id == 0 && engine == 0);
}

static void import_layers(Import *import, Kit *kit, const XizNode *item, int id, int low_key, int high_key)
{
    for (int i = 0; i < ENGINES; i++) {
        if (!has_engine(item, id, i))
            continue;
        for (int key = low_key; key <= high_key; key++)
            kit->is_taken[key] = kit->mode == KIT_SINGLE;
        if (kit->layer_count == MAX_LAYERS) {
            import_warn(import, item, "the kit needs more than %d layers, and the rest are left out",
                        MAX_LAYERS);
            return;
        }
        import->at = (ParamAddress){SCOPE_LAYER, .index = kit->layer_count++};
        import_number(import, P_LAYER_KEY_LOW, (float)low_key);
        import_number(import, P_LAYER_KEY_HIGH, (float)high_key);
        int output =
            kit->mode == KIT_OFF ? 0 : xiz_integer(item, "send_to_instrument_effect", 0, 0, OUTPUT_DRY);
        import_number(import, P_LAYER_OUTPUT, (float)output);
        kit->is_fed[output] = true;
        engines[i].translate(import, xiz_block(item, engines[i].block));
    }
}

/* Where only the first item that holds a key sounds, a later one gets the runs of keys that are left. */
static void import_item(Import *import, Kit *kit, const XizNode *item, int id)
{
    if (xiz_flag(item, "muted", false) ||
        !(has_engine(item, id, 0) || has_engine(item, id, 1) || has_engine(item, id, 2)))
        return;
    int first = xiz_integer(item, "min_key", 0, 0, KEYS - 1),
        last = xiz_integer(item, "max_key", KEYS - 1, 0, KEYS - 1);
    for (int key = first; key <= last; key++) {
        kit->has_overlap |= kit->is_paired[id / 2][key];
        kit->is_paired[id / 2][key] = true;
    }
    for (int low = first, end = 0; low <= last; low = end + 1) {
        for (end = low; end <= last && !kit->is_taken[end];)
            end++;
        if (end > low)
            import_layers(import, kit, item, id, low, end - 1);
    }
}

static void import_kit(Import *import, Kit *kit, const XizNode *block)
{
    kit->mode = xiz_integer(block, "kit_mode", KIT_OFF, 0, 127);
    import_number(import, P_PLAY_DRUMS, xiz_flag(block, "drum_mode", false));
    for (int id = 0; id < KIT_ITEMS; id++) {
        const XizNode *item = xiz_block_at(block, "INSTRUMENT_KIT_ITEM", id);
        if (kit->mode == KIT_OFF && id == 0)
            import_layers(import, kit, item, id, 0, KEYS - 1);
        else if (kit->mode != KIT_OFF && (id == 0 || xiz_flag(item, "enabled", false)))
            import_item(import, kit, item, id);
    }
    if (kit->has_overlap && xiz_flag(block, "kit_crossfade", false))
        import_warn(import, block,
                    "where the kit's items overlap they sound in full, without Yoshimi's crossfade");
    if (kit->layer_count > 0)
        return;
    import->at = (ParamAddress){.scope = SCOPE_LAYER};
    import_number(import, P_LAYER_MUTE, SWITCH_ON);
    import_warn(import, block, "no engine is switched on, so the instrument is silent");
}

static int type_in(const XizNode *slot)
{
    return xiz_flag(slot, "bypass", false) ? EFFECT_OFF
                                           : xiz_integer(xiz_block(slot, "EFFECT"), "type", 0, 0, 127);
}

static void import_effect(Import *import, Kit *kit, const XizNode *slots, int index)
{
    const XizNode *slot = xiz_block_at(slots, "INSTRUMENT_EFFECT", index), *block = xiz_block(slot, "EFFECT");
    int type = type_in(slot), route = xiz_integer(slot, "route", 0, 0, 3);
    import->at = (ParamAddress){SCOPE_EFFECT, .index = index};
    route = route == 3 ? ROUTE_OUTPUT : route;
    import->is_unheard = !kit->is_fed[index];
    kit->is_fed[index + 1] |= kit->is_fed[index] && route != ROUTE_OUTPUT;
    import_number(import, P_FX_ROUTE, (float)route);
    ZynEffect effect;
    if (!import_read_effect(import, block, type, &effect))
        return;
    float numbers[FX_PARAM_COUNT];
    zyn_effect_translate(&effect, numbers);
    zyn_effect_start_sweep(&effect, numbers);
    if (type == EFFECT_EQ && route == ROUTE_WET_TO_NEXT) {
        numbers[FX_LEVEL] += gain_to_db(2); /* It goes both ways there. */
        for (int later = index + 1; later < PATCH_EFFECTS; later++)
            if (type_in(xiz_block_at(slots, "INSTRUMENT_EFFECT", later)) != EFFECT_OFF)
                import_warn(import, slot,
                            "an EQ that fed both the output and the next effect feeds only that effect");
    }
    import_effect_numbers(import, block, numbers);
}

bool xiz_translate(const char *name, const XizFile *file, XizPut *put, XizFind *find, void *user,
                   const Reporter *reporter)
{
    Import import = {name, file, put, find, user, reporter, .at.scope = SCOPE_PATCH};
    const XizNode *instrument = file->instrument, *info = xiz_block(instrument, "INFO");
    import_text(&import, P_PATCH_NAME, xiz_text(info, "name"));
    import_text(&import, P_PATCH_AUTHOR, xiz_text(info, "author"));
    import_text(&import, P_PATCH_COMMENT, xiz_text(info, "comments"));
    import_number(&import, P_PLAY_MODE,
                  (float)xiz_integer(instrument, "key_mode", PLAY_POLY, 0, PLAY_LEGATO));
    if (xiz_par(instrument, "random_detune", 0) + xiz_par(instrument, "random_velocity", 0) > 0)
        import_warn(&import, instrument, "Yoshimi's random detune and velocity are left out");
    Kit kit = {0};
    import_kit(&import, &kit, xiz_block(instrument, "INSTRUMENT_KIT"));
    for (int index = 0; index < PATCH_EFFECTS; index++)
        import_effect(&import, &kit, xiz_block(instrument, "INSTRUMENT_EFFECTS"), index);
    import_macros(&import, kit.layer_count, kit.is_fed);
    return !import.has_failed;
}
