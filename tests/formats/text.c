#include <iconv.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "dsp/random.h"
#include "formats/text.h"
#include "support/test.h"

enum { FILE_BYTES = 2048, PADDING_BYTES = 701 };

static Messages said;
static const Reporter reporter = {keep_report, &said};

static size_t encode(const char *encoding, char *text, char bytes[FILE_BYTES])
{
    iconv_t converter = iconv_open(encoding, "UTF-8");
    size_t left = strlen(text);
    size_t room = FILE_BYTES;
    assert_int_equal(iconv(converter, &text, &left, &bytes, &room), 0);
    iconv_close(converter);
    return FILE_BYTES - room;
}

static void assert_decodes_as(const char *bytes, size_t size, const char *expected)
{
    char *text = text_decode("x.txt", bytes, size, &reporter);
    assert_string_equal(text ? text : said.text, expected);
    free(text);
}

#define DECODES_AS(literal, expected) assert_decodes_as(literal, sizeof(literal) - 1, expected)

static void assert_padding_is_dropped(const char *encoding, const char *mark, const char *line_end)
{
    char text[64];
    snprintf(text, sizeof text, "%s[a]%s%sb = \u00E9 \u20AC1", mark, line_end, line_end);
    char bytes[FILE_BYTES] = {0};
    size_t size = encode(encoding, text, bytes);
    for (int has_control_z = 0; has_control_z < 2; has_control_z++) {
        bytes[size] = has_control_z ? '\x1A' : '\0';
        for (size_t padding = 0; padding <= PADDING_BYTES; padding += padding < 5 ? 1 : 174)
            assert_decodes_as(bytes, size + padding, "[a]\n\nb = \u00E9 \u20AC1");
    }
}

TEST(every_mix_of_encoding_mark_line_end_and_padding_reads_alike)
{
    static const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};
    static const char *const line_ends[] = {"\n", "\r\n", "\r", "\r\r\n"};
    for (size_t end = 0; end < COUNT_OF(line_ends); end++) {
        assert_padding_is_dropped("CP1252", "", line_ends[end]);
        for (size_t i = 0; i < COUNT_OF(encodings); i++) {
            assert_padding_is_dropped(encodings[i], "", line_ends[end]);
            assert_padding_is_dropped(encodings[i], "\uFEFF", line_ends[end]);
        }
    }
}

TEST(padding_is_not_taken_for_part_of_a_wide_character)
{
    DECODES_AS("a=1\0", "a=1");
    DECODES_AS("\xFE\xFF\0a\x04\x1A", "a\u041A");
    DECODES_AS("\xFE\xFF\0a\x4E\0\0", "a\u4E00");
}

TEST(each_line_may_have_its_own_narrow_encoding)
{
    DECODES_AS("\xC3\xA9\n\xE9\n", "\u00E9\n\u00E9\n");
    DECODES_AS("\xC3\xA9\r\xE9\r", "\u00E9\n\u00E9\n");
    DECODES_AS("\x93x\x81x\x94", "\u201Cx\xC2\x81x\u201D");
    DECODES_AS("a\rb\r\r\n\xC1\xE0\xF1", "a\nb\n\u00C1\u00E0\u00F1");
    assert_says(said.text, "x.txt:3: warning");
}

TEST(binary_and_damaged_files_are_refused_at_their_line)
{
    DECODES_AS("\x89PNG\r\n\x1A\n\0\0\0\rIHDR", "x.txt:2: this is not a text file: it holds the byte 0x1A");
    DECODES_AS("\xFF\xFEx\0\n\0\0\xD8x\0", "x.txt:2: the UTF-16LE text is damaged here");
    DECODES_AS("\xFF\xFEx\0\n\0x", "x.txt:2: the UTF-16LE text is damaged here");
}

TEST(random_bytes_give_clean_text_or_a_reason)
{
    static const char alphabet[] = "ab \r\n\0\0\x1A\xFF\xFE\xC3\xA9\x81\xD8\xEF\xBB\xBF";
    Random random = 1;
    int accepted = 0;
    for (int trial = 0; trial < 20000; trial++) {
        size_t size = 1 + random_next(&random) % 12;
        char *bytes = malloc(size); /* exact, for the sanitizer to see any overrun */
        for (size_t i = 0; i < size; i++)
            bytes[i] = alphabet[random_next(&random) % (sizeof alphabet - 1)];
        said.count = 0;
        char *text = text_decode("x.txt", bytes, size, &reporter);
        assert_true(text ? utf8_is_valid(text, strlen(text)) && !strchr(text, '\r') : said.count == 1);
        accepted += text != NULL;
        free(text);
        free(bytes);
    }
    assert_above(accepted, 5000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_mix_of_encoding_mark_line_end_and_padding_reads_alike),
        cmocka_unit_test(padding_is_not_taken_for_part_of_a_wide_character),
        cmocka_unit_test(each_line_may_have_its_own_narrow_encoding),
        cmocka_unit_test(binary_and_damaged_files_are_refused_at_their_line),
        cmocka_unit_test(random_bytes_give_clean_text_or_a_reason),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
