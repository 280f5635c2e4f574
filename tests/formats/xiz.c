/* The .xiz reader: what it finds, what it forgives and what it refuses. */
#include "formats/xiz.h"

#define ZLIB_CONST
#include <stdlib.h>
#include <time.h>
#include <zlib.h>

#include "base/memory.h"
#include "support/test.h"

#define OPENING "<ZynAddSubFX-data version-major='2' version-minor='4' version-revision='1'><INSTRUMENT>"
#define CLOSING "</INSTRUMENT></ZynAddSubFX-data>"
#define NAMED(name) OPENING "<string name='name'>" name "</string>" CLOSING

typedef struct {
    char *bytes;
    size_t size;
} Bytes;

static XizFile parse_bytes(const char *bytes, size_t size)
{
    XizFile file;
    Messages said = {0};
    if (!xiz_parse("a.xiz", bytes, size, &file, &(Reporter){keep_report, &said}) || said.count > 0)
        fail_msg("%s", said.text);
    return file;
}

static XizFile parse(const char *text)
{
    return parse_bytes(text, strlen(text));
}

static void assert_named(const char *bytes, size_t size, const char *name)
{
    XizFile file = parse_bytes(bytes, size);
    assert_string_equal(xiz_text(file.instrument, "name"), name);
    xiz_free(&file);
}

static void assert_refused(const char *bytes, size_t size, const char *words)
{
    XizFile file;
    Messages said = {0};
    assert_false(xiz_parse("a.xiz", bytes, size, &file, &(Reporter){keep_report, &said}));
    assert_int_equal(said.count, 1);
    assert_says(said.text, words);
}

static Bytes gzip(const char *text, size_t size)
{
    z_stream stream = {.next_in = (const Bytef *)text, .avail_in = (uInt)size};
    assert_int_equal(deflateInit2(&stream, 1, Z_DEFLATED, 16 + MAX_WBITS, 8, Z_DEFAULT_STRATEGY), Z_OK);
    stream.avail_out = (uInt)deflateBound(&stream, size);
    Bytes packed = {malloc(stream.avail_out), 0};
    stream.next_out = (Bytef *)packed.bytes;
    assert_int_equal(deflate(&stream, Z_FINISH), Z_STREAM_END);
    packed.size = stream.total_out;
    deflateEnd(&stream);
    return packed;
}

static Bytes repeat(const char *piece, int count, const char *ending)
{
    Bytes text = {0};
    FILE *out = open_memstream(&text.bytes, &text.size);
    fputs(OPENING, out);
    for (int i = 0; i < count; i++)
        fputs(piece, out);
    fputs(ending, out);
    fclose(out);
    return text;
}

TEST(the_first_direct_child_of_the_right_kind_is_found)
{
    XizFile file = parse("\n\n<?xml version='1.0f'\n?>" OPENING "\n"
                         "<VOICE id='7'><par name='a' value='70'/><par name='deep' value='1'/></VOICE>\n"
                         "<VOICE id='2'><par name='a' value='20'/></VOICE><VOICE id='2'/>\n"
                         "<par_bool name='a' value='Yes'/><par name='a' value='5'/><par name='a' value='6'/>"
                         "<par_bool name='off' value='no'/><par name='huge' value='99999999999999999999'/>"
                         "<par name='word' value='x'/><par name='bare'/><par value='1'/>" CLOSING);
    const XizNode *top = file.instrument;
    assert_int_equal(xiz_integer(top, "a", -1, 0, 127), 5);
    assert_int_equal(xiz_integer(top, "a", -1, 10, 127), 10);
    assert_int_equal(xiz_integer(top, "huge", -1, 0, 127), 127);
    static const char *const absent[] = {"deep", "word", "bare", "off"};
    for (size_t i = 0; i < COUNT_OF(absent); i++)
        assert_int_equal(xiz_integer(top, absent[i], 500, 0, 127), 500);
    assert_true(xiz_flag(top, "a", false) && xiz_flag(top, "huge", true) && !xiz_flag(top, "off", true));
    assert_int_equal(xiz_integer(xiz_block(top, "VOICE"), "a", -1, 0, 127), 70);
    assert_int_equal(xiz_integer(xiz_block_at(top, "VOICE", 2), "a", -1, 0, 127), 20);
    assert_int_equal(xiz_line(xiz_block_at(top, "VOICE", 2)), 6);
    const XizNode *none = xiz_block_at(top, "VOICE", 0);
    assert_true(!none && !xiz_block(none, "VOICE") && xiz_line(none) == 0 && !*xiz_text(none, "name"));
    xiz_free(&file);
}

TEST(an_exact_real_wins_and_a_comma_is_a_point)
{
    XizFile file = parse(OPENING "<par_real name='exact' value='9' exact_value='0x3FC00000'/>"
                                 "<par_real name='comma' value='-0,25'/>"
                                 "<par_real name='nan' value='1' exact_value='0x7FC00000'/>"
                                 "<par_real name='vast' value='1e60'/>" CLOSING);
    float value = 0;
    assert_true(xiz_real(file.instrument, "exact", &value) && value == 1.5F);
    assert_true(xiz_real(file.instrument, "comma", &value) && value == -0.25F);
    assert_false(xiz_real(file.instrument, "nan", &value) || xiz_real(file.instrument, "vast", &value));
    assert_true(value == -0.25F);
    xiz_free(&file);
}

