#include "control/loudness/match.h"

#include <stdlib.h>

#include "base/neutral.h"
#include "control/loudness/chord.h"
#include "control/loudness/effect_power.h"

#define FACTORY_LUFS (-22.0F)  /* the bank's median on the chord, which scripts/survey-levels prints */
#define MOST_SWELL_DB 5.0F     /* by which a sound that goes on growing may end up over that */
#define MOST_BOOST_DB 12.0F    /* as what is faint on this chord may be loud on other keys */
#define USUAL_GAIN_DB (-10.0F) /* for an instrument that the chord does not sound */
#define SILENT_LUFS (-70.0F)
enum { HELD_SLICES = 10, OUTPUTS = OUTPUT_DRY + 1 };

/* Each effect's input is a map in `outputs`. The last of those is the patch's output. */
static bool run_effects(const Settings *patch, PowerMap outputs[OUTPUTS])
{
    for (int slot = 0; slot < PATCH_EFFECTS; slot++) {
        EffectValues values;
        if (!settings_effect_values(patch, (ParamAddress){SCOPE_EFFECT, .index = slot}, &values))
            return false;
        int route =
            (int)settings_number(patch, (ParamAddress){SCOPE_EFFECT, .index = slot, .item = P_FX_ROUTE});
        PowerMap wet = outputs[slot];
        float dry_gain = effect_power_apply(&values, &wet);
        power_add_map(&outputs[route == ROUTE_NEXT ? slot + 1 : OUTPUT_DRY], &outputs[slot], dry_gain);
        power_add_map(&outputs[route == ROUTE_OUTPUT ? OUTPUT_DRY : slot + 1], &wet, 1);
        lists_free(values.lists, FX_PARAM_COUNT);
    }
    return true;
}

/* The rest follows ITU-R BS.1770, for two equal channels. */
static float weighted_power(PowerSlice slice)
{
    power_respond(&slice, filter_response(FILTER_HIGHSHELF, 1, 0.707F, 4), 1500, 1);
    power_respond(&slice, filter_response(FILTER_HIGHPASS, 1, 0.5F, 0), 38, 1);
    return 2 * power_sum(&slice);
}

static float lufs(float power)
{
    return 10 * log10f(power + 1e-20F) - 0.691F;
}

static float mean_above(const float *blocks, int count, float gate)
{
    float sum = 0, passed = 0;
    for (int i = 0; i < count; i++) {
        sum += blocks[i] > gate ? blocks[i] : 0;
        passed += (float)(blocks[i] > gate);
    }
    return sum / max_of(passed, 1);
}

static float match_gain_db(const PowerMap *sound)
{
    float blocks[POWER_SLICES], loudest_later = 0;
    for (int i = 0; i < POWER_SLICES; i++)
        blocks[i] = weighted_power(sound->slices[i]);
    for (int i = 0; i + 1 < POWER_SLICES; i++) {
        blocks[i] = (blocks[i] + blocks[i + 1]) / 2;
        loudest_later = i >= HELD_SLICES ? max_of(loudest_later, blocks[i]) : 0;
    }
    float held = mean_above(blocks, HELD_SLICES - 1, mean_above(blocks, HELD_SLICES - 1, 0) / 10);
    float level = max_of(lufs(held), lufs(loudest_later) - MOST_SWELL_DB);
    return level > SILENT_LUFS && isfinite(level) ? min_of(FACTORY_LUFS - level, MOST_BOOST_DB)
                                                  : USUAL_GAIN_DB;
}

bool patch_set_match_gain(Settings *patch)
{
    HostModes host = neutral_enter();
    PowerMap *outputs = calloc(OUTPUTS, sizeof *outputs);
    FftPlans *plans = fft_plans_new();
    bool ok = outputs && plans;
    for (int layer = 0; ok && layer < MAX_LAYERS; layer++)
        ok = !patch_has_layer(patch, layer) || chord_add_layer(patch, layer, plans, outputs);
    ok = ok && run_effects(patch, outputs) && settings_reserve(patch);
    if (ok) {
        ParamAddress address = {SCOPE_PATCH, .item = P_PATCH_MATCH_GAIN};
        float db = max_of(roundf(2 * match_gain_db(&outputs[OUTPUT_DRY])) / 2, param_spec(address)->min);
        settings_put(patch, address, (Value){.number = db + 0.0F}, 0);
    }
    fft_plans_free(plans);
    free(outputs);
    neutral_leave(&host);
    return ok;
}
