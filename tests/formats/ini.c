#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "dsp/random.h"
#include "formats/ini.h"
#include "formats/ini_line.h"
#include "support/test.h"

static Messages said;
static const Reporter reporter = {keep_report, &said};

/* `expected` is `line:section/key=value|` for each entry. */
static void assert_bytes_read_as(const char *bytes, size_t size, const char *expected)
{
    IniFile ini;
    if (!ini_parse("x.ini", bytes, size, &ini, &reporter))
        fail_msg("%s", said.text);
    char text[1024] = "";
    for (size_t i = 0; i < ini.count; i++)
        if (ini.entries[i].key)
            snprintf(text + strlen(text), sizeof text - strlen(text), "%d:%s/%s=%s|", ini.entries[i].line,
                     ini.entries[i].section, ini.entries[i].key, ini.entries[i].value);
    assert_string_equal(text, expected);
    ini_free(&ini);
}

#define READS_AS(literal, expected) assert_bytes_read_as(literal, sizeof(literal) - 1, expected)

TEST(comments_quotes_and_case_read_as_meant)
{
    READS_AS("[Pad] ; why\n  WAVE\t=\tSaw ; note\n# more\nq: 2;note", "2:pad/wave=Saw|4:pad/q=2|");
    READS_AS("a = C#4\nb = Pad #2 # note\nc = 1;2\nd =\ne = 50%41",
             "1:/a=C#4|2:/b=Pad #2|3:/c=1;2|4:/d=|5:/e=50%41|");
    READS_AS("; C:\\\na = C:\\\nb = \" x;\\\"y \" ; z\nc = \u201Cq\u201D", "2:/a=C:\\|3:/b= x;\"y |4:/c=q|");
    READS_AS("a = \"x\" and \"y\" z\nb = 'tis", "1:/a=\"x\" and \"y\" z|2:/b='tis|");
    READS_AS("h = 1 2 ; low\n    3 4\n\t5\nh = 6", "1:/h=1 2 3 4 5|4:/h=6|");
}

TEST(every_encoding_and_line_end_reads_alike)
{
    const char *expected = "2:p/n=\u00E9\u20AC|";
    READS_AS("\xEF\xBB\xBF[p]\r\nn=\xC3\xA9\xE2\x82\xAC\r\n\x1A", expected);
    READS_AS("[p]\rn\xA0=\xE9\x80\r", expected);
    READS_AS("[p]\r\r\nn=\xE9\x80\0\0", expected);
    READS_AS("\xFF\xFE[\0p\0]\0\n\0n\0=\0\xE9\0\xAC\x20", expected);
    READS_AS("\0[\0p\0]\0\n\0n\0=\0\xE9\x20\xAC", expected);
    READS_AS("a\0\0\0=\0\0\0\xE9\0\0\0", "1:/a=\u00E9|");
}

TEST(a_doubtful_code_page_gets_a_warning)
{
    said.count = 0;
    READS_AS("a=Caf\xE9 gr\xF6\xDF"
             "er",
             "1:/a=Caf\u00E9 gr\u00F6\u00DFer|");
    assert_int_equal(said.count, 0);
    READS_AS("\na=\xC1\xE0\xF1", "2:/a=\u00C1\u00E0\u00F1|");
    assert_says(said.text, "x.ini:2: warning: this is not UTF-8");
}

TEST(faults_name_their_line)
{
    static const char *const cases[][2] = {{"\n[pad\n", "x.ini:2: the section has no ']'"},
                                           {"[a]\n\ncutoff 800", "x.ini:3: expected 'key = value'"},
                                           {"[a]\n  1 2", "x.ini:2: these numbers have no"},
                                           {"a=1\nMThd\x01", "x.ini:2: this is not a text file"}};
    IniFile ini;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_false(ini_parse("x.ini", cases[i][0], strlen(cases[i][0]), &ini, &reporter));
        assert_non_null(strstr(said.text, cases[i][1]));
    }
    assert_false(ini_load("/dev/zero", &ini, &reporter));
    assert_non_null(strstr(said.text, "limit of 16 MiB"));
    assert_false(ini_load("/", &ini, &reporter));
}