TEST(the_root_gives_the_version_and_the_program)
{
    static const struct {
        const char *text;
        int version;
        bool is_yoshimi;
    } cases[] = {
        {OPENING CLOSING, 20401, false},
        {"<ZynAddSubFX-data version-major='3' Yoshimi-minor='2'><INSTRUMENT>" CLOSING, 30000, true},
        {"<!DOCTYPE Yoshimi-data><Yoshimi-data version-major='3'><INSTRUMENT/></Yoshimi-data>", 0, true}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        XizFile file = parse(cases[i].text);
        assert_int_equal(file.version, cases[i].version);
        assert_int_equal(file.is_yoshimi, cases[i].is_yoshimi);
        xiz_free(&file);
    }
}

TEST(text_arrives_as_utf8_however_it_was_saved)
{
    static const char *const forms[] = {
        NAMED("R\u00E9 &amp; b"), "\uFEFF" NAMED("R&#233; <![CDATA[&]]> b") "\r\nstray",
        "<?xml version='1.0' encoding='ISO-8859-1'?>\n<?xml version='1.0f'?>" NAMED("R\xE9 &amp;\x0B"
                                                                                    "b")};
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        assert_named(forms[i], strlen(forms[i]), "R\u00E9 & b");
        Bytes packed = gzip(forms[i], strlen(forms[i]));
        assert_named(packed.bytes, packed.size, "R\u00E9 & b");
        free(packed.bytes);
    }
    static const uint16_t wide[] = u"\uFEFF" NAMED("R\u00E9");
    assert_named((const char *)wide, sizeof wide - sizeof *wide, "R\u00E9");
}

TEST(a_file_cut_anywhere_is_refused)
{
    static const char text[] = NAMED("whole");
    for (size_t size = 1; size < strlen(text); size++)
        assert_refused(text, size, "a.xiz:1: the file is cut short");
    Bytes packed = gzip(text, strlen(text));
    for (size_t size = 2; size < packed.size; size++)
        assert_refused(packed.bytes, size, "a.xiz:1: the file is cut short");
    packed.bytes[packed.size - 5] ^= 1;
    assert_refused(packed.bytes, packed.size, "the gzip data is damaged");
    free(packed.bytes);
}

TEST(what_is_no_instrument_is_refused_with_its_line)
{
    static const char *const cases[][2] = {
        {"", "a.xiz:1: the file is empty"},
        {"\n[pad]\nwave = saw\n", "a.xiz:2: this is not a ZynAddSubFX or Yoshimi file"},
        {"\n<svg/>", "a.xiz:2: this is not a ZynAddSubFX or Yoshimi file: it starts with <svg>"},
        {"<ZynAddSubFX-data><MASTER/></ZynAddSubFX-data>", "a whole session"},
        {OPENING "\n\n<A></B>" CLOSING, "a.xiz:3: the XML is damaged: mismatched tag"},
        {"\n<!DOCTYPE a [<!ENTITY b 'c'>]>" NAMED("&b;"), "a.xiz:2: the file may not declare entities"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_refused(cases[i][0], strlen(cases[i][0]), cases[i][1]);
}

TEST(a_file_past_a_limit_is_refused)
{
    Bytes deep = repeat("\n<A>", 1000, "");
    assert_refused(deep.bytes, deep.size, "a.xiz:32: elements are nested more than 32 deep");
    Bytes crowded = repeat("<A/>", XIZ_MAX_ELEMENTS, CLOSING);
    assert_refused(crowded.bytes, crowded.size, "more than 500000 elements");
    Bytes vast = repeat("                                ", XIZ_MAX_BYTES / 32, CLOSING);
    assert_refused(vast.bytes, vast.size, "limit of 16 MiB");
    Bytes bomb = gzip(vast.bytes, vast.size);
    assert_refused(bomb.bytes, bomb.size, "unpacks to more than the limit of 16 MiB");
    free(deep.bytes);
    free(crowded.bytes);
    free(vast.bytes);
    free(bomb.bytes);
}

TEST(a_crowded_block_is_searched_quickly)
{
    enum { COUNT = 50000 };
    Bytes text = repeat("<A id='1'/>", COUNT, "<A id='2'/>" CLOSING);
    XizFile file = parse(text.bytes);
    clock_t start = clock();
    for (int i = 0; i < COUNT; i++)
        assert_non_null(xiz_block_at(file.instrument, "A", 2));
    assert_below((double)(clock() - start) / CLOCKS_PER_SEC, 1);
    xiz_free(&file);
    free(text.bytes);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_first_direct_child_of_the_right_kind_is_found),
        cmocka_unit_test(an_exact_real_wins_and_a_comma_is_a_point),
        cmocka_unit_test(the_root_gives_the_version_and_the_program),
        cmocka_unit_test(text_arrives_as_utf8_however_it_was_saved),
        cmocka_unit_test(a_file_cut_anywhere_is_refused),
        cmocka_unit_test(what_is_no_instrument_is_refused_with_its_line),
        cmocka_unit_test(a_file_past_a_limit_is_refused),
        cmocka_unit_test(a_crowded_block_is_searched_quickly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
