/* Paths and values as text. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "dsp/random.h"
#include "params/path.h"
#include "params/travel.h"
#include "params/value.h"
#include "support/test.h"

static Fault fault;

static const ParamSpec *spec_of(const char *path)
{
    ParamAddress address;
    assert_true(path_parse(path, &address, &fault));
    return param_spec(address);
}

static void assert_reads_as(const char *path, const char *text, const char *expected)
{
    Value value;
    if (!value_parse(spec_of(path), text, &value, &fault))
        fail_msg("%s: %s", text, fault.text);
    char *formatted = value_format(spec_of(path), &value);
    assert_string_equal(formatted, expected);
    free(formatted);
    value_free(&value);
}

static void assert_refused(const char *path, const char *text, const char *words)
{
    Value value;
    assert_false(value_parse(spec_of(path), text, &value, &fault));
    assert_says(fault.text, words);
}

TEST(numbers_read_as_people_write_them)
{
    assert_reads_as("filter/cutoff", " 3.1 kHz", "3100");
    assert_reads_as("filter/cutoff", "800,5Hz", "800.5");
    assert_reads_as("filter/cutoff", "3,100", "3100"); /* 3.1 Hz is out of range */
    assert_reads_as("filter/cutoff", "1.200,5", "1200.5");
    assert_reads_as("filter/cutoff", "010", "10");
    assert_reads_as("amp_env/attack", "0,005", "0.005");
    assert_reads_as("amp_env/attack", "1,250", "1.25");
    assert_reads_as("amp_env/attack", "5 ms", "0.005");
    assert_reads_as("amp_env/sustain", "50 %", "0.5");
    assert_reads_as("amp/volume", "\u22126 dB", "-6");
    assert_reads_as("amp_lfo/sync", "1/4", "0.25");
    assert_reads_as("pad/table_size", "262,144", "262144");
    assert_reads_as("filter/type", "Low-Pass", "lowpass");
    assert_reads_as("master/limiter", "FALSE", "off");
    assert_reads_as("part/2/channel", "03", "3");
}

TEST(steps_read_as_keys_rests_and_ties)
{
    assert_reads_as("seq/notes", "c4 . F#2 - | 61,C-1 -1 -2 G9", "C4 . Gb2 - Db4 C-1 . - G9");
    assert_refused("seq/notes", "C4 H4", "step 2, 'H4', is not a key");
    assert_refused("seq/notes", "B-2", "not a key");
    assert_refused("seq/notes", "60.5", "not a whole key");
    assert_refused("seq/notes", "A9", "out of range");
}

TEST(bad_values_are_refused_with_the_reason)
{
    assert_refused("filter/cutoff", "12,500", "write 12.5 or 12500");
    assert_refused("filter/cutoff", "5", "10 to 40000 Hz");
    assert_refused("filter/cutoff", "nan", "not a number");
    assert_refused("filter/cutoff", "1e999", "not a number");
    assert_refused("filter/cutoff", "0x100", "not a number");
    assert_refused("filter/cutoff", "800 dB", "not a number");
    assert_refused("filter/cutoff", "", "needs a number");
    assert_refused("filter/type", "moog", "off, lowpass, highpass");
    assert_refused("master/polyphony", "2.5", "whole number");
    assert_refused("pad/table_size", "100000", "nearest is 131072");
    assert_refused("part/1/channel", "-1", "not one of");
    assert_refused("patch/name", "caf\xE9", "UTF-8");
}

TEST(lists_read_with_either_use_of_the_comma)
{
    assert_reads_as("pad/harmonics", "1 0,5 0 0,25", "1 0.5 0 0.25");
    assert_reads_as("pad/harmonics", "1, 0.5, 0,  0.25,", "1 0.5 0 0.25");
    assert_reads_as("pad/harmonics", "1, 0,5, 0,25", "1 0.5 0.25");
    assert_reads_as("pad/harmonics", "1,0.5,0.25", "1 0.5 0.25");
    assert_reads_as("pad/harmonics", "1,2,1,3", "1 2 1 3");
    assert_reads_as("pad/harmonics", "1\t1/2 1/4", "1 0.5 0.25");
    assert_reads_as("amp_env/points", "0 0, 0,5 1, 2 0", "0 0, 0.5 1, 2 0");
    assert_refused("pad/harmonics", "1,5", "ambiguous");
    assert_refused("pad/harmonics", "1 0.5 0,25", "ambiguous");
    assert_refused("amp_env/points", "0,0 1,1", "ambiguous");
    assert_refused("pad/harmonics", "1 half", "item 2");
    assert_refused("pad/harmonics", "1,,2,3", "item 2");
    assert_refused("pad/harmonics", "", "at least one");
    assert_refused("amp_env/points", "0 0 1", "groups of 2");
    assert_refused("amp_env/points", "0 0 1 2", "number 4");

    char many[2 * MAX_HARMONICS + 3] = "";
    for (int i = 0; i < 2 * (MAX_HARMONICS + 1); i++)
        many[i] = i % 2 ? ' ' : '1';
    assert_refused("pad/harmonics", many, "at most 1024");
}

