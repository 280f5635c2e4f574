/* Every parameter through set, query, save and load. */
#include <locale.h>
#include <stdlib.h>
#include <unistd.h>

#include "control/synth.h"
#include "control/values.h"
#include "dsp/random.h"
#include "params/path.h"
#include "params/travel.h"
#include "support/busy.h"
#include "support/player.h"

static Value awkward_value(const ParamSpec *spec, Random *random)
{
    Value table;
    if ((spec->flags & IS_WAVETABLE) && value_parse(spec, SMALL_WAVETABLE, &table, &(Fault){""}))
        return table;
    if (spec->flags & IS_OVERRIDES)
        return (Value){.text = strdup("patch/name=C# \"4\"; pad/harmonics=1 0,5")};
    if (spec->type == TYPE_TEXT)
        return (Value){
            .text = strdup(spec->flags & IS_PATH ? "part/2/pan" : " \"C#4\" ; 1,5 \\ \xC3\xA9\n[pad] # \\")};
    if (spec->type != TYPE_LIST)
        return (Value){.number = param_from_position(spec, random_unit(random))};
    const ListShape *shape = spec->list;
    float numbers[3 * LIST_MAX_COLUMNS];
    int count = shape->columns * (shape->max_items < 3 ? shape->max_items : 3);
    for (int i = 0; i < count; i++) {
        int column = i % shape->columns;
        float share = ((float)i + random_unit(random)) / (float)count;
        numbers[i] = shape->min[column] + share * (shape->max[column] - shape->min[column]);
        if (spec->flags & IS_STEPS)
            numbers[i] = (float)(int)numbers[i];
    }
    return (Value){.list = list_new(numbers, count)};
}

/* Sets, or else checks, the same values each time. */
static void visit_all(Player *player, bool is_setting, bool is_patch_only)
{
    Random random = 1;
    for (int scope = 0; scope < SCOPE_COUNT; scope++) {
        const Scope *info = &param_scopes[scope];
        for (int item = 0; item < info->spec_count; item++) {
            ParamAddress address = {scope, info->in_part ? MAX_PARTS - 1 : 0, info->instances - 1, item};
            const ParamSpec *spec = param_spec(address);
            Value value = awkward_value(spec, &random), stored;
            ParamPath path = path_of(address, PATH_FULL);
            if (!(spec->flags & (READ_ONLY | IS_WAVE_FILE | IS_ACTION)) &&
                (info->in_patch || !is_patch_only)) {
                char *text = value_format(spec, &value);
                assert_true(!is_setting || padloom_set(player->synth, path.text, text));
                assert_true(synth_get(player->synth, address, &stored));
                if (!value_is_same(&stored, &value))
                    fail_msg("%s is no longer %s", path.text, text);
                value_free(&stored);
                free(text);
            }
            value_free(&value);
        }
    }
}

static void save_and_load(const char *saving_locale, const char *loading_locale)
{
    const char *setup = scratch_file("setup.ini", NULL), *patch = scratch_file("patch.ini", NULL);
    assert_non_null(setlocale(LC_ALL, saving_locale));
    Player *player = player_new("");
    visit_all(player, true, false);
    assert_true(padloom_save_setup(player->synth, setup) &&
                padloom_save_patch(player->synth, MAX_PARTS, patch));
    player_free(player);

    assert_non_null(setlocale(LC_ALL, loading_locale));
    player = player_new("");
    assert_true(padloom_load_patch(player->synth, MAX_PARTS, patch));
    visit_all(player, false, true);
    assert_true(padloom_load_setup(player->synth, setup));
    visit_all(player, false, false);
    player_free(player);
}

TEST(every_parameter_survives_exactly_in_and_between_locales)
{
    char german[] = "de_DE";
    make_german_locale();
    save_and_load("C", "C");
    save_and_load(german, "C");
    save_and_load("C", german);
    assert_string_equal(localeconv()->decimal_point, ",");
    setlocale(LC_ALL, "C");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_parameter_survives_exactly_in_and_between_locales),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
