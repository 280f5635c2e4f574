/* Macros for an instrument, on the factory bank's plan: tone, spread, motion and space. They are chosen from
 * what the instrument has, and each rests at the centre of its routes, where it changes nothing. */
#include "base/memory.h"
#include "effects/presets.h"
#include "import/xiz/import.h"
#include "params/targets.h"

/* The routes before the first are left to the player, whose setups may already use them. */
enum { FIRST_ROUTE = 16, MOST_TONE_ROUTES = 16, MOST_MOTION_ROUTES = 4, ALL_LAYERS = -1 };
enum { TONE, SPREAD, MOTION, SPACE, FIRST_SPECIAL };

#define DARKEST_HZ 250.0F
#define BRIGHTEST_HZ 16000.0F
#define SHORTEST_RELEASE_S 0.05F
#define LONGEST_RELEASE_S 3.0F
#define WETTEST_MIX 0.6F

typedef struct {
    Import *import;
    int layer_count;
    const bool *is_fed;
    int route_count;
    int macro;         /* the one being written */
    float rest, curve; /* its value, and that of its routes */
} Front;

static ParamAddress in_layer(int layer, int item)
{
    return (ParamAddress){SCOPE_LAYER, .index = layer, .item = item};
}

static ParamAddress in_effect(int slot, int item)
{
    return (ParamAddress){SCOPE_EFFECT, .index = slot, .item = item};
}

static const Value *find(const Front *front, ParamAddress address)
{
    return front->import->find(front->import->user, address);
}

static int effect_in(const Front *front, int slot)
{
    const Value *type = find(front, in_effect(slot, FX_TYPE));
    return type && front->is_fed[slot] ? (int)type->number : EFFECT_OFF;
}

static float number_at(const Front *front, ParamAddress address)
{
    const Value *value = find(front, address);
    if (value)
        return value->number;
    return address.scope == SCOPE_EFFECT ? preset_value(address, PRESET_NONE, effect_in(front, address.index))
                                         : param_spec(address)->initial;
}

static float of_layer(const Front *front, int layer, int item)
{
    return number_at(front, in_layer(layer, item));
}

/* Whether any layer has been given that row, or any oscillator. */
static bool any_has(const Front *front, ScopeId scope, int item)
{
    int count = front->layer_count * (scope == SCOPE_OSCILLATOR ? MAX_OSCILLATORS : 1);
    for (int index = 0; index < count; index++)
        if (find(front, (ParamAddress){scope, .index = index, .item = item}))
            return true;
    return false;
}

static void add_macro(Front *front, int macro, const char *name, float rest)
{
    front->import->at = (ParamAddress){SCOPE_MACRO, .index = macro};
    front->macro = macro;
    front->curve = 0;
    front->rest = roundf(20 * rest) / 20;
    import_text(front->import, P_MACRO_NAME, name);
    import_number(front->import, P_MACRO_VALUE, front->rest);
}

static void add_route(Front *front, ParamAddress target, int layer, float amount)
{
    Import *import = front->import;
    if (FIRST_ROUTE + front->route_count == MAX_ROUTES)
        return;
    import->at = (ParamAddress){SCOPE_ROUTE, .index = FIRST_ROUTE + front->route_count++};
    import_number(import, P_ROUTE_SOURCE, (float)(FROM_MACRO_1 + front->macro));
    import_number(import, P_ROUTE_TARGET, target_number(target));
    import_number(import, P_ROUTE_AMOUNT, roundf(100 * amount) / 100);
    import_number(import, P_ROUTE_CENTER, front->rest);
    import_number(import, P_ROUTE_CURVE, front->curve);
    import_number(import, P_ROUTE_LAYER, front->layer_count > 1 ? (float)(layer + 1) : 0);
}

static void move_layer(Front *front, int layer, int item, float amount)
{
    add_route(front, in_layer(0, item), layer, amount);
}

static void move_effect(Front *front, int slot, int item, float amount)
{
    add_route(front, in_effect(slot, item), ALL_LAYERS, amount);
}

typedef struct {
    float down, up;
} Reach;

/* The octaves by which a layer's cutoff can usefully move. Many filters are left wide open, and the knob must
 * then bring them all the way into the sound. */
