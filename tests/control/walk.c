/* Every parameter, pushed to its ends and past them under a held note. New rows are covered by themselves. */
#include <math.h>
#include <stdlib.h>

#include "dsp/random.h"
#include "params/path.h"
#include "params/travel.h"
#include "params/value.h"
#include "support/busy.h"
#include "support/player.h"

static void listen(Player *player)
{
    player_press(player, 72);
    Sound sound = player_run(player, 0.03);
    assert_true(is_finite(sound) && is_finite(player_right_of(player, sound)));
    player_lift(player, 72);
    player->frames = 0;
}

static void set_list(Player *player, const char *path, const ListShape *shape, const float *ends, int items)
{
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    for (int i = 0; i < items * shape->columns; i++)
        fprintf(out, "%.9g ", ends[i % shape->columns]);
    fclose(out);
    assert_true(padloom_set(player->synth, path, text));
    free(text);
    listen(player);
}

static void push_to_its_ends(Player *player, const char *path, const ParamSpec *spec)
{
    const double refused[] = {NAN, INFINITY, -INFINITY, -1e30, 1e30, spec->min - 1, 2 * spec->max + 1};
    for (int i = 0; i < (param_is_numeric(spec) ? 7 : 5); i++)
        assert_false(padloom_set_number(player->synth, path, refused[i]));
    if (spec->type == TYPE_LIST) {
        set_list(player, path, spec->list, spec->list->min, spec->list->max_items);
        set_list(player, path, spec->list, spec->list->max, spec->list->max_items);
        set_list(player, path, spec->list, spec->list->max, spec->list->min_items);
    }
    int steps = spec->type == TYPE_CHOICE ? (int)fmax(1, spec->max) : 1;
    for (int step = 0; step <= steps && param_is_numeric(spec); step++) {
        assert_true(
            padloom_set_number(player->synth, path, param_from_position(spec, (float)step / (float)steps)));
        listen(player);
    }
}

static bool is_under(const char *path, const char *folder)
{
    return strncmp(path, folder, strlen(folder)) == 0;
}

/* A source's rows are walked while it sounds, and left out of the other walks. */
static bool is_walked(int scope, int item, const char *folder)
{
    const char *path = param_scopes[scope].specs[item].path;
    if (scope != SCOPE_LAYER ||
        !(is_under(path, "sub/") || is_under(path, "paf/") || is_under(path, "wave/")))
        return !folder || (scope == SCOPE_LAYER && is_under(path, "pitch/"));
    return folder && is_under(path, folder);
}

static void walk(const char *settings, const char *folder)
{
    Player *player = player_new(settings);
    player_set(player, "master/limiter=off");
    player_press(player, 57);
    for (int scope = 0; scope < SCOPE_COUNT; scope++) {
        for (int item = 0; item < param_scopes[scope].spec_count; item++) {
            const ParamSpec *spec = &param_scopes[scope].specs[item];
            ParamPath path =
                path_of((ParamAddress){scope, 0, scope == SCOPE_OSCILLATOR ? 2 * MAX_OSCILLATORS : 0, item},
                        PATH_FULL);
            if ((spec->flags & (READ_ONLY | IS_ACTION)) || !is_walked(scope, item, folder))
                continue;
            char before[1024];
            assert_in_range(padloom_get(player->synth, path.text, before, sizeof before), 0,
                            sizeof before - 1);
            push_to_its_ends(player, path.text, spec);
            assert_true(padloom_set(player->synth, path.text, before));
            player_clear(player);
            player_press(player, 57);
            double db = level_db(player_hear(player, 0.05, 0.05));
            if (!(db > -50 && db < 10))
                fail_msg("after %s the level is %g dB", path.text, db);
        }
    }
    player_free(player);
}

TEST(each_parameter_survives_its_ends_on_the_neutral_patch)
{
    walk("pad/table_size=8192", NULL);
}

TEST(each_parameter_survives_its_ends_with_everything_in_use)
{
    walk(busy_settings, NULL);
}

TEST(each_sources_parameters_survive_their_ends_while_it_sounds)
{
    walk(
        "source=sub; sub/harmonics=1 1 1 1; sub/positions=curve; sub/position_amount=0.01; sub/start=ringing;"
        "sub/bandwidth_env/depth=2",
        "sub/");
    walk("source=paf; paf/formants=4; paf/center_lfo=0.5; paf/bandwidth_env=1", "paf/");
    walk("source=wave; wave/mix=0.5; wave/2/wave=pulse; wave/modulator/index=1; wave/modulator/wave=second;"
         "wave/shaper/mode=bipolar; wave/shaper/wave=ramp; wave/shaper/amount=0.7",
         "wave/");
}

TEST(random_patches_stay_finite)
{
    Random random = 1;
    int sounding = 0, trials = 150;
    for (int trial = 0; trial < trials; trial++) {
        Player *player = player_new("master/limiter=off");
        for (int scope = SCOPE_PATCH; scope < SCOPE_COUNT; scope++) {
            for (int item = 0; item < param_scopes[scope].spec_count; item++) {
                const ParamSpec *spec = &param_scopes[scope].specs[item];
                if (param_is_numeric(spec) && random_unit(&random) < 0.3F)
                    padloom_set_number(player->synth,
                                       path_of((ParamAddress){scope, 0, 0, item}, PATH_FULL).text,
                                       param_from_position(spec, 1.4F * random_unit(&random) - 0.2F));
            }
        }
        player_set(player, "pad/table_size=4096; mute=off; range/key_low=0; range/key_high=127;"
                           "range/velocity_high=127");
        player_set(player, "source=%s",
                   param_scopes[SCOPE_LAYER].specs[P_LAYER_SOURCE].choices[trial % SOURCES_COUNT]);
        player_press(player, (int)(random_next(&random) % 128));
        sounding += peak_of(player_run(player, 0.05)) > 0;
        listen(player);
        player_free(player);
    }
    assert_above(sounding, trials / 3.0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_parameter_survives_its_ends_on_the_neutral_patch),
        cmocka_unit_test(each_parameter_survives_its_ends_with_everything_in_use),
        cmocka_unit_test(each_sources_parameters_survive_their_ends_while_it_sounds),
        cmocka_unit_test(random_patches_stay_finite),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