TEST(an_unknown_path_names_the_nearest)
{
    static const char *const cases[][2] = {
        {"filter/cutof", "'filter/cutoff'"}, {"part/2/layer/3/fliter/q", "'part/2/layer/3/filter/q'"},
        {"pad/cutoff", "'filter/cutoff'"},   {"part/17/volume", "from 1 to 16"},
        {"layer/0/source", "from 1 to 48"},  {"part/99999999999999999999/volume", "from 1 to 16"},
        {"part/1/master/volume", "unknown"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        ParamAddress address;
        assert_false(path_parse(cases[i][0], &address, &fault));
        assert_says(fault.text, cases[i][1]);
    }
}

static void check_row(ParamAddress address, Random *random)
{
    const ParamSpec *spec = param_spec(address);
    for (PathForm form = PATH_FULL; form <= PATH_SHORTEST; form += 2) {
        ParamAddress found;
        assert_true(path_parse(path_of(address, form).text, &found, &fault));
        assert_true(param_spec(found) == spec && found.part == address.part && found.index == address.index);
    }
    Value value;
    assert_true(value_default(spec, &value));
    assert_between(value.number, spec->min, spec->max);
    if (spec->choices)
        assert_between(spec->choices_on_fader, 1, spec->max + 1);
    value_free(&value);
    for (int trial = 0; trial < 40 && param_is_numeric(spec); trial++) {
        Value drawn = {.number = param_from_position(spec, trial < 2 ? (float)trial : random_unit(random))};
        char *text = value_format(spec, &drawn);
        assert_true(value_parse(spec, text, &value, &fault));
        assert_true(value.number == drawn.number);
        assert_near(param_from_position(spec, param_to_position(spec, drawn.number)), drawn.number,
                    1e-5 * (spec->max - spec->min));
        free(text);
    }
}

TEST(an_appended_choice_shifts_no_position)
{
    const ParamSpec *released = spec_of("amp_lfo/shape");
    ParamSpec longer = *released;
    longer.max += 25;
    for (int step = -10; step <= 1010; step++) {
        float position = (float)step / 1000;
        assert_true(param_from_position(&longer, position) == param_from_position(released, position));
    }
    assert_true(param_from_position(&longer, 1) == LFO_SAMPLE_HOLD);
    assert_near(param_to_position(&longer, LFO_SQUARE), 2.0 / 7, 1e-6);
    assert_true(param_to_position(&longer, longer.max) == 1);
    assert_true(param_snap(&longer, longer.max) == longer.max);
}

TEST(every_row_has_its_own_path_and_number_and_survives_text)
{
    static bool is_taken[1 << 14];
    Random random = 3;
    for (int scope = 0; scope < SCOPE_COUNT; scope++) {
        const Scope *info = &param_scopes[scope];
        for (int item = 0; item < info->spec_count; item++) {
            check_row((ParamAddress){scope, 0, 0, item}, &random);
            check_row((ParamAddress){scope, info->in_part ? MAX_PARTS - 1 : 0, info->instances - 1, item},
                      &random);
            assert_false(is_taken[info->specs[item].number]);
            is_taken[info->specs[item].number] = true;
        }
    }
}

TEST(random_text_gives_a_value_in_range_or_a_reason)
{
    static const char alphabet[] = "0011259,,..  -+/e'kHzms%x\xE2\x88\x92";
    const ParamSpec *specs[] = {spec_of("filter/cutoff"), spec_of("amp_env/points"),
                                spec_of("pad/harmonics")};
    Random random = 4;
    int accepted = 0;
    for (int trial = 0; trial < 60000; trial++) {
        char text[16] = "";
        for (int i = (int)(random_next(&random) % 15); i-- > 0;)
            text[i] = alphabet[random_next(&random) % (sizeof alphabet - 1)];
        const ParamSpec *spec = specs[trial % 3];
        Value value;
        fault.text[0] = '\0';
        if (!value_parse(spec, text, &value, &fault)) {
            assert_true(fault.text[0]);
            continue;
        }
        accepted++;
        assert_between(value.number, spec->min, spec->max);
        for (int i = 0; i < list_length(value.list); i++)
            assert_true(isfinite(value.list->values[i]));
        value_free(&value);
    }
    assert_above(accepted, 1000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_read_as_people_write_them),
        cmocka_unit_test(steps_read_as_keys_rests_and_ties),
        cmocka_unit_test(bad_values_are_refused_with_the_reason),
        cmocka_unit_test(lists_read_with_either_use_of_the_comma),
        cmocka_unit_test(an_unknown_path_names_the_nearest),
        cmocka_unit_test(an_appended_choice_shifts_no_position),
        cmocka_unit_test(every_row_has_its_own_path_and_number_and_survives_text),
        cmocka_unit_test(random_text_gives_a_value_in_range_or_a_reason),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