static Reach cutoff_reach(const Front *front, int layer)
{
    float hz = of_layer(front, layer, P_FILTER_CUTOFF);
    float above = log2f(hz / DARKEST_HZ), below = log2f(BRIGHTEST_HZ / hz);
    switch ((int)of_layer(front, layer, P_FILTER_TYPE)) {
    case FILTER_OFF:
        return (Reach){0, 0};
    case FILTER_LOWPASS:
    case FILTER_LOWPASS1:
        return (Reach){clamp(above - 0.5F * of_layer(front, layer, P_FILTER_STAGES), 1, 6.5F),
                       clamp(below - 1, 0, 2.5F)};
    case FILTER_HIGHPASS:
    case FILTER_HIGHPASS1:
        return (Reach){clamp(above + 1, 0, 2), clamp(2 - above, 1, 6)};
    case FILTER_FORMANT: {
        float vowel = 1.5F / clamp(fabsf(of_layer(front, layer, P_FILTER_STRETCH)), 0.3F, 3);
        return (Reach){vowel, vowel};
    }
    default:
        return (Reach){1.5F, 1.5F};
    }
}

static void add_tone(Front *front)
{
    Reach sum = {0, 0};
    for (int layer = 0; layer < front->layer_count; layer++) {
        Reach reach = cutoff_reach(front, layer);
        sum = (Reach){sum.down + reach.down, sum.up + reach.up};
    }
    float span = sum.down + sum.up;
    bool is_open = sum.down > 5 * sum.up;
    add_macro(front, TONE, "Tone", is_open ? 1 : span > 0 ? sum.down / span : 0.5F);
    front->curve = is_open ? 0.4F : 0; /* so as to hurry through the octaves above the sound */
    if (front->layer_count > MOST_TONE_ROUTES) {
        move_layer(front, ALL_LAYERS, P_FILTER_CUTOFF, max_of(span / (float)front->layer_count, 3));
        return;
    }
    for (int layer = 0; layer < front->layer_count; layer++) {
        Reach reach = cutoff_reach(front, layer);
        /* Layers share one resting place, so each keeps to its nearer limit. */
        if (reach.up + reach.down > 0)
            move_layer(front, layer, P_FILTER_CUTOFF,
                       min_of(reach.down + reach.up, max_of(reach.down, 1.5F) / max_of(front->rest, 0.05F)));
        else if (of_layer(front, layer, P_LAYER_SOURCE) == SOURCE_SUB)
            move_layer(front, layer, P_SUB_BANDWIDTH_SCALE, 3);
    }
}

static void add_spread(Front *front)
{
    bool has_bands = any_has(front, SCOPE_LAYER, P_PAD_NORMALIZE); /* given only where partials are spread */
    bool has_noise = any_has(front, SCOPE_LAYER, P_SUB_HARMONICS);
    bool has_unison = any_has(front, SCOPE_OSCILLATOR, P_UNISON_COUNT);
    bool is_wide = has_bands || has_noise || has_unison || any_has(front, SCOPE_OSCILLATOR, P_AMP_PAN) ||
                   any_has(front, SCOPE_OSCILLATOR, P_AMP_RANDOM_PAN) ||
                   any_has(front, SCOPE_LAYER, P_AMP_RANDOM_PAN);
    add_macro(front, SPREAD, "Spread", is_wide ? 0.5F : 0);
    move_layer(front, ALL_LAYERS, P_AMP_RANDOM_PAN, is_wide ? 1.8F : 0.9F);
    if (is_wide)
        move_layer(front, ALL_LAYERS, P_AMP_WIDTH, 2);
    if (has_bands)
        move_layer(front, ALL_LAYERS, P_PAD_BANDWIDTH, 3);
    if (has_noise)
        move_layer(front, ALL_LAYERS, P_SUB_BANDWIDTH, 3);
    if (has_unison)
        move_layer(front, ALL_LAYERS, P_ADD_DETUNE, 2);
}