TEST(any_text_of_any_length_survives_writing)
{
    static const char *const pieces[] = {" ", "\n",   "\r",     "\t",     "\"",     "'",      "\\",
                                         ";", "#",    "=",      "n",      "x41",    "%",      "[",
                                         "7", "\x01", "\u00E9", "\u00A0", "\uFEFF", "\u201C", "u0041"};
    Random random = 1;
    for (int trial = 0; trial < 2000; trial++) {
        static char value[32768];
        char *end = value;
        for (int i = trial < 3 ? 5000 : trial % 9; i > 0; i--)
            end = stpcpy(end, pieces[random_next(&random) % (sizeof pieces / sizeof *pieces)]);
        *end = '\0';
        char *text = NULL;
        size_t size = 0;
        FILE *out = open_memstream(&text, &size);
        ini_write_entry(out, "name", value);
        fclose(out);
        IniFile ini;
        assert_true(ini_parse("x.ini", text, size, &ini, &reporter));
        assert_int_equal(ini.count, 1);
        assert_string_equal(ini.entries[0].value, value);
        ini_free(&ini);
        free(text);
    }
}

TEST(random_text_is_read_or_refused_with_a_line)
{
    static const char alphabet[] = "[]]==ab1 \n\n\n;#\"\\\r\xFF\xE9:";
    Random random = 2;
    int accepted = 0;
    for (int trial = 0; trial < 5000; trial++) {
        char text[24];
        size_t size = random_next(&random) % sizeof text;
        for (size_t i = 0; i < size; i++)
            text[i] = alphabet[random_next(&random) % sizeof alphabet];
        IniFile ini;
        said.text[0] = '\0';
        bool ok = ini_parse("x.ini", text, size, &ini, &reporter);
        assert_true((ok && !said.text[0]) || (said.text[6] >= '1' && said.text[6] <= '9'));
        accepted += ok;
        ini_free(&ini);
    }
    assert_above(accepted, 300);
}

TEST(a_list_may_start_on_the_line_after_its_key)
{
    READS_AS("h =\n  1 2\n  ; high\n  3\nq = 4", "1:/h=1 2 3|5:/q=4|");
}

TEST(quotes_that_an_editor_curled_the_wrong_way_still_quote)
{
    READS_AS("a=\u201Dx; y\u201D\nb=\u2019z\u2019", "1:/a=x; y|2:/b=z|");
}

TEST(every_fault_is_reported_up_to_twenty)
{
    char text[256];
    char *end = text;
    for (int i = 0; i < 30; i++)
        end = stpcpy(end, "a=1\nb\n");
    IniFile ini;
    said.count = 0;
    assert_false(ini_parse("x.ini", text, end - text, &ini, &reporter));
    assert_int_equal(said.count, 20);
    assert_says(said.text, "x.ini:40: ");
}

enum { MANY_KEYS = 20000 };

/* Returns its argument if a long file of keys that hold it reads back rightly. */
static void *read_many_keys(void *value)
{
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    for (int i = 0; i < MANY_KEYS; i++)
        fprintf(out, "key%d = %s\n", i, (char *)value);
    fclose(out);
    IniFile ini;
    bool ok = ini_parse("x.ini", text, size, &ini, NULL) && ini.count == MANY_KEYS;
    for (int i = 0; ok && i < MANY_KEYS; i++)
        ok = strtol(ini.entries[i].key + strlen("key"), NULL, 10) == i && ini.entries[i].line == i + 1 &&
             strcmp(ini.entries[i].value, value) == 0;
    ini_free(&ini);
    free(text);
    return ok ? value : NULL;
}

TEST(two_threads_read_long_files_at_once)
{
    char first[] = "first";
    char second[] = "second";
    pthread_t thread;
    assert_int_equal(pthread_create(&thread, NULL, read_many_keys, first), 0);
    void *ours = read_many_keys(second);
    void *theirs = NULL;
    pthread_join(thread, &theirs);
    assert_ptr_equal(ours, second);
    assert_ptr_equal(theirs, first);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(comments_quotes_and_case_read_as_meant),
        cmocka_unit_test(every_encoding_and_line_end_reads_alike),
        cmocka_unit_test(a_doubtful_code_page_gets_a_warning),
        cmocka_unit_test(faults_name_their_line),
        cmocka_unit_test(any_text_of_any_length_survives_writing),
        cmocka_unit_test(random_text_is_read_or_refused_with_a_line),
        cmocka_unit_test(a_list_may_start_on_the_line_after_its_key),
        cmocka_unit_test(quotes_that_an_editor_curled_the_wrong_way_still_quote),
        cmocka_unit_test(every_fault_is_reported_up_to_twenty),
        cmocka_unit_test(two_threads_read_long_files_at_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
