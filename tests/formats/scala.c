/* Scala scales and keyboard maps. */
#include "formats/scala.h"

#include <math.h>

#include "dsp/random.h"
#include "support/test.h"

static Messages said;
static const Reporter reporter = {keep_report, &said};
static Scale scale;
static KeyMap map;

static bool reads_as_scale(const char *text)
{
    return scale_parse("a.scl", text, strlen(text), &scale, &reporter);
}

static bool reads_as_map(const char *text)
{
    return key_map_parse("a.kbm", text, strlen(text), &map, &reporter);
}

TEST(pitches_read_as_people_write_them)
{
    assert_true(reads_as_scale("\xEF\xBB\xBF! a\r\n\r\n 6 notes\r\n100.\r\n-5.5 cents\r\n386,3\r\n"
                               "\t3 / 2 ! fifth\r\n\r\n531441/262144\r\n4"));
    const double cents[] = {100, -5.5, 386.3, 701.955, 1223.46, 2400};
    assert_int_equal(scale.count, 6);
    for (int i = 0; i < 6; i++)
        assert_near(scale.cents[i], cents[i], 0.001);
    assert_string_equal(scale.description, "");
    assert_true(reads_as_scale("Temp\xE9rament\n1\n2/1"));
    assert_string_equal(scale.description, "Temp\xC3\xA9rament");
}

TEST(faults_name_their_line)
{
    static const char *const cases[][2] = {
        {"", "ends before the number of notes"},
        {"a\n5000\n", "a.scl:2: the number of notes must be"},
        {"a\n2\n3/2\n", "ends after 1 of its 2 notes"},
        {"a\n1\n3/0\n", "a.scl:3: '3/0' is not a pitch"},
        {"a\n1\n-3/2\n", "a.scl:3: '-3/2' is not a pitch"},
        {"a\n1\n2/1\n! @ABL REFERENCE_PITCH 4 1 440\n!\n", "a.scl:4: REFERENCE_PITCH's note must be"},
        {"a\n1\n2/1\n! @ABL REFERENCE_PITCH 4 0 0\n", "a.scl:4: REFERENCE_PITCH's frequency must be"},
        {"a\n1\n2/1\n! @ABL REFERENCE_PITCH 4 0\n", "a.scl:4: REFERENCE_PITCH's frequency must be"},
        {"a\n1\n2/1\n! @ABL REFERENCE_PITCH A4 440\n", "a.scl:4: REFERENCE_PITCH's octave must be"},
        {"a\n1\n1.200,5\n", "a.scl:3: '1.200,5' is not a pitch"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_false(reads_as_scale(cases[i][0]));
        assert_says(said.text, cases[i][1]);
    }
    assert_false(reads_as_map("2\n0\n127\n60\n61\n440\n1\n0\nx\n"));
    assert_says(said.text, "a.kbm:5: the reference key, 61, is not mapped");
    assert_false(reads_as_map("2\n0\n127\n60\n60\n440\n1\n-9000\n9000\n"));
    assert_says(said.text, "a.kbm:9: a degree, unless x, must be a whole number from -16383 to 7383");
    assert_false(reads_as_map("0\n0\n128\n"));
    assert_says(said.text, "a.kbm:3: the last key must be");
}

TEST(another_notation_is_not_read_as_its_first_number)
{
    static const char *const pitches[] = {"3:2", "7\\12", "2^(7/12)", "3/2*5/4", "3\u20442", "701\uFF0E955"};
    for (size_t i = 0; i < sizeof pitches / sizeof *pitches; i++) {
        char text[32];
        snprintf(text, sizeof text, "a\n1\n%s\n", pitches[i]);
        assert_false(reads_as_scale(text));
        assert_says(said.text, pitches[i]);
    }
    assert_true(reads_as_scale("a\n1\n3/2: the 5th\n"));
    assert_near(scale.cents[0], 701.955, 0.001);
}

TEST(random_text_gives_values_in_range_or_a_reason)
{
    static const char alphabet[] = "\n\n\n\n\n\n011223,./-x! e";
    Random random = 1;
    int accepted = 0;
    for (int trial = 0; trial < 40000; trial++) {
        char text[48] = "";
        for (int i = (int)(random_next(&random) % 47); i-- > 0;)
            text[i] = alphabet[random_next(&random) % (sizeof alphabet - 1)];
        said.count = 0;
        bool is_scale = reads_as_scale(text);
        for (int i = 0; is_scale && i < scale.count; i++)
            assert_between(scale.cents[i], -1e5, 1e5);
        bool is_map = reads_as_map(text);
        for (int i = 0; is_map && i < map.count; i++)
            assert_between(map.degrees[i], UNMAPPED, 16383);
        assert_true(said.count >= !is_scale + !is_map);
        accepted += is_scale + is_map;
    }
    assert_above(accepted, 100);
}

TEST(a_reference_pitch_reads_as_people_write_it)
{
    static const char *const directives[] = {
        "! @ABL REFERENCE_PITCH 4 1 392.5", "!@abl\tReference_Pitch  -2\t1  392,5 Hz\r\n",
        "! @ABL REFERENCE_PITCH \"4\" \"1\" \"392.5\"",
        "!\u00A0@ABL\u00A0REFERENCE_PITCH 4\u00A01\u00A0392.5",
        "! @ABL NOTE_NAMES C G\n\n! @ABL REFERENCE_PITCH 4 1 392.5\n!! @ABL REFERENCE_PITCH 4 0 100\n"};
    for (size_t i = 0; i < sizeof directives / sizeof *directives; i++) {
        char text[160];
        snprintf(text, sizeof text, "a\n2\n3/2\n2/1\n%s", directives[i]);
        said.count = 0;
        assert_true(reads_as_scale(text));
        assert_int_equal(said.count, 0);
        assert_int_equal(scale.reference_degree, 1);
        assert_near(scale.reference_hz, 392.5, 0);
    }
    assert_true(reads_as_scale("a\n1\n2/1\n! @ABL NOTE_RANGE_BY_INDEX 0 0\n"));
    assert_says(said.text, "a.scl:4: warning: the note range is left out");
    assert_near(scale.reference_hz, 0, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pitches_read_as_people_write_them),
        cmocka_unit_test(faults_name_their_line),
        cmocka_unit_test(another_notation_is_not_read_as_its_first_number),
        cmocka_unit_test(random_text_gives_values_in_range_or_a_reason),
        cmocka_unit_test(a_reference_pitch_reads_as_people_write_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