/* Scales the LFOs that can be heard. An instrument with none gets a vibrato, or else a tremolo. */
static void add_motion(Front *front)
{
    static const struct {
        int first;
        float least_depth;
    } lfos[] = {{P_FILTER_LFO_RATE, 0.2F}, {P_AMP_LFO_RATE, 1}, {P_PITCH_LFO_RATE, 6}};
    int count = 0;
    for (int layer = 0; layer < front->layer_count; layer++) {
        for (size_t i = 0; i < COUNT_OF(lfos) && count < MOST_MOTION_ROUTES; i++) {
            float depth = of_layer(front, layer, lfos[i].first + LFO_DEPTH);
            if (depth < lfos[i].least_depth || of_layer(front, layer, lfos[i].first + LFO_DELAY) > 1)
                continue;
            if (count++ == 0)
                add_macro(front, MOTION, "Motion", 0.4F);
            move_layer(front, layer, lfos[i].first + LFO_DEPTH, depth / front->rest);
        }
    }
    if (count > 0)
        return;
    bool is_pitch_taken = any_has(front, SCOPE_LAYER, P_PITCH_LFO_DEPTH);
    add_macro(front, MOTION, is_pitch_taken ? "Tremolo" : "Vibrato", 0);
    move_layer(front, ALL_LAYERS, is_pitch_taken ? P_AMP_LFO_DEPTH : P_PITCH_LFO_DEPTH,
               is_pitch_taken ? 6 : 40);
}

/* No route reaches the times of a free envelope, so an instrument that has only those goes without. */
static void add_release(Front *front)
{
    float longest_s = 0;
    for (int layer = 0; layer < front->layer_count; layer++)
        if (!find(front, in_layer(layer, P_AMP_ENV_POINTS)))
            longest_s = max_of(longest_s, of_layer(front, layer, P_AMP_ENV_RELEASE));
    if (longest_s == 0)
        return;
    Reach reach = {max_of(log2f(longest_s / SHORTEST_RELEASE_S), 0),
                   max_of(log2f(LONGEST_RELEASE_S / longest_s), 1)};
    add_macro(front, SPACE, "Release", reach.down / (reach.down + reach.up));
    front->curve = longest_s < SHORTEST_RELEASE_S / 4 ? -0.5F : 0;
    move_layer(front, ALL_LAYERS, P_AMP_ENV_RELEASE, reach.down + reach.up);
}

static float room_mix(const Front *front, int slot)
{
    int type = effect_in(front, slot);
    return type == EFFECT_REVERB || type == EFFECT_ECHO ? number_at(front, in_effect(slot, FX_MIX)) : 0;
}

/* An effect would cost time even when unheard, so a dry instrument gets its release instead. */
static void add_space(Front *front)
{
    float wettest = 0;
    for (int slot = 0; slot < PATCH_EFFECTS; slot++)
        wettest = max_of(wettest, room_mix(front, slot));
    if (wettest == 0) {
        add_release(front);
        return;
    }
    add_macro(front, SPACE, "Space", clamp(wettest / WETTEST_MIX, 0.05F, 0.65F));
    for (int slot = 0; slot < PATCH_EFFECTS; slot++) {
        if (room_mix(front, slot) == 0)
            continue;
        move_effect(front, slot, FX_MIX,
                    max_of(wettest / front->rest, WETTEST_MIX) * room_mix(front, slot) / wettest);
        if (effect_in(front, slot) == EFFECT_REVERB)
            move_effect(front, slot, FX_REVERB_DECAY, 2);
    }
}

static void add_specials(Front *front)
{
    int macro = FIRST_SPECIAL;
    if (any_has(front, SCOPE_OSCILLATOR, P_MODULATOR_TYPE)) {
        add_macro(front, macro++, "Modulation", 0.5F);
        move_layer(front, ALL_LAYERS, P_ADD_AMOUNT, 2);
    }
    for (int slot = 0; slot < PATCH_EFFECTS; slot++) {
        if (effect_in(front, slot) == EFFECT_DISTORTION && number_at(front, in_effect(slot, FX_MIX)) > 0) {
            add_macro(front, macro, "Drive", 0.5F);
            move_effect(front, slot, FX_DISTORTION_DRIVE, 18);
            return;
        }
    }
}

void import_macros(Import *import, int layer_count, const bool is_fed[PATCH_EFFECTS])
{
    Front front = {.import = import, .layer_count = layer_count, .is_fed = is_fed};
    if (layer_count == 0)
        return;
    add_tone(&front);
    add_spread(&front);
    add_motion(&front);
    add_space(&front);
    add_specials(&front);
}
