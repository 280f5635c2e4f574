#include "service/osc/pattern.h"

#include <fnmatch.h>

#include "base/memory.h"
#include "dsp/random.h"
#include "support/test.h"

static bool matches(const char *pattern, const char *name)
{
    return osc_pattern_advance(&pattern, &name) && !*pattern && !*name;
}

TEST(patterns_agree_with_the_shells)
{
    static const char *const pieces[] = {"a",    "b",    "c",     "*",    "*",  "?",
                                         "[ab]", "[!a]", "[b-c]", "[a-]", "a/?"};
    static const char *const letters[] = {"a", "a", "b", "c", "-", "a/b"};
    Random random = 1;
    int match_count = 0;
    for (int trial = 0; trial < 100000; trial++) {
        char pattern[64], name[64], *pattern_end = pattern, *name_end = name;
        for (int i = (int)(random_next(&random) % 5); i >= 0; i--)
            pattern_end = stpcpy(pattern_end, pieces[random_next(&random) % COUNT_OF(pieces)]);
        for (int i = (int)(random_next(&random) % 5); i >= 0; i--)
            name_end = stpcpy(name_end, letters[random_next(&random) % COUNT_OF(letters)]);
        bool expected = fnmatch(pattern, name, FNM_PATHNAME) == 0;
        if (matches(pattern, name) != expected)
            fail_msg("'%s' against '%s'", pattern, name);
        match_count += expected;
    }
    assert_above(match_count, 5000);
}

TEST(braces_offer_alternatives)
{
    assert_true(matches("{amp,pitch}_env/attack", "pitch_env/attack"));
    assert_true(matches("{1,12}", "12"));
    assert_true(matches("1{,2}", "1"));
    assert_false(matches("{amp,pitch}_env", "filter_env"));
    assert_false(matches("{a/b,c}", "a/b"));
    assert_false(matches("{a", "a"));
    assert_false(matches("[a", "a"));
}

/* A matcher that backtracks would not finish this. */
TEST(many_stars_take_no_time)
{
    char pattern[128] = "", name[64] = "", *end = pattern;
    for (int i = 0; i < 30; i++)
        end = stpcpy(end, "*?");
    memset(name, 'a', sizeof name - 1);
    assert_true(matches(pattern, name));
    *end = 'b';
    assert_false(matches(pattern, name));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(patterns_agree_with_the_shells),
        cmocka_unit_test(braces_offer_alternatives),
        cmocka_unit_test(many_stars_take_no_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
